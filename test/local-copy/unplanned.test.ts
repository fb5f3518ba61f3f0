import { expect, test } from "vitest";
import { unplannedDifferences } from "../../src/local-copy/unplanned-differences.js";
import { parseState } from "../../src/state/parse-state.js";

const resource = (type, name, ...instances) => ({
  mode: "managed",
  type,
  name,
  provider: 'provider["registry.opentofu.org/acme/acme"]',
  instances,
});
const bystander = () => ({
  schema_version: 0,
  attributes: { id: "b", size: "BIG", note: "" },
  skip_destroy: true,
  identity: { id: "b" },
  dependencies: ["acme_a.x", "acme_b.y"],
});
const state = (resources, edit = () => {}) => {
  const root = { version: 4, serial: 1, lineage: "l", outputs: { on: { value: false, type: "bool" } }, resources };
  edit(root, resources[0].instances[0]);
  return parseState(JSON.stringify(root).replace('"BIG"', "9007199254740993").replace('"OFF"', "9007199254740992"));
};

const PULLED = state([
  resource("acme_bucket", "keep", bystander()),
  resource("acme_old", "converted", { schema_version: 1, attributes: { id: "c", value: "v" } }),
  resource("acme_rule", "again", { attributes: { id: "r" } }, { deposed: "0a", attributes: { id: "q" } }),
  resource("acme_gone", "gone", { attributes: { id: "g" } }),
]);
const steps = [
  { kind: "rm", address: "acme_rule.again" },
  { kind: "rm", address: "acme_gone.gone" },
  {
    kind: "patch",
    address: "acme_old.converted",
    to: "acme_new.converted",
    patch: [{ op: "replace", path: "/schema_version", value: 5 }],
  },
  { kind: "import", address: "acme_rule.again" },
  { kind: "import", address: "acme_rule.later", byBlock: true },
];
const differences = (edit) => {
  const repaired = [
    resource("acme_bucket", "keep", bystander()),
    resource("acme_new", "converted", { schema_version: 5, attributes: { id: "c", value: "v" } }),
    resource("acme_rule", "again", { schema_version: 5, attributes: { id: "r", mode: "block" } }),
  ];
  return unplannedDifferences({ steps }, PULLED, state(repaired, edit));
};

test("a removal, a conversion to another type, an import and Terraform's own rewriting are all planned", () => {
  const rewritten = (root, entry) => {
    Object.assign(root, { serial: 9, terraform_version: "1.12.0", check_results: null });
    Object.assign(entry, { sensitive_attributes: [], identity_schema_version: 0 });
    entry.dependencies.reverse();
    root.resources.reverse();
  };
  expect(differences(rewritten)).toEqual([]);
});

test.each([
  ["~ acme_bucket.keep: skip_destroy", (_, entry) => delete entry.skip_destroy],
  ["~ acme_bucket.keep: identity", (_, entry) => delete entry.identity],
  ["~ acme_bucket.keep: dependencies", (_, entry) => entry.dependencies.pop()],
  ["~ acme_bucket.keep: of_the_future", (_, entry) => (entry.of_the_future = 1)],
  ["~ acme_bucket.keep: attributes.size", (_, entry) => (entry.attributes.size = "OFF")],
  ["~ acme_bucket.keep: attributes.note", (_, entry) => (entry.attributes.note = null)],
  ["~ acme_bucket.keep: provider", (root) => (root.resources[0].provider += ".other")],
  ["~ acme_new.converted: attributes.value", (root) => delete root.resources[1].instances[0].attributes.value],
  ["~ output.on: sensitive", (root) => (root.outputs.on.sensitive = true)],
  ["~ the state's header: lineage", (root) => (root.lineage = "other")],
  ["- output.on", (root) => delete root.outputs.on],
  ["- acme_bucket.keep", (root) => root.resources.shift()],
  ["- acme_rule.again", (root) => root.resources.pop()],
  ["+ acme_gone.gone", (root) => root.resources.push(resource("acme_gone", "gone", { attributes: { id: "g" } }))],
])("%s is not", (line, edit) => {
  expect(differences(edit)).toEqual([line]);
});
