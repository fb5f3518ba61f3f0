import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join, posix } from "node:path";
import { listed } from "../../base/text/words.js";
import type { EditableModule } from "../../editable/editable-configuration.js";
import { Remarks } from "../../editable/remarks.js";
import { providerType } from "../../state/state.js";
import type { ConvertContext } from "../context.js";

type Context = Pick<ConvertContext, "target" | "remarks">;

const TEST_FILE = /\.(?:tftest|tofutest|tfmock)\.(?:hcl|json)$/;

/** Names the files of `terraform test` that speak of the provider, in the modules that are converted. */
export function nameTestFiles({ target }: Omit<Context, "remarks">, modules: readonly EditableModule[]): Remarks {
  const remarks = new Remarks();
  const provider = providerType(target.playbook.pack.source);
  const names = modules.flatMap(({ folder }) => {
    const places = folder.isRemote ? [] : [".", "tests"].filter((place) => existsSync(join(folder.path, place)));
    const files = places.flatMap((place) => filesIn(join(folder.path, place)).map((name) => posix.join(place, name)));
    const own = files.filter((name) => readFileSync(join(folder.path, name), "utf8").includes(provider));
    return own.map((name) => posix.join(folder.directory, name));
  });
  if (names.length === 0) return remarks;
  remarks.addWarning(
    `Test files are not converted: ${listed(names)}. Give their references and mocks the new types and attributes.`,
  );
  return remarks;
}

function filesIn(path: string): string[] {
  if (!statSync(path).isDirectory()) return [];
  return readdirSync(path, { withFileTypes: true })
    .filter((entry) => entry.isFile() && TEST_FILE.test(entry.name))
    .map(({ name }) => name);
}
