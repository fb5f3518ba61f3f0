import type { Report } from "../../analysis/report.js";
import { groupBy } from "../../base/group-by.js";
import type { Action } from "../../rules/case.js";
import type { Finding } from "../../rules/rule.js";
import { RULES } from "../../rules/rules.js";
import { describeUnchecked } from "../../state/state.js";

export const MEANINGS: Readonly<Record<Action, string>> = {
  keep: "the provider reads or upgrades it where it is",
  move: "a `moved` block carries it to its new type",
  patch: "a small patch makes the provider accept it",
  reimport: "removed from the state and imported again",
  forget: "removed from the state; the live object stays",
  manual: "no safe repair until you decide in tfmend.yaml",
};

export interface Cause {
  /** The finding's brief, or else its message. */
  readonly text: string;
  readonly isBrief: boolean;
  readonly addresses: readonly string[];
}

/** One rule's findings of one weight, by what to do and then by cause. */
export interface Group {
  readonly label: "danger" | "manual" | Finding["severity"];
  readonly rule: string;
  readonly title: string;
  readonly instances: number;
  readonly parts: readonly { readonly help: string; readonly causes: readonly Cause[] }[];
}

const WEIGHTS: readonly Group["label"][] = ["danger", "manual", "error", "warning", "info"];

/** Dangers first. With `inFull`, causes are told apart by their whole message. */
export function groupFindings({ instances }: Report, inFull: boolean): Group[] {
  const all = instances.flatMap(({ address, findings }) => findings.map((finding) => ({ address, finding })));
  const labelOf = ({ danger, blocks, severity }: Finding): Group["label"] =>
    danger ? "danger" : blocks ? "manual" : severity;
  const briefOf = ({ brief }: Finding): string | undefined => (inFull ? undefined : brief);
  const groups = [...groupBy(all, ({ finding }) => `${labelOf(finding)} ${finding.rule}`).values()].map(
    (members): Group => {
      const { finding: first } = members[0];
      const parts = [...groupBy(members, ({ finding }) => finding.help)].map(([help, helped]) => ({
        help,
        causes: [...groupBy(helped, ({ finding }) => briefOf(finding) ?? finding.message)]
          .map(([text, caused]) => ({
            text,
            isBrief: briefOf(caused[0].finding) !== undefined,
            addresses: caused.map(({ address }) => address),
          }))
          .sort((a, b) => b.addresses.length - a.addresses.length),
      }));
      const title = RULES.find(({ id }) => id === first.rule)?.title ?? "";
      return {
        label: labelOf(first),
        rule: first.rule,
        title,
        instances: new Set(members.map(({ address }) => address)).size,
        parts,
      };
    },
  );
  const rank = ({ label, rule }: Group): number =>
    WEIGHTS.indexOf(label) * RULES.length + RULES.findIndex(({ id }) => id === rule);
  return groups.sort((a, b) => rank(a) - rank(b));
}

export interface AnalysisView {
  /** What to call the provider. */
  readonly name: string;
  readonly verbose: boolean;
}

/** Empty where the state has no other provider. */
export function uncheckedNote({ unchecked }: Report): string {
  const [first] = unchecked;
  return first
    ? `Not checked: ${describeUnchecked(unchecked)}. To check one: \`tfmend analyse --for ${first.provider}\`.`
    : "";
}
