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
// Terragrunt would overwrite an edit of the generated file, so `fix` edits those blocks inside the `generate` block.
import { existsSync } from "node:fs";
import { readdir, readFile, realpath } from "node:fs/promises";
import { basename, dirname, join, relative, sep } from "node:path";
import { isInside, repositoryOf } from "../base/files/folders.js";
import { filesOfRepository } from "../base/files/walk-files.js";
import { type Expression, memberOf, parseBlocks } from "../hcl/syntax.js";
import type { Span } from "../hcl/tree.js";
import { EditableFile } from "./editable-file.js";

/** Matches a `terraform` or `provider` block: on one line, or down to a closing brace with the same indentation. */
const TERRAFORM_OR_PROVIDER_BLOCK = /^([ \t]*)(?:terraform|provider "[\w-]+") \{(?:.*\}[ \t]*$|[^]*?^\1\})/gm;

/** A Terragrunt unit, with what is needed to find its `generate` blocks. */
export interface UnitWithGenerateBlocks {
  /** The folder that has the unit's `terragrunt.hcl`. */
  readonly folder: string;
  /** The labels of the `generate` blocks that apply to the unit, such as "versions". */
  readonly generateLabels: readonly string[];
}

/**
 * Returns the files from which Terragrunt generates a unit's `terraform` and `provider` blocks. Only those blocks can
 * be edited in them.
 */
export async function readGeneratedBlocks(
  terragruntUnit: UnitWithGenerateBlocks,
  rootFolder: string,
): Promise<EditableFile[]> {
  const files: EditableFile[] = [];
  const addFile = (path: string, text: string, blockSpans: readonly Span[]): void => {
    const name = relative(rootFolder, path).replaceAll(sep, "/");
    files.push(new EditableFile({ name, path, textOnDisk: text, isTerragruntTemplate: true }, text, blockSpans));
  };

  const labelsToFind = new Set(terragruntUnit.generateLabels);
  for (const path of await filesThatUnitMayInclude(await realpath(terragruntUnit.folder))) {
    const text = await readFile(path, "utf8");
    const contents = takeGeneratedContents(text, labelsToFind);

    const heredocs = contents.filter((expression) => expression.text.startsWith("<<"));
    const blockSpans = heredocs.flatMap((heredoc) => findEditableBlocks(heredoc.text, heredoc.start));
    if (blockSpans.length > 0) addFile(path, text, blockSpans);

    for (const expression of contents) {
      const templatePath = findTemplateFile(expression, path);
      if (templatePath === undefined) continue;
      const template = await readFile(templatePath, "utf8");
      addFile(templatePath, template, findEditableBlocks(template, 0));
    }
  }
  return files;
}

/**
 * Returns the `contents` of each `generate` block whose label is in `labelsToFind`, and removes that label from the
 * set. The files are read nearest first, so of two blocks with one label, only the one nearer to the unit counts.
 */
function takeGeneratedContents(hcl: string, labelsToFind: Set<string>): Expression[] {
  const contents: Expression[] = [];
  for (const block of parseBlocks(hcl) ?? []) {
    const label = block.labels[0]?.name ?? "";
    if (block.type !== "generate" || !labelsToFind.has(label)) continue;
    labelsToFind.delete(label);
    const member = memberOf(block, "contents");
    if (member) contents.push(member.value);
  }
  return contents;
}

/**
 * Returns the `.hcl` files in the unit's folder and the folders above it, nearest first. After those come the other
 * `.hcl` files of the repository whose names appear in the nearby files, as in `path = "../_env/dns.hcl"`. A
 * `terragrunt.hcl` elsewhere belongs to another unit, and is left out.
 */
async function filesThatUnitMayInclude(unitFolder: string): Promise<string[]> {
  const repository = repositoryOf(unitFolder);
  const nearbyPaths = await hclFilesUpwards(unitFolder, repository ?? sep);
  if (!repository) return nearbyPaths;

  const nearbyTexts = await Promise.all(nearbyPaths.map((path) => readFile(path, "utf8").catch(() => "")));
  const allNearbyText = nearbyTexts.join("\n");
  const mentionedPaths = (await filesOfRepository(repository))
    .filter((name) => name.endsWith(".hcl") && basename(name) !== "terragrunt.hcl")
    .filter((name) => allNearbyText.includes(`/${basename(name)}"`))
    .map((name) => join(repository, name));
  return [...new Set([...nearbyPaths, ...mentionedPaths])];
}

/** Returns the `.hcl` files that are not hidden, in each folder from `start` up to `top`. */
async function hclFilesUpwards(start: string, top: string): Promise<string[]> {
  const paths: string[] = [];
  for (let folder = start; folder !== dirname(folder) && isInside(folder, top); folder = dirname(folder)) {
    const names = await readdir(folder).catch(() => []);
    paths.push(...names.filter((name) => /^[^.].*\.hcl$/.test(name)).map((name) => join(folder, name)));
  }
  return paths;
}

/**
 * Returns the places of the `terraform` and `provider` blocks in a template that starts at `offset` of its file. With
 * `%{ if ... }` a template is not valid HCL as a whole, so each block is found by a regular expression and parsed by
 * itself.
 */
function findEditableBlocks(template: string, offset: number): Span[] {
  const matches = [...template.matchAll(TERRAFORM_OR_PROVIDER_BLOCK)];
  const validMatches = matches.filter(([hcl]) => parseBlocks(hcl)?.length === 1);
  return validMatches.map(({ 0: hcl, 1: indent = "", index }) => ({
    start: offset + index + indent.length,
    end: offset + index + hcl.length,
  }));
}

/**
 * Returns the path of the file in `contents = file("versions.tf.tpl")` or `templatefile(...)`. It is looked for beside
 * the file that has the `generate` block, and then in each folder above.
 */
function findTemplateFile({ call }: Expression, terragruntFile: string): string | undefined {
  if (call?.name !== "file" && call?.name !== "templatefile") return undefined;
  // Only the literal end of the path is used: "/versions.tpl" of "${get_parent_terragrunt_dir()}/versions.tpl". The
  // optional `)` allows for `find_in_parent_folders("versions.tpl")`.
  const name = /([\w./-]+)"\)?$/.exec(call.arguments[0]?.text ?? "")?.[1];
  if (name === undefined) return undefined;
  for (let folder = dirname(terragruntFile); folder !== dirname(folder); folder = dirname(folder)) {
    if (existsSync(join(folder, name))) return join(folder, name);
  }
  return undefined;
}
