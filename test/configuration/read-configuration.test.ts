import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { readConfiguration } from "../../src/configuration/read-configuration.js";
import { formatAddress, formatModule } from "../../src/state/address.js";
import { fixture, scratch } from "../support/files.js";

const read = (files) => readConfiguration(scratch(files));
const readRoot = async (files) => (await read(files)).modules.get("");
const names = (module) => module.resources.map(({ type, name }) => `${type}.${name}`);
const shown = (side) => (side.kind === "resource" ? formatAddress(side.address) : formatModule(side.module));
const resource = (name, body = "") => `resource "t" "${name}" {\n${body}\n}\n`;
const call = (name, source) => `module "${name}" {\n  source = "${source}"\n}\n`;

describe("blocks", () => {
  test("gives each resource its place and repetition", async () => {
    const text = `# é😀\n${resource("a", "count = 2")}resource t b { for_each = {} }\n${resource("c", 'dynamic "x" { for_each = [] }')}data "t" "d" {}`;
    expect((await readRoot({ "main.tf": text })).resources).toEqual([
      { file: "main.tf", line: 2, type: "t", name: "a", repetition: "count", arguments: ["count"] },
      { file: "main.tf", line: 5, type: "t", name: "b", repetition: "for_each", arguments: ["for_each"] },
      { file: "main.tf", line: 6, type: "t", name: "c", repetition: undefined, arguments: [] },
    ]);
  });

  test("takes no block from a comment or a heredoc", async () => {
    const text = `/*\n${resource("a")}*/\n${resource("b", `x = <<-E\n${resource("c")}  E`)}`;
    expect(names(await readRoot({ "main.tf": text }))).toEqual(["t.b"]);
  });

  test.each([
    ['t.a["x. #y"]', 't.a["x. #y"]'],
    ['"t.a[\\"x\\"]"', 't.a["x"]'],
    ['"${t.a}"', "t.a"],
    ["t.a.0", "t.a[0]"],
    ['t.a["v.1"]', 't.a["v.1"]'],
    ['module.m[ /* first */ 0 ].t.a[\n  "$${x}" # why\n]', 'module.m[0].t.a["$${x}"]'],
  ])("reads the address %s", async (written, address) => {
    const { moved } = await readRoot({ "main.tf": `moved {\n from = ${written}\n to = t.b\n}` });
    expect(shown(moved[0].from)).toBe(address);
  });

  test("takes a removed block to destroy unless it says otherwise", async () => {
    const bodies = [
      "",
      "lifecycle { destroy = true }",
      "lifecycle { destroy = false }",
      "# lifecycle { destroy = false }",
    ];
    const text = bodies.map((body) => `removed {\n from = module.m\n ${body}\n}\n`).join("");
    expect((await readRoot({ "main.tf": text })).removed.map(({ destroys }) => destroys)).toEqual([
      true,
      true,
      false,
      true,
    ]);
  });

  test.each([
    ['to = t.a["x"]', 't.a["x"]', false],
    ['for_each = var.x\n to = module.m["k"].t.a[each.key]', "module.m.t.a", true],
    ['to = module.m[local.keys["]"]].t.a["${var.x}-y"]', "module.m.t.a", true],
  ])("reads an import with %s", async (body, to, anyInstance) => {
    const [block] = (await readRoot({ "main.tf": `import {\n ${body}\n id = "1"\n}` })).imports;
    expect([formatAddress(block.to), block.anyInstance]).toEqual([to, anyInstance]);
  });

  test("reads the JSON syntax, with lists, repeated keys and comments", async () => {
    const root = await readRoot({
      "main.tf.json": `{ "//": "note",
        "resource": { "t": { "a": { "count": 1 } } },
        "resource": [{ "t": { "b": [{}] } }],
        "moved": [{ "from": "module.m", "to": "module.n[\\"k\\"]" }],
        "removed": { "from": "t.c", "lifecycle": [{ "destroy": false }] },
        "import": [{ "to": "\${t.a[each.key]}", "for_each": "\${var.x}" }] }`,
    });
    expect(root.resources).toMatchObject([
      { name: "a", line: 2, repetition: "count" },
      { name: "b", line: 3 },
    ]);
    expect(shown(root.moved[0].to)).toBe('module.n["k"]');
    expect(root.removed).toMatchObject([{ line: 5, destroys: false }]);
    expect(root.imports).toMatchObject([{ anyInstance: true, to: { name: "a" } }]);
  });

  test.each([
    "1e3",
    "{\n a = 1E-3\n b = 2\n}",
    "{\n a = b\n (c) = 2\n}",
    "{\na = b\n(c) = d\n(e) : 2\n}",
    "{\n a = b\n /* why */ (c) = 2\n -1 = 3\n}",
    "a[ * ].b. *.c",
    "provider :: a :: b(1)",
    "<<É\na\nÉ",
  ])("reads past the valid expression %j", async (value) => {
    const before = resource("a", `x = ${value}`);
    const { moved } = await readRoot({ "main.tf": `${before}moved {\n from = t.a["1e3"]\n to = t.b\n}` });
    expect(moved).toMatchObject([{ line: before.split("\n").length, from: { address: { key: "1e3" } } }]);
  });
});

describe("files", () => {
  test("skips what Terraform skips, and lets .tofu shadow .tf", async () => {
    const skipped = [".hidden.tf", "main.tf~", "#main.tf#", "a.tfvars", "sub/x.tf", "dir.tf/x", "a.tf", "b.tf.json"];
    const files = Object.fromEntries(skipped.map((name) => [name, "{{{"]));
    const root = await readRoot({
      ...files,
      "a.tofu": resource("a"),
      "b.tofu.json": "{}",
      "b.tf": resource("b"),
      "empty.tf": "",
    });
    expect(names(root)).toEqual(["t.a", "t.b"]);
  });

  test("merges override files into the blocks that they override", async () => {
    const { modules } = await read({
      "a_override.tf": resource("a", "count = 1") + resource("unknown") + call("m", "./new"),
      "main.tf": resource("a") + call("m", "./old"),
      "new/main.tf": "",
    });
    expect(modules.get("").resources).toMatchObject([{ file: "main.tf", repetition: "count" }]);
    expect(modules.get("module.m").directory).toBe("new");
  });

  test.each(["utf8", "utf16le"])("reads %s with a byte-order mark and CRLF", async (encoding) => {
    const text = `\uFEFF\n${resource("a", "x = <<E\ny\nE")}`.replaceAll("\n", "\r\n");
    expect((await readRoot({ "main.tf": Buffer.from(text, encoding) })).resources).toMatchObject([{ line: 2 }]);
  });

  test("follows links, and refuses one that dangles", async () => {
    const folder = scratch({ "shared/a.tf": resource("a") });
    symlinkSync("shared/a.tf", join(folder, "linked.tf"));
    expect((await readConfiguration(folder)).modules.get("").resources).toMatchObject([{ file: "linked.tf" }]);
    symlinkSync("gone.tf", join(folder, "dangling.tf"));
    await expect(readConfiguration(folder)).rejects.toThrow("dangling.tf does not exist");
  });

  test.each([
    ["gone", "no-such-directory"],
    ["notes.txt", "not-a-directory"],
    [".", "no-configuration"],
  ])("refuses %s as a root module", async (path, code) => {
    await expect(readConfiguration(join(scratch({ "notes.txt": "" }), path))).rejects.toMatchObject({ code });
  });

  test.each([
    ["a.tf", `${resource("a")}${resource("b", 'token = = "hunter2"')}`, "a.tf has a syntax error on line 5."],
    ["a.tf", '{ "resource": {} }', "a.tf has a syntax error on line 1."],
    ["a.tf", '\nresource "hunter2" {}', "a.tf has a resource block with the wrong number of labels on line 2."],
    ["a.tf", "moved {\n from = hunter2\n to = t.a\n}", "a.tf has no address in `from` of the moved block on line 1."],
    [
      "a.tf",
      "moved {\n from = module.m\n to = t.a\n}",
      "a.tf has a moved block between a module and a resource on line 1.",
    ],
    ["a.tf.json", '{\n"a": 1,\n"b": hunter2 }', "a.tf.json has a syntax error on line 3."],
    ["a.tf.json", '{ "a": [1,] }', "a.tf.json has a syntax error on line 1."],
    ["a.tf.json", "[".repeat(9999), "a.tf.json has more than 200 levels of nesting on line 1."],
  ])("names the place of fault %# and quotes nothing", async (file, text, message) => {
    await expect(read({ [file]: text })).rejects.toMatchObject({ name: "UserError", message });
  });
});

describe("child modules", () => {
  const manifest = (Dir) =>
    JSON.stringify({
      Modules: [
        { Key: "", Dir: "." },
        { Key: "m", Source: "acme/dns/cloudflare", Dir },
      ],
    });

  test("reads the sample estate", async () => {
    const { modules, unread } = await readConfiguration(fixture("edge", "v5"));
    expect([...modules.values()].map(({ directory }) => directory)).toContain("modules/site");
    expect(unread).toEqual([]);
  });

  test("parses a directory once for all its calls", async () => {
    const { modules } = await read({
      "main.tf": call("a", "./m/a") + call("b", "./m/b/"),
      "m/a/main.tf": call("inner", "../b"),
      "m/b/main.tf": resource("x"),
    });
    expect(modules.get("module.b")).toMatchObject({ remote: false, resources: [{ file: "m/b/main.tf" }] });
    expect(modules.get("module.a.module.inner").resources).toBe(modules.get("module.b").resources);
  });

  test.each([".terraform", "data dir"])("finds a downloaded module and its children in %s", async (data) => {
    vi.stubEnv("TF_DATA_DIR", data === ".terraform" ? undefined : data);
    onTestFinished(() => vi.unstubAllEnvs());
    const { modules } = await read({
      "main.tf": call("m", "acme/dns/cloudflare"),
      [`${data}/modules/modules.json`]: manifest(`${data}/modules/m`),
      [`${data}/modules/m/main.tf`]: call("inner", "./inner"),
      [`${data}/modules/m/inner/main.tf`]: resource("x"),
    });
    expect(modules.get("module.m.module.inner")).toMatchObject({ remote: true, directory: `${data}/modules/m/inner` });
  });

  test("lists what it cannot read, and keeps no part of it", async () => {
    const { modules, unread } = await read({
      "main.tf":
        call("remote", "git::https://hunter2@example.com/m") +
        call("gone", "./gone") +
        call("bad", "./bad") +
        call("loop", "./loop"),
      ".terraform/modules/modules.json": "{",
      "bad/a.tf": resource("fine"),
      "bad/b.tf": "}",
      "loop/main.tf": call("back", "../"),
    });
    expect([...modules.keys()]).toEqual(["", "module.loop"]);
    expect(unread).toEqual([
      { module: "module.remote", reason: "It is not installed; `terraform init` downloads it." },
      { module: "module.gone", reason: "gone does not exist." },
      { module: "module.bad", reason: "bad/b.tf has a syntax error on line 1." },
      { module: "module.loop.module.back", reason: "It calls itself, directly or through other modules." },
    ]);
  });
});
