import { statSync } from "node:fs";
import { execa } from "execa";
import { UserError } from "../base/user-error.js";
import { listed, oneLine } from "../base/text/words.js";
import { describeEnvironment, type Environment, environmentNames } from "../settings/environment.js";
import type { Runner } from "../settings/runner.js";
import { isSameFolder } from "../settings/load-settings.js";
import type { Settings } from "../settings/settings.js";
import { cleanOutput, openTerraform, quoteOutput } from "../terraform/terraform.js";

/** The environment that the user is really in. An unknown identity, or one that contradicts `--env` or the folder, stops everything. */
export async function chooseEnvironment(
  root: string,
  settings: Settings,
  asked: string | undefined,
): Promise<Environment> {
  const all = environmentNames(settings).map((name) => describeEnvironment(settings, name));
  const reachable = reachableFrom(root, settings, all);
  const named = asked === undefined ? undefined : describeEnvironment(settings, asked);
  if (named && !reachable.some(({ name }) => name === named.name)) {
    throw new UserError("wrong-folder", `--env is ${named.name}, but this folder belongs to ${namesOf(reachable)}.`, {
      help: `Run it in ${named.root ?? root}, or beside tfmend.yaml.`,
    });
  }
  const candidates = named ? [named] : reachable;
  for (const environment of candidates) checkFolder(environment);

  const [first] = candidates;
  const detect = first?.runner.identity?.detect;
  // Each folder has its own selected workspace, so that says nothing about which folder is meant.
  const spansFolders = new Set(candidates.map((environment) => environment.root)).size > 1;
  if (!first || !detect || (detect === "workspace" && spansFolders)) return onlyOne(candidates);

  const identity = await identify(first.root ?? root, first.runner, detect);
  const matches = ({ runner }: Environment): boolean => runner.identity?.match.includes(identity) ?? false;
  if (candidates.some(matches)) return onlyOne(candidates.filter(matches));
  const detected = all.find(matches);
  if (!detected) {
    throw new UserError(
      "unknown-identity",
      `You are in ${oneLine(identity)}, which matches no environment in tfmend.yaml.`,
      { help: "Switch to the right account or workspace, or give an environment this `match`." },
    );
  }
  const expected = named ? `--env is ${named.name}` : `This folder belongs to ${namesOf(candidates)}`;
  throw new UserError("wrong-environment", `${expected}, but you are in ${identity}, which is ${detected.name}.`, {
    help: `Switch to ${first.name}'s credentials${named && !named.root ? ", or leave --env out" : ""}.`,
  });
}

const namesOf = (environments: readonly Environment[], joint?: "or"): string =>
  listed(
    environments.map(({ name }) => name),
    joint,
  );

/** Beside tfmend.yaml every environment can be meant. In a folder that it names, only that folder's. */
function reachableFrom(root: string, { folder }: Settings, all: readonly Environment[]): readonly Environment[] {
  if (folder === undefined || isSameFolder(folder, root)) return all;
  return all.filter((environment) => isSameFolder(environment.root ?? root, root));
}

function checkFolder({ name, root }: Environment): void {
  if (root === undefined || statSync(root, { throwIfNoEntry: false })?.isDirectory()) return;
  throw new UserError("no-such-directory", `The folder of ${name}, ${root}, does not exist.`, {
    help: "Correct `dir` in tfmend.yaml. It starts at the folder of that file.",
  });
}

function onlyOne(environments: readonly Environment[]): Environment {
  const [only, second] = environments;
  if (only && !second) return only;
  throw new UserError("which-environment", "tfmend.yaml has several environments, and no `detect` tells them apart.", {
    help: `Add --env with ${namesOf(environments, "or")}.`,
  });
}

async function identify(
  root: string,
  { terraform, varFiles }: Runner,
  detect: NonNullable<Settings["detect"]>,
): Promise<string> {
  const help = "Sign in, or correct `detect` in tfmend.yaml.";
  const fail = (problem: string): UserError =>
    new UserError("no-identity", `The environment cannot be told: ${problem}`, { help });
  const outputOf = async ([program = "", ...args]: readonly string[]): Promise<string> => {
    const { failed, stdout, stderr, exitCode } = await execa(program, args, {
      cwd: root,
      stdin: "ignore",
      reject: false,
    });
    if (!failed) return stdout;
    throw fail(
      exitCode === undefined
        ? `${program} cannot be run.`
        : `${program} failed.${quoteOutput(cleanOutput(stderr, []), 5)}`,
    );
  };

  let output: string;
  if (detect === "aws") {
    const reply = await outputOf(["aws", "sts", "get-caller-identity", "--output", "json"]);
    output = /"Account"\s*:\s*"(\d+)"/.exec(reply)?.[1] ?? /^\s*\d+\s*$/.exec(reply)?.[0] ?? "";
  } else if (detect === "workspace")
    output = await openTerraform({ command: terraform, cwd: root, varFiles }).output(["workspace", "show"], { help });
  else output = "env" in detect ? (process.env[detect.env] ?? "") : await outputOf(detect.command);

  // A wrapper's own lines come before the answer.
  const identity = output.trim().split("\n").at(-1)?.trim();
  if (identity) return identity;
  throw fail(
    typeof detect === "object" && "env" in detect ? `${detect.env} is not set.` : "the command printed no identity.",
  );
}
