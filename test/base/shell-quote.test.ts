import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { shellQuote } from "../../src/base/text/shell-quote.js";
import { bashComment } from "../../src/repair/bash.js";

const AWKWARD = [
  "'",
  '"',
  "\\",
  "$(exit 9)",
  "`exit 9`",
  "${HOME}",
  "\n",
  "\r",
  " ",
  "*",
  "~",
  "!",
  "#",
  ";",
  "é",
  "’",
  "\u0001",
  "\u007f",
  "7",
  "=",
  "{a,b}",
];
const texts = fc
  .oneof(fc.string({ unit: "binary" }), fc.string({ unit: fc.constantFrom(...AWKWARD) }))
  .filter((text) => !text.includes("\0"));
const samples = fc.sample(texts, { seed: 1, numRuns: 2000 });

test.each(["C", "C.UTF-8"])("bash gives back every quoted text as one word, in locale %s", (locale) => {
  const script = samples.map((text) => `printf '%s\\0' ${shellQuote(text)}`).join("\n");
  const output = execFileSync("bash", [], { input: script, env: { PATH: process.env.PATH, LC_ALL: locale } });
  expect(output.toString().split("\0").slice(0, -1)).toEqual(samples);
});

test("a quoted text stays on one line", () => {
  expect(samples.map(shellQuote).filter((word) => /[\n\r]/.test(word))).toEqual([]);
});

test("no text gets out of a comment", () => {
  const script = `${samples.map((text) => bashComment(`${text}\necho escaped`)).join("\n")}\necho end`;
  expect(execFileSync("bash", [], { input: script }).toString()).toBe("end\n");
});
