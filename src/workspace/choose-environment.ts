// Finds out which environment of tfmend.yaml a command runs in, so that a repair for test never runs on prod. It goes
// by the current folder, `--env` and the user's identity. `detect` says how to read that identity:
//
//   detect: aws
//   environments:
//     test: { match: "123456789012" }
//     prod: { match: "210987654321" }
//
// A user who is signed in to the AWS account 123456789012 is in test, and gets an error for `--env prod`.
import { statSync } from "node:fs";
import { execa } from "execa";
import { formatList, oneLine } from "../base/text/words.js";
import { UserError } from "../base/user-error.js";
import { type Environment, environmentFromSettings, environmentNames } from "../settings/environment.js";
import { isSameFolder } from "../settings/load-settings.js";
import type { Runner } from "../settings/runner.js";
import type { Settings } from "../settings/settings.js";
import { cleanOutput, openTerraform, quoteOutput } from "../terraform/terraform.js";

type DetectSetting = NonNullable<Settings["detect"]>;

const DETECT_HELP = "Sign in, or correct `detect` in tfmend.yaml.";

/**
 * Returns the environment that the user is really in. `root` is the folder that the command was given, usually ".".
 * Throws if the identity matches no environment, if the identity or the folder contradicts `--env`, or if more than one
 * environment fits.
 */
export async function chooseEnvironment(
  root: string,
  settings: Settings,
  envFlag: string | undefined,
): Promise<Environment> {
  const allEnvironments = environmentNames(settings).map((name) => environmentFromSettings(settings, name));
  const allowedHere = environmentsAllowedIn(root, settings, allEnvironments);
  const requested = envFlag === undefined ? undefined : environmentFromSettings(settings, envFlag);
  if (requested && !allowedHere.some(({ name }) => name === requested.name)) {
    const message = `--env is ${requested.name}, but this folder belongs to ${listNames(allowedHere)}.`;
    throw new UserError("wrong-folder", message, {
      help: `Run it in ${requested.root ?? root}, or beside tfmend.yaml.`,
    });
  }
  const candidates = requested ? [requested] : allowedHere;
  for (const environment of candidates) refuseMissingFolder(environment);

  // tfmend.yaml has one `detect` for all environments, so the first candidate's will do.
  const [firstCandidate] = candidates;
  const detect = firstCandidate?.runner.identity?.detect;
  if (!firstCandidate || !detect) return requireSingleEnvironment(candidates);
  // Each folder has its own selected Terraform workspace, so `detect: workspace` cannot choose between folders.
  const spansFolders = new Set(candidates.map((environment) => environment.root)).size > 1;
  if (detect === "workspace" && spansFolders) return requireSingleEnvironment(candidates);

  const identity = await detectIdentity(firstCandidate.root ?? root, firstCandidate.runner, detect);
  const matchesIdentity = ({ runner }: Environment): boolean => runner.identity?.match.includes(identity) ?? false;
  if (candidates.some(matchesIdentity)) return requireSingleEnvironment(candidates.filter(matchesIdentity));

  // No candidate matches. What follows only chooses the error message.
  const detected = allEnvironments.find(matchesIdentity);
  if (!detected) {
    throw new UserError(
      "unknown-identity",
      `You are in ${oneLine(identity)}, which matches no environment in tfmend.yaml.`,
      { help: "Switch to the right account or workspace, or give an environment this `match`." },
    );
  }
  const expected = requested ? `--env is ${requested.name}` : `This folder belongs to ${listNames(candidates)}`;
  const alternative = requested && !requested.root ? ", or leave --env out" : "";
  throw new UserError("wrong-environment", `${expected}, but you are in ${identity}, which is ${detected.name}.`, {
    help: `Switch to ${firstCandidate.name}'s credentials${alternative}.`,
  });
}

function listNames(environments: readonly Environment[], conjunction?: "or"): string {
  const names = environments.map(({ name }) => name);
  return formatList(names, conjunction);
}

/**
 * Returns the environments that a command in the folder `root` may work on. If no environment has a `dir`
 * (`settingsFolder` is then undefined), or if `root` is the folder of tfmend.yaml, that is all of them. Otherwise it is
 * only the environments whose `dir` is `root`.
 */
function environmentsAllowedIn(
  root: string,
  { folder: settingsFolder }: Settings,
  environments: readonly Environment[],
): readonly Environment[] {
  if (settingsFolder === undefined || isSameFolder(settingsFolder, root)) return environments;
  return environments.filter((environment) => isSameFolder(environment.root ?? root, root));
}

function refuseMissingFolder({ name, root }: Environment): void {
  if (root === undefined || statSync(root, { throwIfNoEntry: false })?.isDirectory()) return;
  throw new UserError("no-such-directory", `The folder of ${name}, ${root}, does not exist.`, {
    help: "Correct `dir` in tfmend.yaml. It is relative to the folder of that file.",
  });
}

function requireSingleEnvironment(environments: readonly Environment[]): Environment {
  const [first, second] = environments;
  if (first && !second) return first;
  throw new UserError("which-environment", "tfmend.yaml has several environments, and no `detect` tells them apart.", {
    help: `Add --env with ${listNames(environments, "or")}.`,
  });
}

/** Returns the identity that `detect` finds, such as the AWS account "123456789012". */
async function detectIdentity(root: string, runner: Runner, detect: DetectSetting): Promise<string> {
  // `output` is "" if there is no identity to read, as for an environment variable that is not set.
  const output = await runDetection(root, runner, detect);
  // A script around Terraform, such as ./tf.sh, may print lines of its own first, so the identity is the last line.
  const identity = output.trim().split("\n").at(-1)?.trim();
  if (identity) return identity;
  if (typeof detect === "object" && "env" in detect) throw noIdentityError(`${detect.env} is not set.`);
  throw noIdentityError("the command printed no identity.");
}

async function runDetection(root: string, { terraform, varFiles }: Runner, detect: DetectSetting): Promise<string> {
  if (detect === "aws") {
    const reply = await runDetectCommand(root, ["aws", "sts", "get-caller-identity", "--output", "json"]);
    // The account is accepted both as `"Account": "123456789012"` and as the number alone.
    const accountInJson = /"Account"\s*:\s*"(\d+)"/.exec(reply)?.[1];
    const bareAccount = /^\s*\d+\s*$/.exec(reply)?.[0];
    return accountInJson ?? bareAccount ?? "";
  }
  if (detect === "workspace") {
    const terraformInRoot = openTerraform({ command: terraform, cwd: root, varFiles });
    return terraformInRoot.output(["workspace", "show"], { help: DETECT_HELP });
  }
  if ("env" in detect) return process.env[detect.env] ?? "";
  return runDetectCommand(root, detect.command);
}

async function runDetectCommand(cwd: string, [program = "", ...args]: readonly string[]): Promise<string> {
  const { failed, stdout, stderr, exitCode } = await execa(program, args, { cwd, stdin: "ignore", reject: false });
  if (!failed) return stdout;
  if (exitCode === undefined) throw noIdentityError(`${program} cannot be run.`);
  throw noIdentityError(`${program} failed.${quoteOutput(cleanOutput(stderr, []), 5)}`);
}

function noIdentityError(problem: string): UserError {
  return new UserError("no-identity", `The environment cannot be detected: ${problem}`, { help: DETECT_HELP });
}
