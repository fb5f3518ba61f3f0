import { readFile } from "node:fs/promises";
import { Language, Parser } from "web-tree-sitter";
import { packageFile } from "../base/files/package-file.js";

let loading: Promise<Parser> | undefined;

/** The one parser of HCL's native syntax. Delete each tree that it gives, since its memory is WebAssembly's. */
export function hclParser(): Promise<Parser> {
  return (loading ??= loadParser());
}

async function loadParser(): Promise<Parser> {
  await Parser.init({ wasmBinary: await readFile(packageFile("dist", "web-tree-sitter.wasm")) });
  return new Parser().setLanguage(await Language.load(await readFile(packageFile("dist", "tree-sitter-hcl.wasm"))));
}
