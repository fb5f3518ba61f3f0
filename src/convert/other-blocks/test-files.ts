// `tfmend fix` does not convert the files of `terraform test`, such as `tests/dns.tftest.hcl`. This file warns the user
// of each test file that contains the provider's name, such as "cloudflare", since the test may use the old types.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join, posix } from "node:path";
import { formatList } from "../../base/text/words.js";
import type { EditableModule } from "../../editable/editable-module.js";
import { Remarks } from "../../editable/remarks.js";
import { providerType } from "../../state/state.js";
import type { ConvertContext } from "../context.js";

type Context = Pick<ConvertContext, "target">;

const TEST_FILE = /\.(?:tftest|tofutest|tfmock)\.(?:hcl|json)$/;

/** The directories of a module in which Terraform looks for tests by default. */
const TEST_DIRECTORIES = [".", "tests"];

/** Returns at most one warning, which lists the files. `oldModules` are the modules that were written for v4. */
export function warnAboutTestFiles({ target }: Context, oldModules: readonly EditableModule[]): Remarks {
  const remarks = new Remarks();
  const providerName = providerType(target.playbook.pack.source);
  const localModules = oldModules.filter(({ folder }) => !folder.isRemote);
  const paths = localModules.flatMap((module) => testFilesMentioning(providerName, module));
  if (paths.length === 0) return remarks;
  remarks.addWarning(
    `Test files are not converted: ${formatList(paths)}. Give their references and mocks the new types and attributes.`,
  );
  return remarks;
}

/** Returns the paths of a module's test files that contain `word`. The paths are relative to the root module. */
function testFilesMentioning(word: string, { folder }: EditableModule): string[] {
  const pathsInModule = TEST_DIRECTORIES.flatMap((directory) =>
    testFileNamesIn(join(folder.path, directory)).map((name) => posix.join(directory, name)),
  );
  return pathsInModule
    .filter((path) => readFileSync(join(folder.path, path), "utf8").includes(word))
    .map((path) => posix.join(folder.directory, path));
}

function testFileNamesIn(directory: string): string[] {
  if (!existsSync(directory) || !statSync(directory).isDirectory()) return [];
  return readdirSync(directory, { withFileTypes: true })
    .filter((file) => file.isFile() && TEST_FILE.test(file.name))
    .map(({ name }) => name);
}
