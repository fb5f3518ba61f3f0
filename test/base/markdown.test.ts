import { expect, test } from "vitest";
import { markdownBlock, markdownCode, markdownProse, markdownTable } from "../../src/base/text/markdown.js";

test("code keeps its backticks inside a longer fence", () => {
  expect(markdownCode('a["`x`"]')).toBe('`` a["`x`"] ``');
  expect(markdownBlock("```\n# heading")).toBe("````\n```\n# heading\n````");
});

test("prose keeps our own code, and turns markup, links and mentions into text", () => {
  expect(markdownProse("Add a `moved` block for a_b[<img>](x) *now* @team")).toBe(
    "Add a `moved` block for a_b\\[\\<img\\>\\](x) \\*now\\* @\u200bteam",
  );
});

test("a pipe or a newline does not end a table cell", () => {
  expect(markdownTable(["A"], [[markdownCode("x|y\nz")]]).split("\n")[2]).toBe("| `x\\|y z` |");
});
