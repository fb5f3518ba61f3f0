// Writes the messages of `verify` about one object, and builds its assessments, each of which is a level and a reason.
// For a DNS record whose `ttl` the Terraform plan changes, the level is `blocked`, and the reason says what happens and
// how to prevent it:
//
//   ttl changes from 1 to 300. This decides how long resolvers keep the answer. To keep it, set `ttl = 1`.
//
// In a `Difference`, `before` is the live value, and `after` is the value that the apply would leave.
import { isDeepStrictEqual } from "node:util";
import {
  formatPath,
  isEmpty,
  type Json,
  type Path,
  pathsOverlap,
  patternOf,
  textOf,
  valueAt,
} from "../../base/json.js";
import { MASK, redact } from "../../base/text/redact.js";
import { formatList, oneLine, truncateList } from "../../base/text/words.js";
import { hclKey, hclValue } from "../../hcl/write-hcl.js";
import type { Difference } from "../../type-facts/diff-values.js";
import { elementName } from "../../type-facts/pair-elements.js";
import { TypeFacts } from "../../type-facts/type-facts.js";
import { fingerprintOf } from "../acceptance.js";
import { adviceKey, type Assessment, type LiveValue, type RefusedAdvice } from "../verification.js";

const MAX_VALUE_LENGTH = 400;
const MAX_NAMED_ELEMENTS = 8;

/** Every value that goes into a message is checked for secrets first. */
export class DifferenceDescriber {
  constructor(
    private readonly facts: TypeFacts,
    /** The secret texts of the state from before the upgrade. They are masked in any attribute. */
    private readonly secrets: readonly string[],
    /** The lines of HCL that must not be advised, because they failed when the provider tried them. */
    private readonly refusedAdvice?: RefusedAdvice,
  ) {}

  /**
   * Returns a path as a message shows it, such as `rules[0].action`. The keys of a map can be sensitive too, so a
   * secret is named by its top-level attribute alone.
   */
  displayName(path: Path): string {
    return this.facts.isSecret(path) ? String(path[0]) : oneLine(formatPath(path));
  }

  /** Returns the name by which tfmend.yaml accepts a change at this path, such as `rules.action`. */
  changeName(path: Path): string {
    return this.facts.isSecret(path) ? String(path[0]) : patternOf(path);
  }

  /**
   * Returns a value as a message shows it. A secret is masked, and a list element is shown by its name if it has one.
   */
  displayValue(value: Json, path: Path): string {
    const { facts } = this;
    if (value === null) return "null";
    const isElement = typeof path.at(-1) === "number";
    // An element that contains a secret can still be shown by its `name`, unless that is a secret too.
    const hasPublicName = isElement && !facts.isSecret([...path, "name"]) && textOf(valueAt(value, ["name"])) !== "";
    if (facts.isSecret(path) && !hasPublicName) return MASK;

    const name = isElement ? elementName(value) : undefined;
    const json = JSON.stringify(name ?? facts.toConfigurationValue(value, path));
    const text = redact(oneLine(json), this.secrets);
    return text.length > MAX_VALUE_LENGTH ? `a value of ${text.length} characters` : text;
  }

  /** Returns what the apply would do, as in "ttl changes from 1 to 300". */
  describe(difference: Difference): string {
    const { path, before, after } = difference;
    const name = this.displayName(path);
    if (difference.kind === "reordered") return `${name} changes its order`;
    // `members` means that a list loses or gains elements.
    if (difference.kind !== "members")
      return `${name} changes from ${this.displayValue(before, path)} to ${this.displayValue(after, path)}`;

    const clauses: string[] = [];
    if (difference.removed.length > 0) clauses.push(`loses ${this.displayElements(difference.removed, path)}`);
    if (difference.added.length > 0) clauses.push(`gains ${this.displayElements(difference.added, path)}`);
    return `${name} ${formatList(clauses)}`;
  }

  /**
   * Returns the assessment of a difference that is not harmless. It is blocked, unless the attribute is only text for
   * people, such as `comment`. The reason says `whatHappens`, then what effect that has, then which HCL prevents it.
   */
  assessHarmful(difference: Difference, whatHappens: string): Assessment {
    const { path, before, after } = difference;
    const isCosmetic = this.facts.isCosmetic(path);
    const effect = isCosmetic ? undefined : this.facts.effectAt(path);
    const liveValue = this.liveValueOf(difference);
    const change = this.changeName(path);
    return {
      address: this.facts.change.label,
      level: isCosmetic ? "review" : "blocked",
      change,
      reason: [`${whatHappens}.`, effect, this.advice(difference, liveValue)].filter(Boolean).join(" "),
      // This is the hash by which tfmend.yaml accepts exactly these values.
      values: fingerprintOf([change, difference.kind, before, after], this.facts.isSecret(path)),
      remedy: liveValue,
    };
  }

  /**
   * Returns the assessment of a difference that someone made outside Terraform. Its reason has no advice, because the
   * user must say which value is right. Its `remedy` still has the live value, in case the user chooses that.
   */
  assessDrift(difference: Difference): Assessment {
    return { ...this.assessHarmful(difference, ""), reason: this.driftReason(difference), isDrift: true };
  }

  assessHarmless(path: Path, why: string): Assessment {
    const reason = `${this.displayName(path)}: ${why}.`;
    return { address: this.facts.change.label, level: "harmless", change: this.changeName(path), reason };
  }

  /**
   * Returns the value that the configuration must set to remove a difference: the live value, or else the API's
   * default. Returns undefined if `mayAdvise` or the schema refuses the value, or if the configuration sets it already.
   */
  liveValueOf({ path, before }: Difference): LiveValue | undefined {
    const { facts } = this;
    const value = facts.toConfigurationValue(before ?? facts.defaultAt(path) ?? null, path);
    const isUsable =
      this.mayAdvise({ path, value }) && facts.schemaAccepts(value, path) && !this.isPlanned(value, path);
    return isUsable ? { path, value } : undefined;
  }

  /** Returns whether a value is for an argument, contains no secret, and has not failed when the provider tried it. */
  mayAdvise({ path, value }: LiveValue): boolean {
    const { facts } = this;
    if (facts.isOutsideSchema(path) || facts.isReadOnly(path) || facts.isSecret(path)) return false;
    const text = JSON.stringify(value);
    const containsSecret = redact(text, this.secrets) !== text;
    return !containsSecret && !this.refusedAdvice?.has(adviceKey(facts.change.label, path));
  }

  /** Returns the sentence that says how to keep the live value, such as "To keep it, set `ttl = 1`." */
  advice(difference: Difference, liveValue: LiveValue | undefined): string | undefined {
    const { path } = difference;
    if (!liveValue) return this.adviceWithoutLiveValue(difference);
    if (liveValue.value === null) return `To keep it as it is, leave ${this.displayName(path)} out.`;

    const inParent = path.length > 1 ? ` in ${oneLine(formatPath(path.slice(0, -1)))}` : "";
    const line = hclLine(liveValue);
    if (line.length <= MAX_VALUE_LENGTH) return `To keep it, set \`${line}\`${inParent}.`;

    // The whole value is too long to show. If a list loses exactly one element, that element may be short enough.
    const [removed, secondRemoved] = difference.kind === "members" ? difference.removed : [];
    if (removed !== undefined && secondRemoved === undefined) {
      const element = hclValue(this.facts.toConfigurationValue(removed, [...path, 0]));
      if (element.length <= MAX_VALUE_LENGTH) return `To keep it, put \`${element}\` back in its place.`;
    }
    return `To keep it, set ${this.displayName(path)} as it was; --verbose gives the HCL.`;
  }

  private adviceWithoutLiveValue({ path, before }: Difference): string | undefined {
    const whyRefused = this.refusedAdvice?.get(adviceKey(this.facts.change.label, path));
    if (whyRefused !== undefined) return whyRefused;
    if (this.facts.isReadOnly(path)) return undefined;
    if (this.facts.isSecret(path)) return "To keep it, give the configuration the value that it had.";
    const isSetAlready = this.isPlanned(this.facts.toConfigurationValue(before, path), path);
    return isSetAlready
      ? "The configuration has this right already, and the provider does not send it so."
      : "No line of HCL keeps it.";
  }

  private driftReason(difference: Difference): string {
    const { path, before, after } = difference;
    // Some attributes control another setting than they did under the old provider, so their difference only looks like
    // drift. The playbook's `readsOther` has the explanation for each.
    const playbookReason = this.facts.typePlaybook.readsOther?.[patternOf(path)];
    if (playbookReason) return `${this.describe(difference)}. ${playbookReason}`;

    const name = this.displayName(path);
    const cause = isEmpty(before)
      ? `Someone has taken ${name} away outside Terraform, or the API never kept it.`
      : `Someone has changed ${name} outside Terraform.`;
    const consequence =
      difference.kind === "members"
        ? `The apply would undo that: ${this.describe(difference)}.`
        : `It is ${this.displayValue(before, path)} now, where the configuration and the original state have ${this.displayValue(after, path)}. The apply would set it back.`;
    return `${cause} ${consequence} The upgrade is not the cause.`;
  }

  private displayElements(elements: readonly Json[], listPath: Path): string {
    // The index 0 only marks the path as that of a list element.
    const texts = elements.map((element) => this.displayValue(element, [...listPath, 0]));
    return formatList(truncateList(texts, MAX_NAMED_ELEMENTS));
  }

  /** Returns whether the plan already has this value at the path. */
  private isPlanned(value: Json, path: Path): boolean {
    const { after, unknown } = this.facts.change;
    if (unknown.some((unknownPath) => pathsOverlap(unknownPath, path))) return false;
    return isDeepStrictEqual(this.facts.toConfigurationValue(valueAt(after, path) ?? null, path), value);
  }
}

/** Returns `name = value`, or the value alone for an element of a list. */
export function hclLine({ path, value }: LiveValue): string {
  const name = path.at(-1);
  return typeof name === "string" ? `${hclKey(name)} = ${hclValue(value)}` : hclValue(value);
}
