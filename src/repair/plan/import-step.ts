// Turns the answer of a lookup into the repair's import step for one address. For example, the answer
// `{ kind: "found", importId: "Z/R" }` becomes `{ kind: "import", id: "Z/R", ... }`. If the object is gone, or several
// match, the address is unresolved instead, and the reason says what the user can decide in tfmend.yaml.
import { formatCount } from "../../base/text/words.js";
import type { Pack } from "../../pack/pack.js";
import type { Resolution } from "../../resolvers/resolution.js";
import type { StepOf, Unresolved } from "../repair.js";

interface ImportStepContext {
  /** Another address that manages the same live object, or would import it too. */
  readonly duplicateOwner: string | undefined;
  /** The decision to suggest that does without the import, such as `{ action: forget }`. */
  readonly alternativeDecision: string;
  readonly pack: Pack;
}

/**
 * Returns the import step for the address `label`, if the lookup found one live object that no other address has.
 * Otherwise it returns the reason why the address is unresolved. Only the step has a `kind`.
 */
export function importStepOrReason(
  label: string,
  resolution: Resolution | undefined,
  { duplicateOwner, alternativeDecision, pack }: ImportStepContext,
): StepOf<"import"> | Omit<Unresolved, "address"> {
  const advice = `In tfmend.yaml, decide { action: reimport, id: IMPORT_ID } or ${alternativeDecision}.`;
  switch (resolution?.kind) {
    case "found": {
      const { importId: id, evidence, confirmed } = resolution;
      if (duplicateOwner === undefined) return { kind: "import", address: label, id, evidence, confirmed };
      return {
        reason: `Its object, ${id}, is also that of ${duplicateOwner}, and two addresses must not manage one object. If it was renamed, add a \`moved\` block. ${advice}`,
      };
    }
    case "ambiguous":
      return {
        reason: `It is ambiguous: ${formatCount(resolution.candidates.length, "object")} match. ${advice}`,
        candidates: [...resolution.candidates],
      };
    case "missing":
      return {
        reason: `The object is gone from ${pack.name}, or is not where it was looked for. ${resolution.searched} ${advice}`,
      };
    default:
      return { reason: `${resolution?.reason ?? "It was not looked up."} ${advice}` };
  }
}
