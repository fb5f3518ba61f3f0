import { type Command, Option } from "commander";
import type { ConfirmOptions, EnvOptions, FormatOptions } from "../options.js";
import { addEnvironmentCommand, formatOption, forOption, type SetExitCode } from "./common-options.js";

export function defineDoctor(program: Command, setExitCode: SetExitCode): void {
  addEnvironmentCommand(program, "doctor", "check Terraform, the provider, the repository and the token")
    .addOption(forOption())
    .addOption(formatOption("json"))
    .action(async (options: EnvOptions & FormatOptions) => {
      setExitCode(await (await import("../commands/doctor.js")).doctor(options));
    });
}

export function definePull(program: Command, setExitCode: SetExitCode): void {
  addEnvironmentCommand(program, "pull", "save the backend's state, and a working copy, in .tfmend/")
    .option("--discard", "throw away the work on an earlier pull")
    .action(async (options: EnvOptions & { discard?: boolean }) => {
      setExitCode(await (await import("../commands/pull.js")).pull(options));
    });
}

export function defineApprove(program: Command, setExitCode: SetExitCode): void {
  addEnvironmentCommand(program, "approve", "record your approval of the planned repair")
    .option("--digest <hex>", "the digest in REVIEW.md, instead of the prompt")
    .action(async (options: EnvOptions & { digest?: string }) => {
      setExitCode(await (await import("../commands/approve.js")).approve(options));
    });
}

export function defineRun(program: Command, setExitCode: SetExitCode): void {
  addEnvironmentCommand(program, "run", "run the approved scripts on the working copy")
    .addOption(overrideOption())
    .option("--no-credentials-check", "the provider gets its credentials some other way")
    .action(async (options: EnvOptions & { override?: string; credentialsCheck: boolean }) => {
      setExitCode(await (await import("../commands/run.js")).run(options));
    });
}

export function definePush(program: Command, setExitCode: SetExitCode): void {
  addEnvironmentCommand(program, "push", "write the verified copy to the backend")
    .addOption(confirmOption())
    .addOption(overrideOption())
    .action(async (options: ConfirmOptions) => {
      setExitCode(await (await import("../commands/push.js")).push(options));
    });
}

export function defineRollback(program: Command, setExitCode: SetExitCode): void {
  addEnvironmentCommand(program, "rollback", "undo a push, by writing the pulled state back")
    .addOption(confirmOption())
    .action(async (options: ConfirmOptions) => {
      setExitCode(await (await import("../commands/push.js")).rollback(options));
    });
}

export function defineReset(program: Command, setExitCode: SetExitCode): void {
  addEnvironmentCommand(program, "reset", "delete the workspace's temporary files")
    .option("--delete-backups", "delete the backup of a pushed state too")
    .action(async (options: EnvOptions & { deleteBackups?: boolean }) => {
      setExitCode(await (await import("../commands/reset.js")).reset(options));
    });
}

export function defineStatus(program: Command, setExitCode: SetExitCode): void {
  addEnvironmentCommand(program, "status", "show each environment's stage and next command")
    .addOption(formatOption("json"))
    .action(async (options: EnvOptions & FormatOptions) => {
      setExitCode(await (await import("../commands/status.js")).status(options));
    });
}

function overrideOption(): Option {
  return new Option("--override <reason>", "go ahead of the order in tfmend.yaml; the reason is recorded");
}

function confirmOption(): Option {
  return new Option("--confirm <env>", "the environment's name, instead of the prompt");
}
