import { mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { BIN } from "./cli.js";
import { ROOT, scratch } from "./files.js";

export const PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  ...readdirSync(join(ROOT, "docs"), { recursive: true })
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

export const readPage = (path) => readFileSync(join(ROOT, path), "utf8");

export const blocks = (path, language) =>
  [...readPage(path).matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, "gm"))].map(([, text]) => text);

/** Each `$ command` of a page, with the output that the page shows for it. */
export const examples = (path) =>
  blocks(path, "console")
    .flatMap((block) => block.split(/^\$ /m).slice(1))
    .map((example) => ({ path, command: example.split("\n")[0], shown: example.replace(/^.*\n/, "") }));

/** What is missing from an output, of the runs of lines that a page shows. A line of `...` stands for any lines. */
export function missingFrom(output, shown) {
  let rest = output.replaceAll("\r", "");
  return shown
    .split(/^\.\.\.\n/m)
    .map((part) => part.trimEnd())
    .filter((part) => {
      const index = rest.indexOf(part);
      rest = rest.slice(index < 0 ? 0 : index + part.length);
      return index < 0;
    });
}

/** A folder that stands for a fresh clone, and the environment in which `tfmend` is a command. */
export function freshClone() {
  const cwd = scratch();
  for (const name of ["package.json", "bin", "fixtures"]) symlinkSync(join(ROOT, name), join(cwd, name));
  mkdirSync(join(cwd, ".git"));
  const PATH =
    scratch({ tfmend: `#!/bin/sh\nexec '${process.execPath}' '${BIN}' "$@"\n` }) + delimiter + process.env.PATH;
  return { cwd, env: { PATH, COLUMNS: undefined } };
}
