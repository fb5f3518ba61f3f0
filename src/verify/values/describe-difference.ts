import { isDeepStrictEqual } from "node:util";
import { formatPath, isEmpty, type Json, overlaps, type Path, patternOf, textOf, valueAt } from "../../base/json.js";
import { MASK, redact } from "../../base/text/redact.js";
import { atMost, listed, oneLine } from "../../base/text/words.js";
import { hclKey, hclValue } from "../../hcl/write-hcl.js";
import type { Difference } from "../../type-facts/diff-values.js";
import { nameOf } from "../../type-facts/pair-elements.js";
import { TypeFacts } from "../../type-facts/type-facts.js";
import { fingerprintOf } from "../acceptance.js";
import { adviceKey, type Assessment, type LiveValue, type RefusedAdvice } from "../verification.js";

const LONGEST_VALUE = 400;
const MOST_MEMBERS = 8;

/** Puts one object's differences into words, and never a secret. */
export class Wording {
  constructor(
    private readonly facts: TypeFacts,
    /** Texts that the original state holds as secrets. */
    private readonly secrets: readonly string[],
    private readonly refusedAdvice?: RefusedAdvice,
  ) {}

  /** A map's keys can be sensitive too, so a hidden place is named by its top-level attribute. */
  nameOf(path: Path): string {
    return this.facts.isHidden(path) ? String(path[0]) : oneLine(formatPath(path));
  }

  /** The name by which tfmend.yaml accepts a change here. */
  changeAt(path: Path): string {
    return this.facts.isHidden(path) ? String(path[0]) : patternOf(path);
  }

  show(value: Json, path: Path): string {
    if (value === null) return "null";
    const isElement = typeof path.at(-1) === "number";
    const ownName = isElement && !this.facts.isHidden([...path, "name"]) ? textOf(valueAt(value, ["name"])) : "";
    if (this.facts.isHidden(path) && !ownName) return MASK;
    const label = isElement ? nameOf(value) : undefined;
    const text = redact(oneLine(JSON.stringify(label ?? this.facts.configurable(value, path))), this.secrets);
    return text.length > LONGEST_VALUE ? `a value of ${text.length} characters` : text;
  }

  /** What the apply would do, as in "ttl changes from 1 to 300". */
  describe(difference: Difference): string {
    const { path, before, after } = difference;
    const name = this.nameOf(path);
    if (difference.kind === "reordered") return `${name} changes its order`;
    if (difference.kind !== "members")
      return `${name} changes from ${this.show(before, path)} to ${this.show(after, path)}`;
    const clause = (verb: string, members: readonly Json[]): string[] => {
      const shown = members.map((member) => this.show(member, [...path, 0]));
      return members.length ? [`${verb} ${listed(atMost(shown, MOST_MEMBERS))}`] : [];
    };
    return `${name} ${listed([...clause("loses", difference.leaving), ...clause("gains", difference.joining)])}`;
  }

  /** A judgement that is not harmless: `what` happens, then what that means, then the HCL that prevents it. */
  objection(difference: Difference, what: string): Assessment {
    const { path, before, after } = difference;
    const isCosmetic = this.facts.isCosmetic(path);
    const effect = isCosmetic ? undefined : this.facts.effectAt(path);
    const remedy = this.remedy(difference);
    const change = this.changeAt(path);
    return {
      address: this.facts.change.label,
      level: isCosmetic ? "review" : "blocked",
      change,
      reason: [`${what}.`, effect, this.advice(difference, remedy)].filter(Boolean).join(" "),
      values: fingerprintOf([change, difference.kind, before, after], this.facts.isHidden(path)),
      remedy,
    };
  }

  /** It keeps the remedy and gives no advice, since the user must say which value is right. */
  drift(difference: Difference): Assessment {
    const { path, before, after } = difference;
    const what =
      difference.kind === "members"
        ? `The apply would undo that: ${this.describe(difference)}.`
        : `It is ${this.show(before, path)} now, where the configuration and the original state have ${this.show(after, path)}. The apply would set it back.`;
    const name = this.nameOf(path);
    const cause = isEmpty(before)
      ? `Someone has taken ${name} away outside Terraform, or the API never kept it.`
      : `Someone has changed ${name} outside Terraform.`;
    const other = this.facts.entry.readsOther?.[patternOf(path)];
    const reason = other ? `${this.describe(difference)}. ${other}` : `${cause} ${what} The upgrade is not the cause.`;
    return { ...this.objection(difference, ""), reason, isDrift: true };
  }

  harmless(path: Path, why: string): Assessment {
    const reason = `${this.nameOf(path)}: ${why}.`;
    return { address: this.facts.change.label, level: "harmless", change: this.changeAt(path), reason };
  }

  /** Only a line that the schema takes, and that the configuration does not have already. */
  remedy({ path, before }: Difference): LiveValue | undefined {
    const { facts } = this;
    const value = facts.configurable(before ?? facts.defaultAt(path) ?? null, path);
    const isUsable = this.mayAdvise({ path, value }) && facts.takes(value, path) && !this.isPlanned(value, path);
    return isUsable ? { path, value } : undefined;
  }

  /** Only for an argument, with no secret in the value, and not where the advice failed when it was tried. */
  mayAdvise({ path, value }: LiveValue): boolean {
    const { facts } = this;
    if (facts.isForeign(path) || facts.isReadOnly(path) || facts.isHidden(path)) return false;
    const text = JSON.stringify(value);
    return redact(text, this.secrets) === text && !this.refusedAdvice?.has(adviceKey(facts.change.label, path));
  }

  advice(difference: Difference, remedy: LiveValue | undefined): string | undefined {
    const { path } = difference;
    if (!remedy) return this.withoutRemedy(difference);
    if (remedy.value === null) return `To keep it as it is, leave ${this.nameOf(path)} out.`;
    const place = path.length > 1 ? ` in ${oneLine(formatPath(path.slice(0, -1)))}` : "";
    const line = hclLine(remedy);
    if (line.length <= LONGEST_VALUE) return `To keep it, set \`${line}\`${place}.`;

    const [lost, another] = difference.kind === "members" ? difference.leaving : [];
    const member =
      lost === undefined || another !== undefined ? "" : hclValue(this.facts.configurable(lost, [...path, 0]));
    if (member && member.length <= LONGEST_VALUE) return `To keep it, put \`${member}\` back in its place.`;
    return `To keep it, set ${this.nameOf(path)} as it was; --verbose gives the HCL.`;
  }

  private isPlanned(value: Json, path: Path): boolean {
    const { after, unknown } = this.facts.change;
    if (unknown.some((other) => overlaps(other, path))) return false;
    return isDeepStrictEqual(this.facts.configurable(valueAt(after, path) ?? null, path), value);
  }

  private withoutRemedy({ path, before }: Difference): string | undefined {
    const refusal = this.refusedAdvice?.get(adviceKey(this.facts.change.label, path));
    if (refusal !== undefined || this.facts.isReadOnly(path)) return refusal;
    if (this.facts.isHidden(path)) return "To keep it, give the configuration the value that it had.";
    const isSetAlready = this.isPlanned(this.facts.configurable(before, path), path);
    return isSetAlready
      ? "The configuration has this right already, and the provider does not send it so."
      : "No line of HCL keeps it.";
  }
}

/** `name = value`, or the value alone for an element of a list. */
export function hclLine({ path, value }: LiveValue): string {
  const name = path.at(-1);
  return typeof name === "string" ? `${hclKey(name)} = ${hclValue(value)}` : hclValue(value);
}
