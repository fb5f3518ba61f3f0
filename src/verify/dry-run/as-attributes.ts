// `verify` compares the provider's requests with the API's replies. What it knows of a value, such as its default, is
// kept by attribute in `TypeFacts`. So this file turns the JSON of a request or a reply into the provider's attributes.
// Fields get the schema's names, and what only the API sets or what goes into the request's URL is left out:
//
//   { "id": "a1", "zone_id": "z1", "ttl": 1, "modified_on": "..." }  ->  { ttl: 1 }
import { hasNonZeroValue, isObject, isWithinPatterns, type Json, type Path, valueAt } from "../../base/json.js";
import { TypeFacts } from "../../type-facts/type-facts.js";
import { mergePatch } from "./predict-write.js";
import type { RecordedWrite } from "./recorder.js";

/** The parts of a write request on which the form of its body depends. `path` is the path of its URL. */
type Endpoint = Pick<RecordedWrite, "path" | "isUpload">;

/** The live object, and what a write would leave of it. Both are in the form of attributes. */
export interface WriteEffect {
  readonly before: Json;
  readonly after: Json;
}

/** Returns what a write does to a live object. A PATCH merges into the object, and any other method replaces it. */
export function beforeAndAfterWrite(write: RecordedWrite, live: Json, body: Json, facts: TypeFacts): WriteEffect {
  const liveObject = wrapBareList(write, live, facts);
  const sentObject = wrapBareList(write, body, facts);
  const writtenObject = write.method === "PATCH" ? mergePatch(liveObject, sentObject) : sentObject;
  const before = toSchemaForm(write, liveObject, facts);
  const after = toSchemaForm(write, writtenObject, facts);
  return { before, after: expandReferences(after, before, facts) };
}

/** Returns a request's body, or a reply, in the form of attributes. */
export function asAttributes(endpoint: Endpoint, body: Json, facts: TypeFacts): Json {
  return toSchemaForm(endpoint, wrapBareList(endpoint, body, facts), facts);
}

function toSchemaForm({ isUpload }: Endpoint, object: Json, facts: TypeFacts): Json {
  const { pack } = facts.playbook;
  // If the API's structure differs from the schema's, as for a page rule, the type's playbook names a function that
  // converts it.
  const { apiForm = "" } = facts.typePlaybook;
  const restructured = pack.logic.apiForm[apiForm]?.(object) ?? object;
  const attributes = renameAndFilterFields(restructured, [], facts);
  if (!isObject(attributes)) return attributes;

  const isOutsideBody = (name: string): boolean => {
    // The scopes are `zone_id` and `account_id`, which go into the URL.
    if (Object.hasOwn(pack.scopes, name)) return true;
    // `notSent` lists the attributes that no JSON body has. An upload of files does carry one, such as a script's
    // content, if the Terraform plan sets it.
    const isUploaded = isUpload && hasNonZeroValue(facts.change.after[name]);
    return isWithinPatterns(name, facts.requests?.notSent) && !isUploaded;
  };
  return Object.fromEntries(Object.entries(attributes).filter(([name]) => !isOutsideBody(name)));
}

/**
 * A body that is a bare list is the value of one attribute. For a cron trigger, `[...]` becomes `{ schedules: [...] }`.
 */
function wrapBareList({ path }: Endpoint, value: Json, facts: TypeFacts): Json {
  return Array.isArray(value) ? { [attributeForBareList(path, facts)]: value } : value;
}

/** Returns the type's only settable list. If it has none or several, it returns the last part of the API's path. */
function attributeForBareList(apiPath: string, facts: TypeFacts): string {
  const [firstList, secondList] = Object.entries(facts.schema?.attributes ?? {})
    .filter(([name, shape]) => typeof shape === "object" && "list" in shape && !facts.isReadOnly([name]))
    .map(([name]) => name);
  if (firstList !== undefined && secondList === undefined) return firstList;
  return apiPath.slice(apiPath.lastIndexOf("/") + 1);
}

/** Gives each field its attribute's name, and leaves out the read-only ones, at any depth. */
function renameAndFilterFields(value: Json, path: Path, facts: TypeFacts): Json {
  if (Array.isArray(value)) return value.map((item, index) => renameAndFilterFields(item, [...path, index], facts));
  if (!isObject(value)) return value;
  const kept = Object.entries(value)
    .map(([field, item]) => [attributeForField(field, path, facts), item] as const)
    .filter(([name]) => !facts.isReadOnly([...path, name]) || isRepeatedBySibling([...path, name], facts));
  return Object.fromEntries(kept.map(([name, item]) => [name, renameAndFilterFields(item, [...path, name], facts)]));
}

/**
 * Returns the attribute's name for a field of the API. The two are the same unless `requests.fields` says otherwise, as
 * it does for `requireSignedURLs`, whose attribute is `require_signed_urls`.
 */
function attributeForField(field: string, parentPath: Path, facts: TypeFacts): string {
  for (const [pattern, apiName] of Object.entries(facts.requests?.fields ?? {})) {
    if (apiName !== field) continue;
    const name = pattern.slice(pattern.lastIndexOf(".") + 1);
    // A pattern is a path without list indexes. The rename holds only at that place in the object.
    if (facts.locate([...parentPath, name]).pattern === pattern) return name;
  }
  return field;
}

/**
 * Returns whether the API copies this nested value into a sibling, as it copies `rules.id` into `rules.ref`. The value
 * is then kept although it is read-only: only by comparing the two can one tell that a `ref` is not the user's own.
 */
function isRepeatedBySibling(path: Path, facts: TypeFacts): boolean {
  if (path.length <= 1) return false;
  const { pattern } = facts.locate(path);
  return (facts.typePlaybook.assigned ?? []).some((rule) => {
    if (typeof rule === "string") return false;
    // For the playbook's `{ attribute: rules.ref, repeats: [id] }`, this is `["rules.id"]`.
    const repeatedPatterns = (rule.repeats ?? []).map((name) => rule.attribute.replace(/\w+$/, name));
    return repeatedPatterns.includes(pattern);
  });
}

/**
 * In a list that the playbook names in `byReference`, a request may name an element by its ID alone. That means the
 * live element, with whatever else the request says of it.
 *
 *   policies: ["p1"]
 *   ->
 *   policies: [{ id: "p1", ...the live policy's other fields }]
 */
function expandReferences(after: Json, before: Json, facts: TypeFacts): Json {
  if (!isObject(after)) return after;
  const expanded = { ...after };
  for (const name of facts.typePlaybook.byReference ?? []) {
    const sentElements = after[name];
    const liveElements = valueAt(before, [name]);
    if (!Array.isArray(sentElements) || !Array.isArray(liveElements)) continue;
    expanded[name] = sentElements.map((element) => {
      const reference = typeof element === "string" ? { id: element } : element;
      const id = valueAt(reference, ["id"]);
      const liveElement = liveElements.find((candidate) => hasNonZeroValue(id) && valueAt(candidate, ["id"]) === id);
      return liveElement === undefined ? reference : mergePatch(liveElement, withoutNulls(reference));
    });
  }
  return expanded;
}

function withoutNulls(value: Json): Json {
  return isObject(value) ? Object.fromEntries(Object.entries(value).filter(([, item]) => item !== null)) : value;
}
