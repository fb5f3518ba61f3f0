import * as z from "zod";

/** How the scripts run Terraform, and how they know that they are in the right environment. */
export const Runner = z.object({
  terraform: z.array(z.string()).optional(),
  varFiles: z.array(z.string()),
  workspace: z.string().optional(),
  environment: z.string().optional(),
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
