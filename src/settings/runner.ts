import * as z from "zod";

/**
 * How Terraform is run in one environment, and how to check that the user is signed in to that environment. It comes
 * from tfmend.yaml. repair.json stores it too, because the repair's scripts do the same without tfmend. For example:
 *
 *   { terraform: ["./tf.sh"], varFiles: ["prod.tfvars"], environment: "prod",
 *     identity: { detect: "aws", match: ["210987654321"] } }
 */
export const Runner = z.object({
  /** The value of `terraform:` in tfmend.yaml, such as `["./tf.sh"]`. */
  terraform: z.array(z.string()).optional(),
  varFiles: z.array(z.string()),
  /** The Terraform workspace. */
  workspace: z.string().optional(),
  /** The environment's name, if tfmend.yaml lists it. */
  environment: z.string().optional(),
  /**
   * `detect` says how to read the user's identity: as the AWS account, the Terraform workspace, an environment variable
   * or the output of a command. That identity must be one of those in `match`.
   */
  identity: z
    .object({
      detect: z.union([
        z.enum(["aws", "workspace"]),
        z.object({ env: z.string() }),
        z.object({ command: z.array(z.string()) }),
      ]),
      match: z.array(z.string()),
    })
    .optional(),
});

export type Runner = z.output<typeof Runner>;
