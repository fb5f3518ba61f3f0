// `tfmend guard` judges a shell command without running it. This file expands the command's variables, quotes and
// substitutions as bash would, but to every result that is possible. If `c` has been set to "plan" in one place and to
// "apply" in another, `terraform $c` expands to `terraform plan` and to `terraform apply`. Text that is known only when
// the command runs becomes the placeholder UNKNOWN.
import type { Assignment, ParameterExpansionPart, SyntaxNode, Word, WordPart } from "unbash";
import { UNKNOWN } from "../words.js";

/** Marks the boundary between two words in expanded text. Like UNKNOWN, it is a private-use character. */
const WORD_BREAK = "\uE001";
/** Marks an empty word that is kept because it was quoted, such as the `""` in `sudo -p "" terraform apply`. */
const EMPTY_QUOTES = "\uE002";
/** If a variable or a part of a command would take the number of possible results past this, it counts as UNKNOWN. */
const MAX_EXPANSIONS = 256;

export interface ExpansionContext {
  /** Every value that each variable has been given. None is overwritten, because it is not known which branches run. */
  readonly variables: Map<string, readonly string[]>;
  /** The values of `$1`, `$2` and so on, or undefined if they are not known. */
  positional: readonly string[] | undefined;
  /**
   * Records the programs that would start inside a node, such as `$(terraform apply)`, and returns what they print. A
   * `cd` among them has no effect afterwards.
   */
  readonly traceSubshell: (node: SyntaxNode) => string;
}

/** Returns every list of arguments that some words can expand to. */
export function expandWords(words: readonly (Word | Assignment)[], context: ExpansionContext): string[][] {
  const valuesOfEachWord = words.map((word) => {
    if (word.type === "Word") return expandWord(word, context, false);
    // An argument can be an assignment, as in `export NAME=value`.
    return recordAssignment(word, context).map((value) => `${word.name}=${value}`);
  });
  return allCombinations(valuesOfEachWord, WORD_BREAK).map(splitIntoWords);
}

function splitIntoWords(expansion: string): string[] {
  return expansion
    .split(WORD_BREAK)
    .filter(Boolean)
    .map((word) => word.replaceAll(EMPTY_QUOTES, ""));
}

/**
 * Expands text that is not split into words, such as a heredoc. Returns UNKNOWN if more than one result is possible.
 */
export function expandText(
  parts: readonly WordPart[] | undefined,
  plainText: string,
  context: ExpansionContext,
): string {
  const [text = "", secondText] = parts ? expandParts(parts, context, true) : [plainText];
  if (secondText !== undefined) return UNKNOWN;
  return text.replaceAll(WORD_BREAK, " ").replaceAll(EMPTY_QUOTES, "");
}

/**
 * Records an assignment such as `c=apply` or `cmd+=(rm a.b)`, and returns the values that it can assign. An array is
 * kept as one text, with WORD_BREAK between its elements. An assignment to one index makes UNKNOWN a possible value.
 */
export function recordAssignment(
  { name, value, append, index }: Assignment,
  context: ExpansionContext,
): readonly string[] {
  // An index can run a command too, as in `list[$(terraform apply)]=x`.
  if (index) context.traceSubshell(index);
  const isArray = value.type !== "Word";
  // bash splits the elements of an array into words, but treats a single value as if it were quoted.
  const elements = isArray
    ? value.elements.map((word) => expandWord(word, context, false))
    : [expandWord(value, context, true)];
  const appendedTo = append ? [context.variables.get(name) ?? [UNKNOWN]] : [];
  const separator = isArray ? WORD_BREAK : "";
  const values = index ? [UNKNOWN] : allCombinations([...appendedTo, ...elements], separator);
  addVariableValues(context, name, values);
  return values;
}

/** Adds to the values that a variable can have. */
export function addVariableValues({ variables }: ExpansionContext, name: string, values: readonly string[]): void {
  const allValues = [...new Set([...(variables.get(name) ?? []), ...values])];
  variables.set(name, allValues.length > MAX_EXPANSIONS ? [UNKNOWN] : allValues);
}

/** Returns every text that one word can expand to. If `isQuoted`, a variable's value is not split at white space. */
function expandWord(word: Word, context: ExpansionContext, isQuoted: boolean): readonly string[] {
  return word.parts ? expandParts(word.parts, context, isQuoted) : [word.value || EMPTY_QUOTES];
}

/**
 * Expands the parts of one word, such as the two of `"terra"form`, and returns every text that they can form together.
 */
function expandParts(parts: readonly WordPart[], context: ExpansionContext, isQuoted: boolean): string[] {
  const valuesOfEachPart = parts.map((part) => expandPart(part, context, isQuoted));
  return allCombinations(valuesOfEachPart, "");
}

function expandPart(part: WordPart, context: ExpansionContext, isQuoted: boolean): readonly string[] {
  // Outside quotes, bash splits a value at white space: `cmd="terraform apply"; $cmd` runs terraform.
  const splitUnlessQuoted = (values: readonly string[]): readonly string[] =>
    isQuoted ? values : values.map((value) => value.replaceAll(EMPTY_QUOTES, "").replace(/\s+/g, WORD_BREAK));
  switch (part.type) {
    case "Literal":
      return [part.value];
    case "SingleQuoted":
    case "AnsiCQuoted":
      return [part.value || EMPTY_QUOTES];
    case "DoubleQuoted":
    case "LocaleString": {
      // "$@" and "${list[@]}" expand to no word at all if they are empty. Any other empty quotes are an empty word.
      const ifEmpty = part.text.includes("@") ? "" : EMPTY_QUOTES;
      return expandParts(part.parts, context, true).map((text) => text || ifEmpty);
    }
    // A glob stays as it is written, and is not matched against files.
    case "Glob":
      context.traceSubshell(part);
      return [part.text];
    case "SimpleExpansion":
      return splitUnlessQuoted(valuesOfVariable(part.text.slice(1), context));
    case "ParameterExpansion":
      return splitUnlessQuoted(expandParameter(part, context));
    case "CommandExpansion":
      return splitUnlessQuoted([context.traceSubshell(part).trimEnd()]);
    default:
      // The value is not worked out, but commands inside are still traced: `echo $((1 + $(terraform apply)))`.
      context.traceSubshell(part);
      return [UNKNOWN];
  }
}

/** Expands `${name}`, `${cmd[@]}`, and forms with a default such as `${TF:-terraform}`. Any other form is UNKNOWN. */
function expandParameter(part: ParameterExpansionPart, context: ExpansionContext): readonly string[] {
  const { parameter, prefix, index, operation } = part;
  const isWholeVariable = !prefix && (!index || index.text === "@" || index.text === "*");
  if (isWholeVariable && !operation) return valuesOfVariable(parameter, context);
  if (isWholeVariable && operation?.type === "Default") {
    const defaults = expandWord(operation.operand, context, true);
    const values = valuesOfVariable(parameter, context);
    // In `${name:?text}`, the text is an error message and not a value.
    return operation.operator.endsWith("?") ? values : [...values, ...defaults];
  }
  context.traceSubshell(part);
  return [UNKNOWN];
}

/** Returns every value that a variable can have. A variable that the command line does not set is UNKNOWN. */
function valuesOfVariable(name: string, { variables, positional }: ExpansionContext): readonly string[] {
  if (positional && name === "@") return [positional.map((word) => word || EMPTY_QUOTES).join(WORD_BREAK)];
  if (positional && name === "*") return [positional.join(" ")];
  if (positional && /^[1-9]\d*$/.test(name)) return [positional[Number(name) - 1] ?? ""];
  return variables.get(name) ?? [UNKNOWN];
}

/** Joins one value from each list, in every possible way: `[["a", "b"], ["c"]]` with "-" becomes `["a-c", "b-c"]`. */
function allCombinations(valueLists: readonly (readonly string[])[], separator: string): string[] {
  let combinations = [""];
  for (const [index, values] of valueLists.entries()) {
    const usedValues = combinations.length * values.length > MAX_EXPANSIONS ? [UNKNOWN] : values;
    combinations = combinations.flatMap((start) =>
      usedValues.map((value) => (index === 0 ? value : start + separator + value)),
    );
  }
  return combinations;
}
