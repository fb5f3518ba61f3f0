// Loads tree-sitter and its HCL grammar, which the build puts into dist/ as WebAssembly. tree.ts parses with the
// result.
import { readFile } from "node:fs/promises";
import { Language, Parser } from "web-tree-sitter";
import { packageFile } from "../base/files/package-file.js";

let parserPromise: Promise<Parser> | undefined;

/**
 * Returns the shared tree-sitter parser for HCL's native syntax. The caller must `delete()` each tree that it parses,
 * because the trees are in WebAssembly memory, which is not garbage collected.
 */
export function hclParser(): Promise<Parser> {
  return (parserPromise ??= loadParser());
}

async function loadParser(): Promise<Parser> {
  await Parser.init({ wasmBinary: await readFile(packageFile("dist", "web-tree-sitter.wasm")) });
  return new Parser().setLanguage(await Language.load(await readFile(packageFile("dist", "tree-sitter-hcl.wasm"))));
}
