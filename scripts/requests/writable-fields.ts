import { isWithinPatterns } from "../../src/base/json.js";
import type { TypeRequests } from "../../src/provider/catalog.js";
import type { TypeSchema } from "../../src/provider/schema.js";
import { shapeOfPattern } from "../../src/provider/shape.js";
import type { Field } from "./provider-source.js";
import { BARE_LIST } from "./sdk-fields.js";
import type { Operation } from "./sdk-source.js";

/** Which fields an update cannot write, and which it can although the provider has no attribute for them. */
export function writableFields(
  operation: Operation,
  fields: readonly Field[],
  schema: TypeSchema,
): Pick<TypeRequests, "replyOnly" | "unmanaged"> {
  const isKnown = (pattern: string): boolean => shapeOfPattern(schema.attributes, pattern) !== undefined;
  // An upload carries its settings in a part of this name.
  const unwrapped = (pattern: string): string => (isKnown("metadata") ? pattern : pattern.replace(/^metadata\./, ""));
  const list = operation.sent.some((pattern) => pattern.startsWith(BARE_LIST)) ? onlyList(schema) : undefined;
  const listed = (patterns: readonly string[]): readonly string[] =>
    list === undefined || patterns.includes(list)
      ? patterns
      : [list, ...patterns.map((pattern) => `${list}.${pattern.replace(BARE_LIST, "")}`)];
  const sent = listed(operation.sent).map((pattern) => inSchemaNames(unwrapped(pattern), fields));
  const received = listed(operation.received).map((pattern) => inSchemaNames(pattern, fields));

  // Where nothing is known of what a request holds inside some object, nothing in there is known to be beyond it.
  const described = new Set(sent.map(parentOf));
  const unsent = received.filter((pattern) => described.has(parentOf(pattern)) && !sent.includes(pattern));
  const isNews = (pattern: string): boolean =>
    !isWithinPatterns(pattern, schema.readOnly) && (!isKnown(pattern) || parentOf(pattern) === "");
  const isInsideKnown = (pattern: string): boolean => parentOf(pattern) === "" || isKnown(parentOf(pattern));
  return {
    replyOnly: [...new Set(unsent.filter(isNews))].sort(),
    unmanaged: [...new Set(sent.filter((pattern) => !isKnown(pattern) && isInsideKnown(pattern)))].sort(),
  };
}

function onlyList({ attributes, readOnly }: TypeSchema): string | undefined {
  const isList = (name: string): boolean => typeof attributes[name] === "object" && "list" in attributes[name];
  return Object.keys(attributes).find((name) => isList(name) && !readOnly.includes(name));
}

function parentOf(pattern: string): string {
  return pattern.slice(0, Math.max(pattern.lastIndexOf("."), 0));
}

function inSchemaNames(apiPattern: string, fields: readonly Field[]): string {
  const own = fields.find((field) => field.apiName !== undefined && field.apiPattern === apiPattern);
  if (own || parentOf(apiPattern) === "") return own?.pattern ?? apiPattern;
  return inSchemaNames(parentOf(apiPattern), fields) + apiPattern.slice(parentOf(apiPattern).length);
}
