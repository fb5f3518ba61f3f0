// The flags and help of the commands that take no file, such as `tfmend pull --env prod`. They work on the current
// folder and on its workspace, .tfmend/ENV/, which holds the copies of one environment's state. The code of each
// command is in ../commands, and is imported only when the command runs.
import { type Command, Option } from "commander";
import type { ConfirmOptions, EnvOptions, FormatOptions } from "../options.js";
import { addEnvironmentCommand, formatOption, forOption, type SetExitCode } from "./common-options.js";

export function defineDoctor(program: Command, setExitCode: SetExitCode): void {
  addEnvironmentCommand(program, "doctor", "check Terraform, the provider, the repository and the API token")
    .description(
      "Checks that Terraform, the provider, the repository and the API token are ready for an upgrade. Changes " +
        "nothing. Exits 2 if it finds a problem.",
    )
    .addOption(forOption())
    .addOption(formatOption("json"))
    .action(async (options: EnvOptions & FormatOptions) => {
      const { doctor } = await import("../commands/doctor.js");
      setExitCode(await doctor(options));
    });
}

export function definePull(program: Command, setExitCode: SetExitCode): void {
  addEnvironmentCommand(program, "pull", "copy the state from the backend into .tfmend/")
    .description(
      "Saves the backend's state in .tfmend/ as a backup, with a working copy for the repair to change. If the " +
        "backend has not changed since the last pull, your work on that pull is kept.",
    )
    .option("--discard", "pull even if that discards your work on an earlier pull")
    .action(async (options: EnvOptions & { discard?: boolean }) => {
      const { pull } = await import("../commands/pull.js");
      setExitCode(await pull(options));
    });
}

export function defineApprove(program: Command, setExitCode: SetExitCode): void {
  addEnvironmentCommand(program, "approve", "approve the repair that `tfmend plan` wrote")
    .description(
      "Shows the repair that `tfmend plan` wrote, asks you to confirm it, and records who approved and when.",
    )
    .option("--digest <hex>", "approve without a prompt, by giving the digest that REVIEW.md shows")
    .action(async (options: EnvOptions & { digest?: string }) => {
      const { approve } = await import("../commands/approve.js");
      setExitCode(await approve(options));
    });
}

export function defineRun(program: Command, setExitCode: SetExitCode): void {
  addEnvironmentCommand(program, "run", "run the approved repair on the local copy of the state")
    .description(
      "Runs the approved scripts on the working copy of the state in .tfmend/, and leaves the backend as it is. " +
        "After an interruption, run it again to resume.",
    )
    .addOption(overrideOption())
    .option("--no-credentials-check", "do not check for an API token, because the provider gets it some other way")
    .action(async (options: EnvOptions & { override?: string; credentialsCheck: boolean }) => {
      const { run } = await import("../commands/run.js");
      setExitCode(await run(options));
    });
}

export function definePush(program: Command, setExitCode: SetExitCode): void {
  addEnvironmentCommand(program, "push", "write the repaired and verified state to the backend")
    .description(
      "Shows which state entries change, asks you to confirm, and writes the verified copy of the state to the " +
        "backend. Stop every other Terraform run on this state first.",
    )
    .addOption(confirmOption())
    .addOption(overrideOption())
    .action(async (options: ConfirmOptions) => {
      const { push } = await import("../commands/push.js");
      setExitCode(await push(options));
    });
}

export function defineRollback(program: Command, setExitCode: SetExitCode): void {
  addEnvironmentCommand(program, "rollback", "undo a push, by writing the original state back")
    .description(
      "Writes the state that `tfmend pull` saved back to the backend. Refuses if the backend has been written since " +
        "the push, as an apply does.",
    )
    .addOption(confirmOption())
    .action(async (options: ConfirmOptions) => {
      const { rollback } = await import("../commands/push.js");
      setExitCode(await rollback(options));
    });
}

export function defineReset(program: Command, setExitCode: SetExitCode): void {
  addEnvironmentCommand(program, "reset", "delete an environment's temporary files in .tfmend/")
    .description(
      "Deletes an environment's temporary files in .tfmend/. Keeps the history, and the backup of the state from " +
        "before a push.",
    )
    .option("--delete-backups", "also delete the backup of the state from before a push")
    .action(async (options: EnvOptions & { deleteBackups?: boolean }) => {
      const { reset } = await import("../commands/reset.js");
      setExitCode(await reset(options));
    });
}

export function defineStatus(program: Command, setExitCode: SetExitCode): void {
  addEnvironmentCommand(program, "status", "show how far each environment is, and what to run next")
    .description("Shows how far each environment's upgrade is, and the command to run next. Reads only local files.")
    .addOption(formatOption("json"))
    .action(async (options: EnvOptions & FormatOptions) => {
      const { status } = await import("../commands/status.js");
      setExitCode(await status(options));
    });
}

function overrideOption(): Option {
  return new Option(
    "--override <reason>",
    "do not wait for the environment that tfmend.yaml puts before this one; the reason is recorded",
  );
}

function confirmOption(): Option {
  return new Option("--confirm <env>", "confirm without a prompt, by giving the environment's name");
}
