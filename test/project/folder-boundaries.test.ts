import { readdirSync } from "node:fs";
import { join } from "node:path";
import { Linter } from "eslint";
import { expect, test } from "vitest";
import boundaries from "../../scripts/lint/folder-boundaries.js";
import { MAY_IMPORT } from "../../scripts/lint/folders.js";
import { ROOT } from "../support/files.js";

function problemsIn(file, code) {
  const config = { plugins: { own: { rules: { boundaries } } }, rules: { "own/boundaries": "error" } };
  return new Linter({ cwd: ROOT }).verify(code, config, join(ROOT, "src", file)).map(({ messageId }) => messageId);
}

test.each([
  ["the top of a listed folder", "fix/a.js", 'import "../verify/verify-plan.js";', []],
  ["a subfolder of its own that is named like a folder", "verify/result/a.js", 'import "../rules/b.js";', []],
  ["any file of base", "state/a.js", 'import "../base/text/words.js";', []],
  ["a subfolder of another folder", "fix/a.js", 'import "../verify/rules/b.js";', ["private"]],
  ["the same by a dynamic import", "cli/a.js", 'await import("../verify/rules/b.js");', ["private"]],
  ["the same by an export", "index.js", 'export { a } from "./fix/write/b.js";', ["private"]],
  ["a folder that is not listed", "convert/a.js", 'import "../keep-live/context.js";', ["direction"]],
  ["the pack from the engine", "verify/a.js", 'import "../cloudflare/pack.js";', ["direction"]],
  ["anything from a new folder", "new/a.js", 'import "../state/state.js";', ["unknown"]],
])("importing %s", (_, file, code, expected) => {
  expect(problemsIn(file, code)).toEqual(expected);
});

test("the list has every folder of src, and each imports only from folders that come before it", () => {
  const names = Object.keys(MAY_IMPORT);
  expect(names.toSorted()).toEqual(
    readdirSync(join(ROOT, "src"))
      .map((name) => name.replace(/\.ts$/, ""))
      .sort(),
  );
  const upward = names.flatMap((name, index) =>
    MAY_IMPORT[name].filter((other) => !names.slice(0, index).includes(other)).map((other) => `${name} > ${other}`),
  );
  expect(upward).toEqual([]);
});
