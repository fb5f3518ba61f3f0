// Reads the YAML files that a user writes, such as tfmend.yaml, and reports each mistake with its line:
//
//   tfmend.yaml is not valid:
//     line 4: environments.prod.after: there is no environment test
import { type Document, isNode, LineCounter, parseDocument } from "yaml";
import type * as z from "zod";
import { UserError } from "../user-error.js";

interface ParseYamlOptions {
  /** The file's name, for messages. */
  name: string;
  /** What to tell the user to do if the file is not valid. */
  help: string;
  /** Reads every scalar as a string, so that an unquoted ID such as `012345678901` keeps its leading zero. */
  scalarsAsText?: boolean;
}

/** Parses YAML and validates it against a schema. Throws a `UserError` that lists up to ten problems. */
export function parseYaml<Value>(text: string, schema: z.ZodType<Value>, options: ParseYamlOptions): Value {
  const lineCounter = new LineCounter();
  // YAML's `failsafe` schema has only strings. The extra tag keeps `null` and an empty value as null.
  const scalarOptions = options.scalarsAsText ? { schema: "failsafe", customTags: ["null" as const] } : {};
  const document = parseDocument(text, {
    ...scalarOptions,
    lineCounter,
    merge: true,
    prettyErrors: false,
    logLevel: "error",
  });
  const fail = (problems: readonly string[]): UserError => {
    const message = [`${options.name} is not valid:`, ...problems.slice(0, 10)].join("\n  ");
    return new UserError("invalid-yaml", message, { help: options.help });
  };
  const lineAt = (offset: number): string => `line ${lineCounter.linePos(offset).line}`;
  const describeIssue = (issue: z.core.$ZodIssue): string => {
    // For an unknown key, the line is that of the key and not of the map around it.
    const path = issue.code === "unrecognized_keys" ? [...issue.path, ...issue.keys.slice(0, 1)] : issue.path;
    // For a key that is not valid, Zod's own message is general, and the nested issue says what is wrong.
    const message = issue.code === "invalid_key" ? (issue.issues[0]?.message ?? issue.message) : issue.message;
    return [lineAt(offsetOf(document, path)), issue.path.map(String).join("."), message].filter(Boolean).join(": ");
  };

  const [syntaxError] = document.errors;
  if (syntaxError) throw fail([`${lineAt(syntaxError.pos[0])}: ${syntaxError.message}`]);
  let value: unknown;
  try {
    value = document.toJS();
  } catch (error) {
    throw fail([error instanceof Error ? error.message : "an alias cannot be resolved"]);
  }
  // An empty file has the value null, and counts as a map with no keys.
  const result = schema.safeParse(value ?? {});
  if (result.success) return result.data;
  throw fail(result.error.issues.map(describeIssue));
}

/**
 * Returns the offset in the text of the value at a path. For a missing value, returns the offset of the nearest parent.
 */
function offsetOf(document: Document, path: readonly PropertyKey[]): number {
  const node = document.getIn(path, true);
  if (isNode(node) && node.range) return node.range[0];
  return path.length ? offsetOf(document, path.slice(0, -1)) : 0;
}
