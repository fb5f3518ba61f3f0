import { existsSync } from "node:fs";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { writeAtomic } from "../base/files/write-atomic.js";
import { assign, identifyFunction, template, terraformCommands, words } from "../repair/bash.js";
import { describeEnvironment, environmentNames } from "../settings/environment.js";
import { HOME, type Workspace } from "./workspace.js";

/** One script that runs the right environment's repair, for a colleague without tfmend. It exists while any repair does. */
export async function writeEntryScript({ home: root, settings, environment }: Workspace): Promise<void> {
  const path = join(root, HOME, "run-repair.sh");
  const environments = environmentNames(settings)
    .map((name) => describeEnvironment(settings, name))
    .filter((other) => other.root === environment.root);
  if (!environments.some(({ name }) => existsSync(join(root, HOME, name, "repair")))) {
    await rm(path, { force: true });
    return;
  }
  const [only, second] = environments;
  const identify = only?.runner.identity
    ? identifyFunction(only.runner.identity.detect)
    : `identify() {\n  printf '%s\\n' "\${TFMEND_ENV:-${second ? "" : (only?.name ?? "")}}" | grep .\n}`;
  const cases = environments.map(
    ({ name, runner }) =>
      `    ${(runner.identity?.match ?? [name]).map((identity) => words([identity])).join(" | ")}) ${assign("environment", name)} ;;`,
  );
  const parts = [
    [
      "#!/usr/bin/env bash",
      "# Runs the repair of the environment that you are in. Written by tfmend.",
      "# Run it from the root module, on a copy of the state:  bash DIR/run-repair.sh STATE_COPY",
      ...(only?.runner.identity || !second
        ? []
        : ["# tfmend.yaml has no `detect`, so set TFMEND_ENV to the environment's name."]),
      "# shellcheck disable=SC2016,SC2034  # Values are quoted text, and not every setting is used.",
      "set -euo pipefail",
    ].join("\n"),
    terraformCommands(environment.runner),
    identify,
    ["choose() {", '  case "$1" in', ...cases, "    *) return 1 ;;", "  esac", "}"].join("\n"),
    template("base").trimEnd(),
    template("entry"),
  ];
  await writeAtomic(path, parts.join("\n\n"), 0o755);
}
