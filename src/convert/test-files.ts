import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join, posix } from "node:path";
import { listed } from "../base/text/words.js";
import type { EditableModule } from "../editable/sources.js";
import type { Job } from "../fix/job.js";
import { providerType } from "../state/state.js";

const TEST_FILE = /\.(?:tftest|tofutest|tfmock)\.(?:hcl|json)$/;

/** Names the files of `terraform test` that speak of the provider, in the modules that are converted. */
export function nameTestFiles(job: Job, modules: readonly EditableModule[]): void {
  const provider = providerType(job.playbook.pack.source);
  const names = modules.flatMap(({ folder }) => {
    const places = folder.isRemote ? [] : [".", "tests"].filter((place) => existsSync(join(folder.path, place)));
    const files = places.flatMap((place) => filesIn(join(folder.path, place)).map((name) => posix.join(place, name)));
    const own = files.filter((name) => readFileSync(join(folder.path, name), "utf8").includes(provider));
    return own.map((name) => posix.join(folder.directory, name));
  });
  if (names.length === 0) return;
  job.warnings.add(
    `Test files are not converted: ${listed(names)}. Give their references and mocks the new types and attributes.`,
  );
}

function filesIn(path: string): string[] {
  if (!statSync(path).isDirectory()) return [];
  return readdirSync(path, { withFileTypes: true })
    .filter((entry) => entry.isFile() && TEST_FILE.test(entry.name))
    .map(({ name }) => name);
}
