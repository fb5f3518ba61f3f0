// Puts the `tfmend` command together from its subcommands, each of which is defined in define/. The result is a
// Commander program, which parses a command line such as `tfmend analyse v4.tfstate`, and prints `tfmend --help`.
import { Command } from "commander";
import { defineAnalyse, definePlan } from "./define/analysis.js";
import type { SetExitCode } from "./define/common-options.js";
import { defineCompletion } from "./define/completion.js";
import { defineExplain } from "./define/explain.js";
import { defineFix } from "./define/fix.js";
import { defineGuard } from "./define/guard.js";
import { defineRelay } from "./define/relay.js";
import { defineUpgrade } from "./define/upgrade.js";
import { defineVerify } from "./define/verify.js";
import {
  defineApprove,
  defineDoctor,
  definePull,
  definePush,
  defineReset,
  defineRollback,
  defineRun,
  defineStatus,
} from "./define/workspace.js";
import { tfmendVersion } from "./tfmend-version.js";

const HELP_FOOTER = `
Start with \`tfmend upgrade\` in your root module. It runs these steps in order:
  doctor -> pull -> analyse -> fix -> plan -> approve -> run -> verify -> push
It asks before each write, and never runs \`terraform apply\`.

Exit codes:
  0  success
  1  tfmend failed, or refused to continue
  2  the command worked, and something needs your attention`;

/** `--help` lists the commands in this order. */
const COMMANDS = [
  defineUpgrade,
  defineDoctor,
  definePull,
  defineAnalyse,
  defineFix,
  definePlan,
  defineApprove,
  defineRun,
  defineVerify,
  definePush,
  defineRollback,
  defineReset,
  defineStatus,
  defineRelay,
  defineExplain,
  defineGuard,
  defineCompletion,
];

/** Defines every command's flags and help. A command's code loads when it runs, so `--help` and `guard` are quick. */
export function createProgram(setExitCode: SetExitCode): Command {
  // `exitOverride` makes Commander throw instead of ending the process, so that `main` chooses the exit code.
  const program = new Command("tfmend")
    .description(
      "Takes a Terraform root module across a provider upgrade, such as Cloudflare v4 to v5. It converts the " +
        "configuration, repairs a local copy of the state, and checks that the first apply changes nothing.",
    )
    .version(tfmendVersion())
    .addHelpText("after", HELP_FOOTER)
    .showHelpAfterError("Add --help for the usage.")
    .exitOverride();
  for (const define of COMMANDS) define(program, setExitCode);
  return program;
}
