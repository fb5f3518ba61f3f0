// Writes .tfmend/run-repair.sh, for a colleague who does not have tfmend. The script detects the colleague's
// environment, and runs that environment's repair on a copy of the state. For someone who is signed in to prod,
// `bash .tfmend/run-repair.sh copy.tfstate` runs the numbered scripts in .tfmend/prod/repair/.
//
// This file writes the bash functions `identify` and `choose`. The code that calls them is templates/entry.bash.
import { existsSync } from "node:fs";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { writeAtomic } from "../base/files/write-atomic.js";
import { bashAssignment, bashWords, identifyFunction, readTemplate, terraformCommands } from "../repair/bash.js";
import { type Environment, environmentFromSettings, environmentNames } from "../settings/environment.js";
import { TFMEND_FOLDER, type Workspace } from "./workspace.js";

/** Writes run-repair.sh if any environment of this folder has a repair, and otherwise deletes it. */
export async function updateRunRepairScript({ workingDirectory, settings, environment }: Workspace): Promise<void> {
  const path = join(workingDirectory, TFMEND_FOLDER, "run-repair.sh");
  // An environment with another `dir` has its own .tfmend/, and so its own script.
  const environments = environmentNames(settings)
    .map((name) => environmentFromSettings(settings, name))
    .filter(({ root }) => root === environment.root);
  const hasAnyRepair = environments.some(({ name }) =>
    existsSync(join(workingDirectory, TFMEND_FOLDER, name, "repair")),
  );
  if (!hasAnyRepair) {
    await rm(path, { force: true });
    return;
  }
  const sections = [
    renderHeader(environments),
    terraformCommands(environment.runner),
    renderIdentifyFunction(environments),
    renderChooseFunction(environments),
    readTemplate("base").trimEnd(),
    readTemplate("entry"),
  ];
  await writeAtomic(path, sections.join("\n\n"), 0o755);
}

function renderHeader(environments: readonly Environment[]): string {
  const lines = [
    "#!/usr/bin/env bash",
    "# Runs the repair of the environment that you are in. Written by tfmend.",
    "# Run it from the root module, on a copy of the state:  bash DIR/run-repair.sh STATE_COPY",
  ];
  const needsEnvironmentName = environments.length > 1 && !environments[0]?.runner.identity;
  if (needsEnvironmentName) lines.push("# tfmend.yaml has no `detect`, so set TFMEND_ENV to the environment's name.");
  lines.push(
    "# shellcheck disable=SC2016,SC2034  # Values are quoted text, and not every setting is used.",
    "set -euo pipefail",
  );
  return lines.join("\n");
}

/**
 * Returns the bash function `identify`, which prints the user's identity, such as their AWS account ID. Without
 * `detect` in tfmend.yaml it prints $TFMEND_ENV, which defaults to the environment's name if there is only one
 * environment. `grep .` makes the function fail if that value is empty.
 */
function renderIdentifyFunction([first, second]: readonly Environment[]): string {
  if (first?.runner.identity) return identifyFunction(first.runner.identity.detect);
  const defaultName = first && !second ? first.name : "";
  return `identify() {\n  printf '%s\\n' "\${TFMEND_ENV:-${defaultName}}" | grep .\n}`;
}

/**
 * Returns the bash function `choose`, which takes an identity and sets $environment. It has a `case` branch for each
 * environment, such as one that sets $environment to prod for the account 210987654321.
 */
function renderChooseFunction(environments: readonly Environment[]): string {
  const cases = environments.map(({ name, runner }) => {
    const identities = runner.identity?.match ?? [name];
    const pattern = identities.map((identity) => bashWords([identity])).join(" | ");
    return `    ${pattern}) ${bashAssignment("environment", name)} ;;`;
  });
  return ["choose() {", '  case "$1" in', ...cases, "    *) return 1 ;;", "  esac", "}"].join("\n");
}
