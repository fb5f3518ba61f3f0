import { holdsValue, isObject, isWithin, type Json, type Path, valueAt } from "../../base/json.js";
import { TypeFacts } from "../../type-facts/type-facts.js";
import { mergePatch } from "./merge.js";
import type { Write } from "./recorder.js";

/** Where a request goes, which is all that its form depends on. */
type Target = Pick<Write, "path" | "isUpload">;

/** The live object and what a write would leave of it, both under the schema's names and without what only the API sets. */
export function beforeAndAfter(write: Write, live: Json, body: Json, facts: TypeFacts): { before: Json; after: Json } {
  const [old, sent] = [wrapped(write, live, facts), wrapped(write, body, facts)];
  const before = inSchemaForm(write, old, facts);
  const after = inSchemaForm(write, write.method === "PATCH" ? mergePatch(old, sent) : sent, facts);
  return { before, after: spellOutReferences(after, before, facts) };
}

/** A request's body, or a reply, under the schema's names. */
export function asAttributes(write: Target, body: Json, facts: TypeFacts): Json {
  return inSchemaForm(write, wrapped(write, body, facts), facts);
}

function inSchemaForm({ isUpload }: Target, object: Json, facts: TypeFacts): Json {
  const { apiForm = "" } = facts.entry;
  const attributes = toAttributes(facts.playbook.pack.logic.apiForm[apiForm]?.(object) ?? object, [], facts);
  if (!isObject(attributes)) return attributes;
  // The request's path says these instead of its body. An upload holds one of them, such as a script's content, where the plan has it.
  const isInPath = (name: string): boolean =>
    Object.hasOwn(facts.playbook.pack.scopes, name) ||
    (isWithin(name, facts.requests?.notSent) && !(isUpload && holdsValue(facts.change.after[name])));
  return Object.fromEntries(Object.entries(attributes).filter(([name]) => !isInPath(name)));
}

function wrapped({ path }: Target, value: Json, facts: TypeFacts): Json {
  return Array.isArray(value) ? { [listName(path, facts)]: value } : value;
}

/** A body that is a bare list stands for one attribute: the one that the path names, or else the type's only list. */
function listName(apiPath: string, facts: TypeFacts): string {
  const last = apiPath.slice(apiPath.lastIndexOf("/") + 1);
  const lists = Object.entries(facts.schema?.attributes ?? {})
    .filter(([name, shape]) => typeof shape === "object" && "list" in shape && !facts.isReadOnly([name]))
    .map(([name]) => name);
  const [only = last, second] = lists;
  return second === undefined ? only : last;
}

function toAttributes(value: Json, path: Path, facts: TypeFacts): Json {
  if (Array.isArray(value)) return value.map((item, index) => toAttributes(item, [...path, index], facts));
  if (!isObject(value)) return value;
  const members = Object.entries(value)
    .map(([field, item]) => [attributeFor(field, path, facts), item] as const)
    .filter(([name]) => !facts.isReadOnly([...path, name]) || isRepeated([...path, name], facts));
  return Object.fromEntries(members.map(([name, item]) => [name, toAttributes(item, [...path, name], facts)]));
}

function attributeFor(field: string, parent: Path, facts: TypeFacts): string {
  const renamed = Object.entries(facts.requests?.fields ?? {}).filter(([, apiName]) => apiName === field);
  const names = renamed.map(([pattern]) => ({ pattern, name: pattern.slice(pattern.lastIndexOf(".") + 1) }));
  return names.find(({ pattern, name }) => facts.locate([...parent, name]).pattern === pattern)?.name ?? field;
}

/** Where the API works out an attribute from this one, it takes both to tell that nothing is lost. */
function isRepeated(path: Path, facts: TypeFacts): boolean {
  const { pattern } = facts.locate(path);
  return (facts.entry.assigned ?? []).some(
    (assigned) =>
      typeof assigned === "object" &&
      path.length > 1 &&
      assigned.repeats?.some((name) => assigned.attribute.replace(/\w+$/, name) === pattern),
  );
}

/** An element that a request names by its ID stands for the live one, apart from what the request says besides. */
function spellOutReferences(after: Json, before: Json, { entry: typePlaybook }: TypeFacts): Json {
  if (!isObject(after)) return after;
  const spelled = { ...after };
  for (const name of typePlaybook.byReference ?? []) {
    const [elements, known] = [after[name], valueAt(before, [name])];
    if (!Array.isArray(elements) || !Array.isArray(known)) continue;
    spelled[name] = elements.map((element) => {
      const reference = typeof element === "string" ? { id: element } : element;
      const id = valueAt(reference, ["id"]);
      const twin = known.find((other) => holdsValue(id) && valueAt(other, ["id"]) === id);
      return twin === undefined ? reference : mergePatch(twin, withoutNulls(reference));
    });
  }
  return spelled;
}

function withoutNulls(value: Json): Json {
  return isObject(value) ? Object.fromEntries(Object.entries(value).filter(([, item]) => item !== null)) : value;
}
