// Some arguments count only for one kind of object, as `cors_headers` does for a self-hosted application.
import { textOf } from "../../base/json.js";
import { listed } from "../../base/text/words.js";
import { type BodyPart, isArgument, onlyWhere } from "../../block-model/body.js";
import { isWord, uncast, type Value, withDefault } from "../../block-model/value.js";
import { hclValue } from "../../hcl/write-hcl.js";
import type { ArgumentRule } from "../../playbook-schema/argument-rule-schema.js";

interface Limit {
  /** False where the argument never counts. */
  readonly condition: string | false;
  /** As in "unless `type` is saas". */
  readonly why: string;
}

/** Undefined where the argument always counts. */
export function limitByKind({ onlyFor, notFor }: ArgumentRule, valueOf: (name: string) => Value): Limit | undefined {
  const [[name, words] = []] = Object.entries(onlyFor ?? notFor ?? {});
  if (name === undefined || words === undefined) return undefined;
  const kind = valueOf(name);
  const isWanted = onlyFor !== undefined;
  const why = `${isWanted ? "unless" : "where"} \`${name}\` is ${listed(words, "or")}`;
  if (kind.literal === undefined) return { condition: test(kind, words, isWanted), why };
  return words.includes(textOf(kind.literal)) === isWanted ? undefined : { condition: false, why };
}

function test(kind: Value, words: readonly string[], isWanted: boolean): string {
  const [only = "", second] = words;
  if (second === undefined) return isWord(kind, only, isWanted ? "==" : "!=");
  return `${isWanted ? "" : "!"}contains(${hclValue([...words])}, ${uncast(kind.mayBeNull ? withDefault(kind, "") : kind)})`;
}

export function limited(part: BodyPart, limit: Limit | undefined): BodyPart {
  const condition = limit?.condition;
  if (!condition) return part;
  if (!isArgument(part)) return { ...part, repetitions: [{ condition }, ...(part.repetitions ?? [])] };
  return part.value.literal === null ? part : { ...part, value: onlyWhere(part.value, condition) };
}
