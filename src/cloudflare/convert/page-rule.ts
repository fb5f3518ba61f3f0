import { argument, type Body, changedAt, type Rewrite, type RewriteContext, valueIn } from "../../block-model/body.js";
import { computed, constant, isTrue, nullIfEmpty, operand, orEmpty, type Value } from "../../block-model/value.js";

const EVERYTHING = constant(["*"]);
const NOTHING = constant(null);

export const pageRule: Rewrite = (body, { addNote }) => [
  { body: changedAt(body, "actions.cache_key_fields.query_string", (parts) => queryString(parts, addNote)) },
];

/** v4's `ignore` stands for `exclude = "*"`, and a query string with no list at all for `include = "*"`. */
function queryString(parts: Body, addNote: RewriteContext["addNote"]): Body {
  const ignore = valueIn(parts, "ignore") ?? constant(false);
  const include = valueIn(parts, "include") ?? constant([]);
  const exclude = valueIn(parts, "exclude") ?? constant([]);
  if (ignore.literal !== false && [include, exclude].some((list) => isEmpty(list) !== true))
    addNote("Where `query_string.ignore` is true, `include` and `exclude` are left out. v5 has it exclude everything.");

  const isIgnored = ignore.literal === undefined ? isTrue(ignore) : ignore.literal === true;
  const included = choose(isEmpty(include), choose(isEmpty(exclude), EVERYTHING, NOTHING), include);
  const lists = [
    argument("exclude", choose(isIgnored, EVERYTHING, nullIfEmpty(exclude))),
    argument("include", choose(isIgnored, NOTHING, included)),
  ];
  return lists.filter(({ value }) => value.literal !== null);
}

/** True or false where the text shows it, and otherwise the condition. */
function isEmpty(list: Value): boolean | string {
  return list.elements ? list.elements.length === 0 : `length(${orEmpty(list).hcl}) == 0`;
}

function choose(test: boolean | string, whenTrue: Value, whenFalse: Value): Value {
  if (typeof test === "boolean") return test ? whenTrue : whenFalse;
  return computed(`${test} ? ${operand(whenTrue)} : ${operand(whenFalse)}`, true);
}
