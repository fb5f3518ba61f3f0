import { count } from "../../base/text/words.js";
import type { Pack } from "../../pack/pack.js";
import type { Resolution } from "../../resolvers/resolution.js";
import type { StepOf, Unresolved } from "../repair.js";

const PIN = "{ action: reimport, id: IMPORT_ID }";

/** An import that is ready, or why it is not. `otherwise` is the decision that does without it. */
export function settleImport(
  label: string,
  resolution: Resolution | undefined,
  rival: string | undefined,
  { otherwise, pack }: { otherwise: string; pack: Pack },
): StepOf<"import"> | Omit<Unresolved, "address"> {
  const choices = `In tfmend.yaml, decide ${PIN} or ${otherwise}.`;
  switch (resolution?.kind) {
    case "found": {
      const { importId: id, evidence, confirmed } = resolution;
      if (rival === undefined) return { kind: "import", address: label, id, evidence, confirmed };
      return {
        reason: `Its object, ${id}, is also that of ${rival}, and two addresses must not manage one object. If it was renamed, add a \`moved\` block. ${choices}`,
      };
    }
    case "ambiguous":
      return {
        reason: `It is ambiguous: ${count(resolution.candidates.length, "object")} match. ${choices}`,
        candidates: [...resolution.candidates],
      };
    case "missing":
      return {
        reason: `The object is gone from ${pack.name}, or is not where it was looked for. ${resolution.searched} ${choices}`,
      };
    default:
      return {
        reason: `${resolution?.reason ?? "It was not looked up."} ${choices}`,
      };
  }
}
