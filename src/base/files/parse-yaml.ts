import { type Document, isNode, LineCounter, parseDocument } from "yaml";
import type * as z from "zod";
import { UserError } from "../user-error.js";

interface YamlFile {
  name: string;
  help: string;
  /** Read every scalar as text, so that an unquoted ID keeps its leading zeros. */
  scalarsAsText?: boolean;
}

/** Parses and validates a YAML file. An error lists each fault with its line. */
export function parseYaml<Value>(text: string, schema: z.ZodType<Value>, file: YamlFile): Value {
  const lineCounter = new LineCounter();
  const options = file.scalarsAsText ? { schema: "failsafe", customTags: ["null" as const] } : {};
  const document = parseDocument(text, {
    ...options,
    lineCounter,
    merge: true,
    prettyErrors: false,
    logLevel: "error",
  });
  const fail = (faults: readonly string[]): UserError =>
    new UserError("invalid-yaml", [`${file.name} is not valid:`, ...faults.slice(0, 10)].join("\n  "), {
      help: file.help,
    });
  const line = (offset: number): string => `line ${lineCounter.linePos(offset).line}`;

  const [syntax] = document.errors;
  if (syntax) throw fail([`${line(syntax.pos[0])}: ${syntax.message}`]);
  let value: unknown;
  try {
    value = document.toJS();
  } catch (error) {
    throw fail([error instanceof Error ? error.message : "an alias cannot be resolved"]);
  }
  const result = schema.safeParse(value ?? {});
  if (result.success) return result.data;
  throw fail(
    result.error.issues.map((issue) => {
      const place = issue.code === "unrecognized_keys" ? [...issue.path, ...issue.keys.slice(0, 1)] : issue.path;
      const message = issue.code === "invalid_key" ? (issue.issues[0]?.message ?? issue.message) : issue.message;
      return [line(offsetOf(document, place)), issue.path.map(String).join("."), message].filter(Boolean).join(": ");
    }),
  );
}

function offsetOf(document: Document, path: readonly PropertyKey[]): number {
  const node = document.getIn(path, true);
  if (isNode(node) && node.range) return node.range[0];
  return path.length ? offsetOf(document, path.slice(0, -1)) : 0;
}
