// `tfmend fix` runs this rewrite on each `cloudflare_page_rule` (`rewrite: page-rule` in its playbook). In the code, a
// value has a `literal` only if it is a constant, and `elements` only if it is a list that is written out.
import {
  argument,
  type Body,
  changeBlocksAt,
  type Rewrite,
  type RewriteContext,
  valueIn,
} from "../../block-model/body.js";
import {
  type ArgumentValue,
  asOperand,
  constantValue,
  emptyIfNull,
  expressionValue,
  hclIsTrue,
  nullIfEmpty,
} from "../../block-model/value.js";

const ALL_PARAMETERS = constantValue(["*"]);
const NOT_SET = constantValue(null);

/** True or false if the answer is known from the text, and otherwise an HCL condition. */
type Test = boolean | string;

/**
 * Rewrites the query string of a page rule's cache key. v5 has no `ignore`. In v4, `ignore = true` meant
 * `exclude = ["*"]`, and a query string with neither list meant `include = ["*"]`.
 *
 *   query_string { ignore = true }        ->  query_string = { exclude = ["*"] }
 *   query_string { include = var.names }  ->  query_string = { include = length(var.names) == 0 ? ["*"] : var.names }
 */
export const pageRule: Rewrite = (body, { addNote }) => {
  const convert = (queryString: Body): Body => convertQueryString(queryString, addNote);
  return [{ body: changeBlocksAt(body, "actions.cache_key_fields.query_string", convert) }];
};

function convertQueryString(queryString: Body, addNote: RewriteContext["addNote"]): Body {
  const ignore = valueIn(queryString, "ignore") ?? constantValue(false);
  const include = valueIn(queryString, "include") ?? constantValue([]);
  const exclude = valueIn(queryString, "exclude") ?? constantValue([]);
  // `isEmptyList` returns HCL for a list that is an expression, so only `true` means that the list is certainly empty.
  const mayListParameters = isEmptyList(include) !== true || isEmptyList(exclude) !== true;
  if (ignore.literal !== false && mayListParameters)
    addNote("Where `query_string.ignore` is true, `include` and `exclude` are left out. v5 has it exclude everything.");

  const isIgnored: Test = ignore.literal === undefined ? hclIsTrue(ignore) : ignore.literal === true;
  const defaultInclude = choose(isEmptyList(exclude), ALL_PARAMETERS, NOT_SET);
  const includeUnlessIgnored = choose(isEmptyList(include), defaultInclude, include);
  const lists = [
    argument("exclude", choose(isIgnored, ALL_PARAMETERS, nullIfEmpty(exclude))),
    argument("include", choose(isIgnored, NOT_SET, includeUnlessIgnored)),
  ];
  // A list that is always null is not written at all.
  return lists.filter(({ value }) => value.literal !== null);
}

function isEmptyList(list: ArgumentValue): Test {
  return list.elements ? list.elements.length === 0 : `length(${emptyIfNull(list).hcl}) == 0`;
}

/** Returns one of two values if the test's answer is known, and otherwise `TEST ? A : B`. */
function choose(test: Test, whenTrue: ArgumentValue, whenFalse: ArgumentValue): ArgumentValue {
  if (typeof test === "boolean") return test ? whenTrue : whenFalse;
  return expressionValue(`${test} ? ${asOperand(whenTrue)} : ${asOperand(whenFalse)}`, true);
}
