import { expect, test } from "vitest";
import {
  declaredResource,
  followMoves,
  importBlockFor,
  removedBlockFor,
} from "../../src/configuration/follow-moves.js";
import { readConfiguration } from "../../src/configuration/read-configuration.js";
import { formatAddress, parseAddress } from "../../src/state/address.js";
import { scratch } from "../support/files.js";

const CALLS =
  'module "m" { source = "./child" }\nmodule "n" { source = "./child" }\nmodule "far" { source = "a/b/c" }\n';
const configure = (root, child = "") =>
  readConfiguration(scratch({ "calls.tf": CALLS, "main.tf": root, "child/main.tf": child }));
const moves = (list = []) => list.map((move) => `moved {\n from = ${move.replace(" > ", "\n to = ")}\n}\n`).join("");

test.each([
  { title: "keeps the key in a whole move", root: ["t.a > u.b"], from: 't.a["k"]', to: 'u.b["k"]', whole: [true] },
  {
    title: "follows a chain in any order",
    root: ["t.b[0] > t.c", "t.a > t.b"],
    from: "t.a[0]",
    to: "t.c",
    whole: [true, false],
  },
  { title: "tells 0 from the string", root: ["t.a[0] > t.b[0]"], from: 't.a["0"]', to: 't.a["0"]', whole: [] },
  { title: "adds a key", root: ['t.a > t.a["k"]'], from: "t.a", to: 't.a["k"]', whole: [false] },
  {
    title: "leaves keyed instances when adding a key",
    root: ['t.a > t.b["k"]'],
    from: "t.a[1]",
    to: "t.a[1]",
    whole: [],
  },
  {
    title: "moves an instance before its resource",
    root: ["t.a > t.b", "t.a[0] > t.c[0]"],
    from: "t.a[0]",
    to: "t.c[0]",
    whole: [false],
  },
  {
    title: "moves into a module",
    root: ["t.a > module.m[0].t.a"],
    from: "t.a[1]",
    to: "module.m[0].t.a[1]",
    whole: [true],
  },
  {
    title: "matches module keys on the way exactly",
    root: ["module.m.t.a > t.a"],
    from: "module.m[0].t.a",
    to: "module.m[0].t.a",
    whole: [],
  },
  {
    title: "renames a module call",
    root: ["module.old > module.m"],
    from: "module.old[1].module.x.t.a[2]",
    to: "module.m[1].module.x.t.a[2]",
    whole: [false],
  },
  {
    title: "moves one module instance",
    root: ['module.m[0] > module.m["k"]'],
    from: "module.m[0].t.a",
    to: 'module.m["k"].t.a',
    whole: [false],
  },
  {
    title: "leaves other module instances",
    root: ["module.m > module.n[0]"],
    from: "module.m[1].t.a",
    to: "module.m[1].t.a",
    whole: [],
  },
  {
    title: "applies a child's block in every instance",
    child: ["t.a > t.b"],
    from: 'module.m["k"].t.a[0]',
    to: 'module.m["k"].t.b[0]',
    whole: [true],
  },
  { title: "keeps a child's block out of the root", child: ["t.a > t.b"], from: "t.a", to: "t.a", whole: [] },
  {
    title: "renames a call inside a child",
    child: ["module.x > module.y"],
    from: "module.m[0].module.x[1].t.a",
    to: "module.m[0].module.y[1].t.a",
    whole: [false],
  },
  {
    title: "enters a renamed module",
    root: ["module.old > module.m"],
    child: ["t.a > t.b"],
    from: "module.old.t.a",
    to: "module.m.t.b",
    whole: [false, true],
  },
  {
    title: "moves a resource before its module",
    root: ["module.old > module.m", "module.old.t.a > t.a"],
    from: "module.old.t.a",
    to: "t.a",
    whole: [true],
  },
  {
    title: "uses a child's block once for each call",
    root: ["module.m.t.b > module.n.t.a"],
    child: ["t.a > t.b"],
    from: "module.m.t.a",
    to: "module.n.t.b",
    whole: [true, true, true],
  },
  { title: "ends on a cycle", root: ["t.a > t.b", "t.b > t.a"], from: "t.a", to: "t.a", whole: [true, true] },
  {
    title: "nests a module in its own name once",
    root: ["module.x > module.x.module.x"],
    from: "module.x.t.a",
    to: "module.x.module.x.t.a",
    whole: [false],
  },
  { title: "leaves a data source of the same name", root: ["t.a > t.b"], from: "data.t.a", to: "data.t.a", whole: [] },
])("$title", async ({ root, child, from, to, whole }) => {
  const { address, blocks } = followMoves(await configure(moves(root), moves(child)), parseAddress(from));
  expect([formatAddress(address), blocks.map((step) => step.whole)]).toEqual([to, whole]);
});

test("finds the block that declares an instance", async () => {
  const configuration = await configure('resource "t" "a" {}', 'resource "t" "b" {}');
  const declared = (text) => declaredResource(configuration, parseAddress(text));
  expect(declared("module.m[0].t.b[1]")).toMatchObject({ file: "child/main.tf" });
  expect(["t.b", "data.t.a", "module.farther.t.a"].map(declared)).toEqual([undefined, undefined, undefined]);
  expect(["module.far[0].t.a", "module.far.module.x.t.a"].map(declared)).toEqual(["unknown", "unknown"]);
});

test("finds the removed block that decides an instance's fate", async () => {
  const root = "removed { from = module.old.t.a }\nremoved {\n from = module.old\n lifecycle { destroy = false }\n}";
  const configuration = await configure(root, "removed { from = t.b }");
  const removed = (text) => removedBlockFor(configuration, parseAddress(text));
  expect(removed("module.old[0].t.a")).toMatchObject({ line: 2, destroys: false });
  expect(removed("module.n[0].t.b[1]")).toMatchObject({ file: "child/main.tf", destroys: true });
  expect(removed("t.b")).toBeUndefined();
});

test("finds the import block for an instance", async () => {
  const configuration = await configure("import { to = t.a }\nimport { to = module.m[each.key].t.b }");
  const lines = ["t.a", "t.a[0]", 'module.m["k"].t.b', "t.b"].map(
    (text) => importBlockFor(configuration, parseAddress(text))?.line,
  );
  expect(lines).toEqual([1, undefined, 2, undefined]);
});
