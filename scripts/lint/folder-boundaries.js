// Keeps the folders of src apart. A file may import from another folder only if both of these hold:
//
// 1. folders.js lists that folder for the file's own.
// 2. The imported file is at the top of that folder. `verify/verify-plan.ts` is public, and `verify/rules/` is private.
import { dirname, relative, resolve, sep } from "node:path";
import { MAY_IMPORT } from "./folders.js";

/** Returns the parts of a path below src, such as `["verify", "rules", "judge-update"]`. */
function partsOf(cwd, path) {
  return relative(resolve(cwd, "src"), path)
    .replace(/\.[jt]s$/, "")
    .split(sep);
}

/** Returns what is wrong with an import, or undefined if it is allowed. */
function findProblem([from], [to, ...inside]) {
  // base has tools for everyone, and its subfolders only sort them by topic.
  if (to === from || to === "base") return undefined;
  const allowed = MAY_IMPORT[from];
  if (!allowed) return { messageId: "unknown", data: { from } };
  if (!allowed.includes(to)) return { messageId: "direction", data: { from, to } };
  if (inside.length > 1) return { messageId: "private", data: { to, subfolder: inside[0] } };
  return undefined;
}

export default {
  meta: {
    type: "problem",
    messages: {
      unknown: "Add src/{{from}} to scripts/lint/folders.js, with the folders that it may import.",
      direction: "src/{{from}} may not import src/{{to}}. scripts/lint/folders.js lists what it may import.",
      private: "src/{{to}}/{{subfolder}} is private. Import a file at the top of src/{{to}}.",
    },
  },
  create({ filename, cwd, report }) {
    const check = ({ source }) => {
      if (typeof source?.value !== "string" || !source.value.startsWith(".")) return;
      const imported = resolve(dirname(filename), source.value);
      const problem = findProblem(partsOf(cwd, filename), partsOf(cwd, imported));
      if (problem) report({ node: source, ...problem });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};
