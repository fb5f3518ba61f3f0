import { expect, test } from "vitest";
import { parseExpressionAst } from "../../src/hcl/parse-ast.js";
import { hclParser } from "../../src/hcl/parser.js";
import { referencesIn, referencesInExpression } from "../../src/hcl/references.js";
import { descendants, parseTree } from "../../src/hcl/tree.js";

/** Every construct of HCL, each with a reference inside. */
const EVERYTHING = `
block "label" {
  # a comment
  sum      = 1 + a.one * -a.two.0
  logic    = !a.three || (a.four) == true
  choice   = a.five ? a.six : null
  call     = merge(a.seven, a.eight...)
  tuple    = [a.nine, "text"]
  object   = { name = a.ten, (a.eleven) = 1 }
  index    = a.twelve[a.thirteen]
  splats   = [a.fourteen[*].b, a.fifteen.*.b]
  loops    = [[for x in a.sixteen : x.b if a.seventeen], { for k, v in a.eighteen : k => a.nineteen... }]
  template = "\${~ a.twenty} and %{if a.if}\${a.then}%{else}\${a.else}%{endif} %{for x in a.over}\${x.b}\${a.inside}%{endfor}"
  heredoc  = <<-END
    \${a.heredoc}
  END
}
`;

test("the sample holds every kind of node that the grammar has, so a new kind fails here", async () => {
  const { language } = await hclParser();
  const named = language.types.filter((_, id) => language.nodeTypeIsNamed(id) && language.nodeTypeIsVisible(id));
  const seen = new Set(descendants(parseTree(EVERYTHING)).map(({ type }) => type));
  expect([...new Set(named)].filter((type) => !seen.has(type))).toEqual([]);
});

test("every reference is found, in every construct", () => {
  const found = referencesIn(EVERYTHING).filter(({ steps }) => steps[0].text === "a");
  expect(found.map(({ steps }) => steps[1].text)).toEqual(
    [...EVERYTHING.matchAll(/\ba\.(\w+)/g)].map(([, name]) => name),
  );
});

test.each([
  ["a loop's variable is bound inside it, and not in its collection", "[for x in x.all : x.one]", [false, true]],
  ["so is that of a template's loop", '"%{for x in x.all}${x.one}%{endfor}${x.two}"', [false, true, false]],
  ["the name of an object's member is no reference", "{ x = x.one }", [false]],
])("%s", (_, hcl, bound) => {
  expect(referencesInExpression(hcl).map(({ isBound }) => isBound)).toEqual(bound);
});

test("a second condition belongs to the first one's second result", () => {
  expect(parseExpressionAst("a ? b : c ? d : e")).toMatchObject({
    test: { name: "a" },
    whenFalse: { test: { name: "c" }, whenTrue: { name: "d" }, whenFalse: { name: "e" } },
  });
});
