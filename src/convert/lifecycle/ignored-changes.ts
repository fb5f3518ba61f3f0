// `ignore_changes` must go on covering what it covered: no more, since Terraform would then pass over the user's edits,
// and no less, since it would write over what someone else manages.
import { isWithin } from "../../base/json.js";
import { isNested } from "../../block-model/body.js";
import { type Hop, nameOfStep } from "../../hcl/construct.js";
import { referencesInExpression } from "../../hcl/references.js";
import { stringOf } from "../../hcl/syntax.js";
import type { TypeSchema } from "../../provider/schema.js";
import type { OldBlock } from "../block/old-block.js";
import type { Rules } from "../block/rules.js";
import { followAttribute, type Followed } from "../references/follow-attribute.js";

/** One element of the list, such as `settings[0].ssl`. */
export interface Entry {
  readonly hcl: string;
  readonly steps: readonly Hop[];
  /** Its names, such as `settings.ssl`. */
  readonly pattern: string;
}

/** One of the resources that a block becomes. */
export interface Heir {
  readonly schema: TypeSchema | undefined;
  /** The old pattern that it stands for, where it is only a part of the block. */
  readonly source?: string | undefined;
  /** The attributes that hold that part. */
  readonly holding?: readonly string[];
}

/** What an entry becomes in one resource. It is not `isExact` where that covers less than the entry did. */
export interface Kept {
  readonly entries: readonly string[];
  readonly isExact: boolean;
}

export interface Ignoring {
  readonly old: OldBlock;
  readonly rules: Rules;
  /** False where the entries may have been converted already. */
  readonly isWhole: boolean;
  /** The whole list. */
  readonly all: readonly Entry[];
  /** The attributes to which other blocks have added items. */
  readonly joined: readonly string[];
}

const NOTHING: Kept = { entries: [], isExact: true };
const UNKEPT: Kept = { entries: [], isExact: false };

export function toEntry(written: string): Entry {
  const hcl = stringOf(written) ?? written;
  const steps = referencesInExpression(hcl)[0]?.steps ?? [];
  return { hcl, steps, pattern: steps.flatMap((step) => nameOfStep(step) ?? []).join(".") };
}

/** What an entry becomes in the resource that takes a part of the block. */
export function keptInPart(entry: Entry, heir: Heir, ignoring: Ignoring): Kept {
  const { source, holding = [] } = heir;
  if (source === undefined || entry.pattern in ignoring.rules.scopes) return keptIn(entry, heir, ignoring);
  if (isWithin(source, [entry.pattern])) return { entries: holding, isExact: true };
  return isWithin(entry.pattern, [source]) ? keptIn(entry, heir, ignoring) : NOTHING;
}

export function keptIn(entry: Entry, { schema }: Heir, ignoring: Ignoring): Kept {
  const { old, rules, isWhole, joined } = ignoring;
  const followed = followAttribute(entry.steps, {
    rules,
    before: isWhole ? old.shapes : undefined,
    now: schema?.attributes,
  });
  if (followed.kind === "lost") return followed.rule?.drop || !isWhole || !isSet(entry, old) ? NOTHING : UNKEPT;

  const rest = entry.hcl.slice(entry.steps[followed.length - 1]?.end ?? 0);
  const now = followed.hcl.slice(1) + rest;
  const [attribute = ""] = /^[\w-]+/.exec(now) ?? [];
  if (schema?.readOnly.includes(attribute)) return NOTHING;
  const isKeyOfMap = followed.rule?.isMap === true && entry.steps.length === followed.length + 1;
  if (isKeyOfMap) return { entries: [now], isExact: true };
  if (!now || (followed.kind === "reshaped" && rest)) return UNKEPT;
  if (joined.includes(attribute) || isShared(followed, ignoring)) return ownKeysOf(followed, old);
  return { entries: [now], isExact: true };
}

/** What the block does not set, and the new release lacks, can no longer change. */
function isSet({ steps: [first] }: Entry, old: OldBlock): boolean {
  return old.body.some(({ name }) => name === first?.text);
}

/** Whether another of the block's parts, which is not ignored, goes into the same attribute. */
function isShared({ pattern, rule }: Followed, { old, rules, all }: Ignoring): boolean {
  const [name = "", ...outer] = pattern.split(".").reverse();
  const prefix = pattern.slice(0, -name.length);
  const siblings = outer.reduceRight(
    (body, holder) => body.filter(isNested).flatMap((part) => (part.name === holder ? part.body : [])),
    old.body,
  );
  const ignored = all.map((entry) => entry.pattern);
  return siblings.some((other) => {
    const goesThere = (rules.at(prefix + other.name)?.to ?? other.name) === (rule?.to ?? name);
    return other.name !== name && goesThere && !isWithin(prefix + other.name, ignored);
  });
}

/** Of a map that shares its attribute, the keys that are written out can still be named. */
function ownKeysOf({ pattern, rule, hcl }: Followed, old: OldBlock): Kept {
  const members = rule?.isMap ? old.valueAt(pattern)?.members : undefined;
  const keys = (members ?? []).map(([key]) => stringOf(key) ?? key).filter((key) => /^[\w-]+$/.test(key));
  return { entries: keys.map((key) => `${hcl.slice(1)}["${key}"]`), isExact: false };
}
