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

const FLOW = `
Start with \`tfmend upgrade\`. It walks through:
  doctor -> pull -> analyse -> fix -> plan -> approve -> run -> verify -> push
Exit codes: 0 fine, 1 tfmend could not do its job, 2 something needs you.`;

/** In the order of the help. */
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

/** Flags and help only. Each command's code is loaded when it runs, which keeps `--help` and `guard` quick. */
export function createProgram(setExitCode: SetExitCode): Command {
  const program = new Command("tfmend")
    .description("Takes a Terraform state across a provider upgrade, with repairs that you review first.")
    .version(tfmendVersion())
    .addHelpText("after", FLOW)
    .showHelpAfterError("Add --help for the usage.")
    .exitOverride();
  for (const define of COMMANDS) define(program, setExitCode);
  return program;
}
