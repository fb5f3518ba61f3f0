import fc from "fast-check";
import { expect, test } from "vitest";
import { parsePlan } from "../../src/terraform-plan/read-plan.js";
import { create, planJson, unchanged } from "../support/plans.js";
import { damaged, ENCODINGS, LOGS, resultOrRefusal } from "../support/saved-forms.js";
import { edgeText } from "../support/states.js";

const TEXT = String.raw`cloudflare_zone.main: Refreshing state... [id=z]

Terraform will perform the following actions:

  # module.m["a b"].cloudflare_dns_record.r["it's \"x\""] will be created
  + resource "cloudflare_dns_record" "r" {
      + comment = <<-EOT
            # cloudflare_zone.decoy will be created
        EOT
      + content = "a \"b\" = {\\ \u00e9 \U0001f600"
      + data    = {
          + "odd key" = [
              + 1.5,
              + {
                  + deep = true
                },
            ]
        }
      + id      = (known after apply)
      + meta    = jsonencode(
            {
              + a = "b"
            }
        )
      + name    = (sensitive value)
      + tags    = []
        # (2 unchanged attributes hidden)

      + timeouts {
          + create = "1m"
        }
    }

  # cloudflare_dns_record.old will be updated in-place
  # (moved from cloudflare_record.old)
  ~ resource "cloudflare_dns_record" "old" {
      ~ data = {
            id = "inner"
        }
        id   = "outer"
    }

Plan: 1 to add, 1 to change, 0 to destroy.
`;
const JSON_TEXT = planJson([
  create("cloudflare_zone.a", { name: "é" }),
  unchanged("cloudflare_list.b", { id: "x" }, { from: "cloudflare_list.a" }),
]);
const changesIn = (content) => parsePlan(Buffer.from(content), "plan", true).changes;

test("reads a create's values from the text, and of other changes the ID and the move", () => {
  const [created, updated, more] = changesIn(TEXT);
  expect(created.address).toMatchObject({ module: [{ key: "a b" }], key: `it's "x"` });
  expect(created.after).toEqual({
    content: 'a "b" = {\\ é 😀',
    data: { "odd key": [1.5, { deep: true }] },
    id: null,
    name: null,
    tags: [],
    timeouts: { create: "1m" },
  });
  expect(created.unknown).toEqual([["comment"], ["id"], ["meta"], ["name"]]);
  expect([updated.before, updated.previous.type, more]).toEqual([{ id: "outer" }, "cloudflare_record", undefined]);
});

test.each(Object.entries({ ...ENCODINGS, ...LOGS }))("reads the same text and JSON with %s", (_, save) => {
  expect(changesIn(save(TEXT))).toEqual(changesIn(TEXT));
  expect(changesIn(save(JSON_TEXT))).toEqual(changesIn(JSON_TEXT));
});

test("a plan with no changes has none", () => {
  expect(changesIn("No changes. Your infrastructure matches the configuration.\n")).toEqual([]);
});

test.each([
  ["a wrong count", TEXT.replace("1 to add", "2 to add"), "announces 2 to add, but shows 1"],
  ["a wrapped line", TEXT.replace("= {\\\\ ", "= {\\\\\n"), "at line 10"],
  ["two plans", TEXT + TEXT, "holds 2 plans"],
  ["errors alone", "Error: no schema available for a_b.c", "errors and no plan"],
  ["a state", edgeText, "is a state"],
  ["the log of plan -json", '{"@level":"info","@module":"terraform.ui"}\n', "holds no values"],
  ["an action from the future", JSON_TEXT.replace('"no-op"', '"teleport"'), "does not know"],
  ["a mode that it does not know", JSON_TEXT.replace('"managed"', '"Managed"'), "resource_changes[0].mode"],
  ["nothing", "", "is empty"],
])("refuses %s", (_, content, cause) => {
  expect(() => changesIn(content)).toThrow(cause);
});

test("a plan that is cut anywhere is refused", () => {
  const cuts = (text, length) => Array.from({ length }, (_, end) => text.slice(0, end));
  expect(
    [...cuts(TEXT, TEXT.length - 3), ...cuts(JSON_TEXT, JSON_TEXT.length - 2)].filter((text) =>
      resultOrRefusal(() => changesIn(text)),
    ),
  ).toEqual([]);
});

test("damage never hides a create in the text, and never crashes either reader", () => {
  const check = (text) =>
    void expect(resultOrRefusal(() => changesIn(text))?.filter(({ action }) => action === "create").length ?? 1).toBe(
      1,
    );
  fc.assert(fc.property(damaged(fc, TEXT), check), { seed: 7, numRuns: 3000 });
  fc.assert(
    fc.property(damaged(fc, JSON_TEXT), (text) => void resultOrRefusal(() => changesIn(text))),
    { seed: 8, numRuns: 1000 },
  );
});
