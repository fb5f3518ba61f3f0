// Reads a configuration file in Terraform's JSON syntax, such as main.tf.json, into the same summaries of blocks as a
// .tf file. Each summary has its line for reports, so this file has a small JSON parser of its own.
import { MAX_JSON_DEPTH } from "../base/files/extract-json.js";
import { type BlockSummary, invalidConfiguration } from "./block-summary.js";

/**
 * A JSON value with its line. `JSON.parse` cannot be used, because it loses the lines, and keeps only the last of
 * several equal keys, which HCL's JSON syntax allows.
 */
type JsonNode =
  | { kind: "object"; line: number; members: JsonMember[] }
  | { kind: "list"; line: number; items: JsonNode[] }
  | { kind: "scalar"; line: number; text: string };

interface JsonMember {
  name: string;
  line: number;
  value: JsonNode;
}

/** The types of block that tfmend reads, and how many labels each has. */
const LABEL_COUNTS: ReadonlyMap<string, number> = new Map(
  Object.entries({ resource: 2, module: 1, provider: 1, moved: 0, removed: 0, import: 0, locals: 0 }),
);
/**
 * Matches one JSON token: a string, a number or word such as `null`, or one other character, such as `{` or a line
 * break.
 */
const TOKEN = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"|[\w.+-]+|[^ \t]/g;

/**
 * Reads the top-level blocks that tfmend needs from a .tf.json file.
 *
 *   { "resource": { "a": { "b": { "count": 2 } } } }
 *   ->
 *   [{ type: "resource", labels: ["a", "b"], attributes: Map { "count" => "2" }, ... }]
 */
export function parseHclJson(text: string, file: string): BlockSummary[] {
  // Each label is one more level of nested object. At any level, a list holds several blocks.
  const toBlocks = (
    type: string,
    { value, line }: JsonMember,
    labels: string[],
    labelCount: number,
  ): BlockSummary[] => {
    if (value.kind === "list") {
      return value.items.flatMap((item) =>
        toBlocks(type, { name: type, value: item, line: item.line }, labels, labelCount),
      );
    }
    if (value.kind === "scalar") {
      if (value.text === "null") return [];
      throw invalidConfiguration({ file, line }, `a ${type} block that is not an object`);
    }
    const { members } = value;
    if (labels.length < labelCount) {
      // In Terraform's JSON syntax, the key "//" holds a comment.
      const withoutComments = members.filter(({ name }) => name !== "//");
      return withoutComments.flatMap((member) => toBlocks(type, member, [...labels, member.name], labelCount));
    }
    const attributes = new Map(members.map(({ name, value }) => [name, value.kind === "scalar" ? value.text : ""]));
    // The only nested block that tfmend reads is `lifecycle { destroy = false }` in a `removed` block.
    const lifecycles = type === "removed" ? members.filter(({ name }) => name === "lifecycle") : [];
    const blocks = lifecycles.flatMap((member) => toBlocks(member.name, member, [], 0));
    return [{ type, labels, attributes, blocks, file, line }];
  };

  const root = parseJsonWithLines(text, file);
  // The file is one object, or a list of objects that are read in turn.
  const bodies = root.kind === "list" ? root.items : [root];
  return bodies.flatMap((body) => {
    if (body.kind !== "object") throw invalidConfiguration({ file, line: body.line }, "a value that is not an object");
    return body.members.flatMap((member) => {
      const labelCount = LABEL_COUNTS.get(member.name);
      return labelCount === undefined ? [] : toBlocks(member.name, member, [], labelCount);
    });
  });
}

function parseJsonWithLines(text: string, file: string): JsonNode {
  const tokens = text.matchAll(TOKEN);
  let line = 1;
  // The next token to read. It is "" at the end of the text.
  let token = "";
  const syntaxError = (): Error => invalidConfiguration({ file, line });
  const advance = (): void => {
    while ((token = tokens.next().value?.[0] ?? "") === "\n") line++;
  };
  // Skips the next token if it is the expected one, and returns whether it was.
  const accept = (expected: string): boolean => {
    const isExpected = token === expected;
    if (isExpected) advance();
    return isExpected;
  };
  const readScalar = (): string => {
    let value: unknown;
    try {
      value = JSON.parse(token);
    } catch {
      throw syntaxError();
    }
    advance();
    return String(value);
  };
  const readUntil = <Item>(closingBracket: string, readItem: () => Item): Item[] => {
    const items: Item[] = [];
    while (!accept(closingBracket)) {
      if (items.length > 0 && !accept(",")) throw syntaxError();
      items.push(readItem());
    }
    return items;
  };
  const readMember = (depth: number): JsonMember => {
    const startLine = line;
    if (!token.startsWith('"')) throw syntaxError();
    const name = readScalar();
    if (!accept(":")) throw syntaxError();
    return { name, line: startLine, value: readValue(depth) };
  };
  const readValue = (depth: number): JsonNode => {
    if (depth > MAX_JSON_DEPTH)
      throw invalidConfiguration({ file, line }, `more than ${MAX_JSON_DEPTH} levels of nesting`);
    const startLine = line;
    if (accept("{")) return { kind: "object", line: startLine, members: readUntil("}", () => readMember(depth + 1)) };
    if (accept("[")) return { kind: "list", line: startLine, items: readUntil("]", () => readValue(depth + 1)) };
    return { kind: "scalar", line: startLine, text: readScalar() };
  };

  advance();
  const root = readValue(0);
  // Nothing may follow the value.
  if (!accept("")) throw syntaxError();
  return root;
}
