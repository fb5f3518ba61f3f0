/** The exit codes follow `terraform plan -detailed-exitcode`: 2 means that the command worked and found work to do. */
export const Exit = { fine: 0, failed: 1, needsUser: 2 } as const;
export type ExitCode = (typeof Exit)[keyof typeof Exit];
