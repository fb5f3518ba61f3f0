// Refuses a circle of imports. The published rules for this ignore `import type`, which also ties two files together.
import { existsSync, readFileSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import ts from "typescript";

const known = new Map();

/** The project's own files that a text imports, each with the offset of its import. */
function importsIn(file, text) {
  return ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
    .map(({ fileName, pos }) => ({ path: resolve(dirname(file), fileName.replace(/\.js$/, ".ts")), pos }))
    .filter(({ path }) => existsSync(path));
}

function importsOf(file) {
  if (!known.has(file)) known.set(file, importsIn(file, readFileSync(file, "utf8")));
  return known.get(file);
}

/** The shortest chain of imports from one file to another. */
function chainBetween(from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [file, chain] of chains) {
    if (file === to) return chain;
    for (const { path } of importsOf(file)) if (!chains.has(path)) chains.set(path, [...chain, path]);
  }
  return undefined;
}

export default {
  meta: { type: "problem", messages: { circle: "This import closes a circle: {{chain}}." } },
  create: ({ filename, sourceCode, cwd, report }) => ({
    Program() {
      for (const { path, pos } of importsIn(filename, sourceCode.text)) {
        const chain = chainBetween(path, filename)?.map((file) => relative(cwd, file));
        if (chain)
          report({ loc: sourceCode.getLocFromIndex(pos), messageId: "circle", data: { chain: chain.join(" > ") } });
      }
    },
  }),
};
