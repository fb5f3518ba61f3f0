import { expect, test } from "vitest";
import { fitMarkdown } from "../../src/action/fit-markdown.js";

const TABLE = "| From | To |\n| --- | --- |\n| a | b |\n| c | d |";
const CODE = "````hcl\nfirst\n\n```\n\n- second\n<details>\n````";
const ITEM = "- one\n  - its candidate";
const PAGE = [
  "# Repair",
  "The summary.",
  "## Unresolved",
  `${ITEM}\n- two`,
  CODE,
  "<details><summary>Moves</summary>",
  TABLE,
  "A long paragraph that ends the fold.",
  "</details>",
  "A long paragraph that ends the page.",
].join("\n\n");

test("a page that fits is left as it is", () => {
  expect(fitMarkdown(PAGE, PAGE.length, "Cut.")).toBe(PAGE);
});

test("at every limit, tables, code and list items are whole or absent, and folds are closed", () => {
  const results = new Set();
  for (let limit = 4; limit < PAGE.length; limit++) {
    const text = fitMarkdown(PAGE, limit, "Cut.");
    results.add(text);
    expect(text.length).toBeLessThanOrEqual(limit);
    expect(text).toMatch(/Cut\.\n?$/);
    for (const whole of [TABLE, CODE, ITEM]) expect(text.includes(whole)).toBe(text.includes(whole.slice(0, 5)));
    expect(text.split("</details>").length).toBe(text.split("<summary>").length);
    expect(text.includes("<summary>")).toBe(text.includes(TABLE));
    expect(text.includes("## Unresolved")).toBe(text.includes(ITEM));
  }
  expect(results.size).toBe(7);
});
