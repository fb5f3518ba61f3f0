import { listed } from "../base/text/words.js";
import type { Pack } from "../pack/pack.js";
import type { TypePlaybook } from "../playbook-schema/playbook-schema.js";
import type { Playbook } from "../playbook/playbook.js";
import { formatAddress } from "../state/address.js";
import type { TerraformError } from "./read-errors.js";

export interface Explanation {
  readonly address: string | null;
  /** The known words of the error, or null for one that tfmend does not know. */
  readonly error: string | null;
  readonly cause: string;
  readonly next: string;
}

interface Known {
  readonly pattern: RegExp;
  readonly cause: (error: TerraformError, typePlaybook: TypePlaybook, pack: Pack) => string;
  readonly next: string;
}

const REPAIR = "terraform state pull > pulled.tfstate && tfmend analyse pulled.tfstate --config .";
const ADOPT = "terraform plan -out=tf.plan && tfmend plan --from-plan tf.plan";

const KNOWN: readonly Known[] = [
  {
    pattern: /Plugin did not respond|plugin crashed|Stack trace from the \S+ plugin|panic: runtime error/i,
    cause: () =>
      "The provider crashed, and every call that was under way failed with it, so the address may be a bystander's. Most often one stored entry sets it off; the analysis asks about each alone, and names that one.",
    next: REPAIR,
  },
  {
    pattern: /no schema available|no schema found|does not support resource type|Invalid resource type/i,
    cause: lostType,
    next: REPAIR,
  },
  {
    pattern: /Unable to Read Previously Saved State|Failed to unmarshal|Failed to decode resource from state/i,
    cause: ({ text }) =>
      `The stored entry is not in the shape that the provider expects${faultIn(text)}. It needs a patch, or a removal and an import.`,
    next: REPAIR,
  },
  {
    pattern: /managed by newer provider version/i,
    cause: () =>
      "The entry's schema version is higher than this release knows. v5 started some types at 0 again, so this need not be a downgrade.",
    next: REPAIR,
  },
  {
    pattern: /Unable to Upgrade Resource State|Value Conversion Error/i,
    cause: () => "The provider has no working upgrader for this entry. It needs a patch, or a removal and an import.",
    next: REPAIR,
  },
  {
    pattern:
      /Unable to Move|Invalid State Move|Invalid migration path|Unsupported `?moved`? across resource types|Resource type mismatch/i,
    cause: (_, typePlaybook) =>
      `This provider release, or this Terraform, cannot move the entry to that type.${successorsIn(typePlaybook)} It needs another successor, or a removal and an import.`,
    next: REPAIR,
  },
  {
    pattern: /Import Not Implemented/i,
    cause: () =>
      "This release has no import for the type, so a removed entry cannot be brought back. Go back to the pulled state; a patch or a later release may keep the entry.",
    next: REPAIR,
  },
  {
    pattern: /invalid ID|invalid discriminator segment/i,
    cause: ({ text }) =>
      `The import ID is not in the form that this release takes${/segments "([<>{}|/\w]+)"/.exec(text)?.[1]?.replace(/^/, ", which is ") ?? ""}.`,
    next: ADOPT,
  },
  {
    pattern: /already exists?|exceeded maximum number of zone rulesets/i,
    cause: (_error, _entry, { name }) =>
      `The object is at ${name} but not in the state, so Terraform tried to create it again. It needs an import.`,
    next: ADOPT,
  },
  {
    pattern: /Cyclic dependency in move statements/i,
    cause: () =>
      "A `moved` block for a whole resource stands beside blocks for its instances. Delete the one for the whole resource.",
    next: "tfmend analyse --config .",
  },
];

export function explainError(error: TerraformError, playbook: Playbook): Explanation {
  const address = error.address ? formatAddress(error.address) : null;
  for (const { pattern, cause, next } of KNOWN) {
    const words = pattern.exec(error.text)?.[0];
    if (words)
      return {
        address,
        error: words,
        cause: cause(error, playbook.forType(error.address?.type ?? ""), playbook.pack),
        next,
      };
  }
  return { address, error: null, cause: "This is not an error of state that tfmend knows.", next: "tfmend doctor" };
}

function lostType({ text }: TerraformError, typePlaybook: TypePlaybook): string {
  const place = /no schema/i.test(text) ? "The state holds" : "The state or the configuration has";
  const fate =
    typePlaybook.removed && !typePlaybook.removed.when
      ? ` ${typePlaybook.removed.content}`
      : successorsIn(typePlaybook);
  const scoped = typePlaybook.removed?.when
    ? ` With ${typePlaybook.removed.when.attribute}, it has no successor. ${typePlaybook.removed.content}`
    : "";
  return `${place} a type that this provider lacks, which a \`removed\` block does not cure.${fate}${scoped}`;
}

function successorsIn({ successors = [] }: TypePlaybook): string {
  const types = [...new Set(successors.map(({ type }) => type))];
  return types.length ? ` Its successor is ${listed(types, "or")}.` : "";
}

/** Attribute names only: what the decoder found there can be a secret. */
function faultIn(text: string): string {
  const path = [...text.matchAll(/AttributeName\("(\w+)"\)/g)].map(([, name]) => name).join(".");
  if (!path) return "";
  if (text.includes("unsupported attribute")) return `: it does not know ${path}`;
  return `: ${path} should be ${text.includes('expected "["') ? "an array" : text.includes('expected "{"') ? "an object" : "of another type"}`;
}
