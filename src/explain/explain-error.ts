// `tfmend explain` reads the errors that Terraform prints after a provider upgrade. This file recognises one error by
// its words, and returns the cause and the command to run next. For "no schema available for cloudflare_record.www",
// the cause is that the state holds a type which v5 lacks, and whose successor is cloudflare_dns_record. The next
// command is `tfmend analyse`.
import { formatList } from "../base/text/words.js";
import type { Pack } from "../pack/pack.js";
import type { TypePlaybook } from "../playbook-schema/playbook-schema.js";
import type { Playbook } from "../playbook/playbook.js";
import { formatAddress } from "../state/address.js";
import type { TerraformError } from "./read-errors.js";

/** `tfmend explain --format json` prints this with these field names. */
export interface Explanation {
  /** The resource instance that the error is about, or null if the error names none. */
  readonly address: string | null;
  /** The words by which the error was recognised, or null if tfmend does not know it. */
  readonly error: string | null;
  readonly cause: string;
  /** The command to run next. */
  readonly next: string;
}

interface KnownError {
  readonly pattern: RegExp;
  /**
   * Returns the explanation. `typePlaybook` is what tfmend knows of the resource's type, such as its successors, and
   * `pack` is what it knows of the provider.
   */
  readonly cause: (error: TerraformError, typePlaybook: TypePlaybook, pack: Pack) => string;
  readonly next: string;
}

const ANALYSE_COMMAND = "terraform state pull > pulled.tfstate && tfmend analyse pulled.tfstate --config .";
const PLAN_IMPORTS_COMMAND = "terraform plan -out=tf.plan && tfmend plan --from-plan tf.plan";

/** The first item whose pattern matches explains the error. */
const KNOWN_ERRORS: readonly KnownError[] = [
  {
    pattern: /Plugin did not respond|plugin crashed|Stack trace from the \S+ plugin|panic: runtime error/i,
    cause: () =>
      "The provider crashed, and every call that was under way failed with it, so this address may not be the cause. Most often one state entry causes the crash. `tfmend analyse` tests each entry alone, and names that one.",
    next: ANALYSE_COMMAND,
  },
  {
    pattern: /no schema available|no schema found|does not support resource type|Invalid resource type/i,
    cause: explainMissingType,
    next: ANALYSE_COMMAND,
  },
  {
    pattern: /Unable to Read Previously Saved State|Failed to unmarshal|Failed to decode resource from state/i,
    cause: ({ text }) =>
      `The stored entry is not in the shape that the provider expects${describeWrongAttribute(text)}. It needs a patch, or a removal and an import.`,
    next: ANALYSE_COMMAND,
  },
  {
    pattern: /managed by newer provider version/i,
    cause: () =>
      "The entry's schema version is higher than this release knows. v5 reset the version of some types to 0, so this need not be a downgrade.",
    next: ANALYSE_COMMAND,
  },
  {
    pattern: /Unable to Upgrade Resource State|Value Conversion Error/i,
    cause: () => "The provider has no working upgrader for this entry. It needs a patch, or a removal and an import.",
    next: ANALYSE_COMMAND,
  },
  {
    pattern:
      /Unable to Move|Invalid State Move|Invalid migration path|Unsupported `?moved`? across resource types|Resource type mismatch/i,
    cause: (_error, typePlaybook) =>
      `This provider release, or this Terraform, cannot move the entry to that type.${describeSuccessors(typePlaybook)} It needs another successor, or a removal and an import.`,
    next: ANALYSE_COMMAND,
  },
  {
    pattern: /Import Not Implemented/i,
    cause: () =>
      "This release has no import for the type, so a removed entry cannot be brought back. Go back to the pulled state; a patch or a later release may keep the entry.",
    next: ANALYSE_COMMAND,
  },
  {
    pattern: /invalid ID|invalid discriminator segment/i,
    cause: explainInvalidImportId,
    next: PLAN_IMPORTS_COMMAND,
  },
  {
    pattern: /already exists?|exceeded maximum number of zone rulesets/i,
    cause: (_error, _typePlaybook, pack) =>
      `The object is at ${pack.name} but not in the state, so Terraform tried to create it again. It needs an import.`,
    next: PLAN_IMPORTS_COMMAND,
  },
  {
    pattern: /Cyclic dependency in move statements/i,
    cause: () =>
      "There is a `moved` block for a whole resource, and there are others for its instances. Delete the one for the whole resource.",
    next: "tfmend analyse --config .",
  },
];

export function explainError(error: TerraformError, playbook: Playbook): Explanation {
  const address = error.address ? formatAddress(error.address) : null;
  for (const { pattern, cause, next } of KNOWN_ERRORS) {
    const matchedWords = pattern.exec(error.text)?.[0];
    if (!matchedWords) continue;
    // If the error names no address, "" returns an empty playbook.
    const typePlaybook = playbook.forType(error.address?.type ?? "");
    return { address, error: matchedWords, cause: cause(error, typePlaybook, playbook.pack), next };
  }
  return {
    address,
    error: null,
    cause: "This is not one of the state errors that tfmend knows.",
    next: "tfmend doctor",
  };
}

/** Explains a type that the target provider no longer has, such as `cloudflare_record`, and says what replaces it. */
function explainMissingType({ text }: TerraformError, typePlaybook: TypePlaybook): string {
  const subject = /no schema/i.test(text) ? "The state holds" : "The state or the configuration has";
  const problem = `${subject} a type that this provider lacks. A \`removed\` block does not solve that.`;
  // The playbook has `removed` for a type without a successor. Its `content` is a sentence that says where the
  // resource's content goes.
  const { removed } = typePlaybook;
  if (!removed) return problem + describeSuccessors(typePlaybook);
  if (!removed.when) return `${problem} ${removed.content}`;
  // With `when`, only the instances that set a certain attribute have no successor.
  const exception = `With ${removed.when.attribute}, it has no successor. ${removed.content}`;
  return `${problem}${describeSuccessors(typePlaybook)} ${exception}`;
}

/** The provider's error may name the form that it expects, as in `segments "<zone_id>/<dns_record_id>"`. */
function explainInvalidImportId({ text }: TerraformError): string {
  const expectedForm = /segments "([<>{}|/\w]+)"/.exec(text)?.[1];
  const problem = "The import ID is not in the form that this release takes";
  return expectedForm === undefined ? `${problem}.` : `${problem}, which is ${expectedForm}.`;
}

/** Returns a sentence to append, such as " Its successor is cloudflare_dns_record.", or "" if the type has none. */
function describeSuccessors({ successors = [] }: TypePlaybook): string {
  const types = [...new Set(successors.map(({ type }) => type))];
  return types.length > 0 ? ` Its successor is ${formatList(types, "or")}.` : "";
}

/**
 * Returns a clause to append that names the attribute which the provider could not decode, or "" if the error names
 * none. It never repeats the attribute's value, which can be a secret.
 *
 *   AttributeName("plan"): invalid JSON, expected "{", got "free"
 *   ->
 *   : plan should be an object
 */
function describeWrongAttribute(text: string): string {
  const path = [...text.matchAll(/AttributeName\("(\w+)"\)/g)].map(([, name]) => name).join(".");
  if (!path) return "";
  if (text.includes("unsupported attribute")) return `: it does not know ${path}`;
  if (text.includes('expected "["')) return `: ${path} should be an array`;
  if (text.includes('expected "{"')) return `: ${path} should be an object`;
  return `: ${path} should be of another type`;
}
