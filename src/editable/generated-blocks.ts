// Terragrunt often writes a unit's `required_providers` and `provider` blocks itself:
//
//   generate "versions" {
//     path     = "versions.tf"
//     contents = <<EOF
//   terraform {
//     required_providers { ... }
//   }
//   EOF
//   }
//
// An edit of the generated file would be lost, so those blocks are edited where they are written.
import { existsSync } from "node:fs";
import { readdir, readFile, realpath } from "node:fs/promises";
import { basename, dirname, join, relative, sep } from "node:path";
import { isInside, repositoryOf } from "../base/files/folders.js";
import { filesOfRepository } from "../base/files/walk-files.js";
import { type Expression, memberOf, parseBlocks } from "../hcl/syntax.js";
import type { Span } from "../hcl/tree.js";
import { EditableFile, type FileFacts } from "./editable-file.js";

/** What Terragrunt generates for a unit. */
export interface Generating {
  readonly unit: string;
  /** The labels of its `generate` blocks. */
  readonly labels: readonly string[];
}

/** The files in which a unit's generated `terraform` and `provider` blocks are written, with only those blocks open to edits. */
export async function readGeneratedBlocks({ unit, labels }: Generating, root: string): Promise<EditableFile[]> {
  const open = new Set(labels);
  const files: EditableFile[] = [];
  const facts = (path: string, onDisk: string): FileFacts => ({
    name: relative(root, path).replaceAll(sep, "/"),
    path,
    onDisk,
    isTemplate: true,
  });
  for (const path of await includedFiles(await realpath(unit))) {
    const text = await readFile(path, "utf8");
    // The nearest block of a label is the one that counts.
    const generating = (parseBlocks(text) ?? []).filter(
      ({ type, labels: [label] }) => type === "generate" && open.delete(label?.name ?? ""),
    );
    const contents = generating.flatMap((syntax) => memberOf(syntax, "contents")?.value ?? []);
    const spans = contents
      .filter((one) => one.text.startsWith("<<"))
      .flatMap((one) => providerBlocksIn(one.text, one.start));
    if (spans.length > 0) files.push(new EditableFile(facts(path, text), text, spans));
    for (const template of contents.flatMap((one) => templateNamedIn(one, path) ?? [])) {
      const own = await readFile(template, "utf8");
      files.push(new EditableFile(facts(template, own), own, providerBlocksIn(own, 0)));
    }
  }
  return files;
}

/** The unit's own file, those of the folders above it, and any other of the repository that one of these names. */
async function includedFiles(unit: string): Promise<string[]> {
  const top = repositoryOf(unit);
  const paths: string[] = [];
  for (let folder = unit; folder !== dirname(folder) && isInside(folder, top ?? sep); folder = dirname(folder)) {
    const names = await readdir(folder).catch(() => []);
    paths.push(...names.filter((name) => /^[^.].*\.hcl$/.test(name)).map((name) => join(folder, name)));
  }
  const texts = (await Promise.all(paths.map((path) => readFile(path, "utf8").catch(() => "")))).join("\n");
  const others = (top ? await filesOfRepository(top) : []).filter(
    (name) => name.endsWith(".hcl") && basename(name) !== "terragrunt.hcl" && texts.includes(`/${basename(name)}"`),
  );
  return [...new Set([...paths, ...others.map((name) => join(top ?? "", name))])];
}

/** A template need not be valid HCL as a whole, so each block is looked for by itself. */
function providerBlocksIn(text: string, offset: number): Span[] {
  return [...text.matchAll(/^([ \t]*)(?:terraform|provider "[\w-]+") \{(?:.*\}[ \t]*$|[^]*?^\1\})/gm)].flatMap(
    (match) => {
      const indent = match[1]?.length ?? 0;
      const start = offset + match.index + indent;
      return parseBlocks(match[0])?.length === 1 ? [{ start, end: start + match[0].length - indent }] : [];
    },
  );
}

/** The file of `contents = file("versions.tf.tpl")`, beside the file that says so or in a folder above it. */
function templateNamedIn({ call }: Expression, including: string): string | undefined {
  const named = /^(?:template)?file$/.test(call?.name ?? "") ? call?.arguments[0]?.text : undefined;
  const name = /([\w./-]+)"\)?$/.exec(named ?? "")?.[1];
  if (name === undefined) return undefined;
  for (let folder = dirname(including); folder !== dirname(folder); folder = dirname(folder)) {
    if (existsSync(join(folder, name))) return join(folder, name);
  }
  return undefined;
}
