import { expect, test } from "vitest";
import { withoutBlocks } from "../../src/hcl/without-blocks.js";

const PATH = ["terraform", "encryption", "state"];
const around = (inside, block) => `terraform {\n  encryption {\n    ${inside}\n    ${block}\n  }\n}\nstate {}\n`;

test.each([
  'key = "}"',
  'key = "\\"}"',
  'key = "${join("}", ["{"])} $${"',
  'key = "%{ if true }}%{ endif }"',
  "# } state {",
  "/* }\n state { */",
  "key = <<-END\n } state {\n  END",
  "key = { state = { a = 1 } }",
  'method "state" "state" {\n state {}\n }',
])("takes out only the block at the path, after %j", (inside) => {
  const text = around(inside, "state {\n fallback { method = a }\n }");
  expect(withoutBlocks(text, [PATH])).toBe(around(inside, "\n\n"));
});

test("reads the JSON syntax, where a block can be a list", () => {
  const text = JSON.stringify({ terraform: [{ encryption: { state: {}, method: {} } }], state: 1 });
  expect(JSON.parse(withoutBlocks(text, [PATH]))).toEqual({ terraform: [{ encryption: { method: {} } }], state: 1 });
});
