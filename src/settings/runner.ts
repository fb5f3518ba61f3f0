import * as z from "zod";

/**
 * How the repair scripts run Terraform, and how they check that they are in the right environment. It is stored in
 * repair.json.
 */
export const Runner = z.object({
  /** The value of `terraform:` in tfmend.yaml, such as `["./tf.sh"]`. */
  terraform: z.array(z.string()).optional(),
  varFiles: z.array(z.string()),
  /** The Terraform workspace. */
  workspace: z.string().optional(),
  /** The environment's name, if tfmend.yaml lists it. */
  environment: z.string().optional(),
  /** `detect` says how to read the current identity, such as an AWS account. It must be one of those in `match`. */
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
