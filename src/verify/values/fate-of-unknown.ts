import { holdsValue } from "../../base/json.js";
import { formatAddress, namesFor, parseAddress } from "../../state/address.js";
import { isProvider } from "../../state/state.js";
import type { Change, Plan, Source } from "../../terraform-plan/plan.js";
import type { Difference } from "../../type-facts/diff-values.js";
import { TypeFacts } from "../../type-facts/type-facts.js";

/** What becomes of a value that the plan shows as "known after apply". */
export type Fate =
  | { readonly kind: "kept"; readonly why: string }
  /** The configuration leaves it out, and so does the request, which replaces the object. */
  | { readonly kind: "dropped" }
  /** It comes from something that the apply makes anew. */
  | { readonly kind: "replaced" }
  | { readonly kind: "undecidable"; readonly why: string };

export function fateOfUnknown(difference: Difference, facts: TypeFacts, plan: Plan): Fate {
  const { path } = difference;
  if (facts.isReadOnly(path)) return { kind: "kept", why: "computed" };

  // A plan lists references by top-level attribute only, so further down the schema must tell.
  const source = plan.sourceOf(facts.change, String(path[0]));
  const hasReference = source.kind === "id-of" || source.kind === "expression";
  const mayBeLeftOut = facts.schema ? facts.isOptionalComputed(path) : !hasReference;
  const isLeftOut = mayBeLeftOut && !(hasReference && path.length === 1);
  return isLeftOut ? fateWhenLeftOut(difference, facts) : fateOfReference(difference, source, facts.change, plan);
}

function fateWhenLeftOut({ path, before, holder }: Difference, facts: TypeFacts): Fate {
  const { entry: typePlaybook, requests } = facts;
  if (facts.isAsUnset(before, path))
    return { kind: "kept", why: holdsValue(before) ? "the API's default" : "computed" };
  if (facts.isAssigned(before, path, holder)) return { kind: "kept", why: "the API works it out again" };
  if (path.length === 1 && typePlaybook.neverComputed?.includes(String(path[0]))) return { kind: "dropped" };

  if (!requests) {
    // For a pack's own provider the catalog is only out of date, and its types mostly update by replacing.
    const isPacks = facts.playbook.pack.releases && isProvider(facts.change.provider, facts.playbook.pack.source);
    if (isPacks) return { kind: "dropped" };
    return {
      kind: "undecidable",
      why: "tfmend does not know whether this provider keeps what a configuration leaves out",
    };
  }
  if (facts.isBeyondUpdate(path)) return { kind: "kept", why: "an update leaves it as it is" };
  if (!requests.update) return { kind: "kept", why: "an update of this type sends no request" };
  // A PATCH merges objects, but replaces a list whole.
  const isInList = path.some((step) => typeof step === "number");
  if (requests.update === "PATCH" && !isInList)
    return { kind: "kept", why: "the update is a PATCH, which leaves it as it is" };
  return { kind: "dropped" };
}

function fateOfReference({ before }: Difference, source: Source, change: Change, plan: Plan): Fate {
  if (source.kind === "id-of") {
    const owner = plan.changes.find(({ label }) => label === source.label);
    const isSame = owner?.action === "update" && owner.before.id === before;
    return isSame ? { kind: "kept", why: `the ID of ${source.label}, which stays` } : { kind: "replaced" };
  }
  const origins =
    source.kind === "expression" ? source.references.flatMap((text) => unknownOrigins(text, change, plan)) : [];
  const [first] = origins;
  if (!first || origins.some(({ action }) => action !== "update")) return { kind: "replaced" };
  return { kind: "undecidable", why: `it comes from ${first.label}, where it is known only after that update` };
}

/** The instances in the same module whose attribute, as a reference names it, is not known yet. */
function unknownOrigins(reference: string, { address }: Change, plan: Plan): Change[] {
  const [, resource = "", attribute] = /^([\w-]+\.[\w-]+(?:\[.*?\])?)(?:\.(\w+))?/.exec(reference) ?? [];
  const named = parseAddress(resource);
  if (!named) return [];
  const name = formatAddress({ ...named, module: address.module });
  return plan.changes.filter(
    (other) => namesFor(other.address).includes(name) && other.unknown.some(([step]) => step === (attribute ?? step)),
  );
}
