// Predicts what an apply does to a live value that the Terraform plan shows as "known after apply". That has two
// causes:
//
// - The configuration leaves out an optional and computed attribute, such as a load balancer's `random_steering`. The
//   provider then leaves it out of the request too. A PATCH keeps the live value, and a PUT drops it.
// - The configuration refers to another resource, as in `zone_id = cloudflare_zone.main.id`. The value stays only if
//   that resource keeps it.
import { hasNonZeroValue } from "../../base/json.js";
import { coveringAddresses, formatAddress, parseAddress } from "../../state/address.js";
import { isSameProvider } from "../../state/state.js";
import type { AttributeSource, Change, Plan } from "../../terraform-plan/plan.js";
import type { Difference } from "../../type-facts/diff-values.js";
import { TypeFacts } from "../../type-facts/type-facts.js";

export type UnknownValuePrediction =
  | { readonly kind: "kept"; readonly why: string }
  /** The configuration leaves the value out, and so does the request, which overwrites the whole object. */
  | { readonly kind: "dropped" }
  /** The value comes from something that the apply creates or replaces. */
  | { readonly kind: "replaced" }
  /** The value may or may not change, so the user must review it. */
  | { readonly kind: "undecidable"; readonly why: string };

export function predictUnknownValue(difference: Difference, facts: TypeFacts, plan: Plan): UnknownValuePrediction {
  const { path } = difference;
  if (facts.isReadOnly(path)) return { kind: "kept", why: "computed" };

  const source = plan.sourceOf(facts.change, String(path[0]));
  if (isLeftOut(difference, source, facts)) return predictLeftOut(difference, facts);
  return predictReference(difference, source, facts.change, plan);
}

/** Returns whether a value is unknown because the configuration leaves it out, and not because of a reference. */
function isLeftOut({ path }: Difference, source: AttributeSource, facts: TypeFacts): boolean {
  const hasReference = source.kind === "id-of" || source.kind === "expression";
  // A Terraform plan lists references only by top-level attribute. For a nested value, the reference may belong to a
  // sibling, so the schema must tell.
  if (hasReference && path.length === 1) return false;
  return facts.schema ? facts.isOptionalComputed(path) : !hasReference;
}

function predictLeftOut({ path, before, oldParent }: Difference, facts: TypeFacts): UnknownValuePrediction {
  const { typePlaybook, requests } = facts;
  if (facts.meansUnset(before, path))
    return { kind: "kept", why: hasNonZeroValue(before) ? "the API's default" : "computed" };
  if (facts.isAssignedByApi(before, path, oldParent)) return { kind: "kept", why: "the API works it out again" };
  // The playbook's `neverComputed` lists the attributes that are lost if left out, whatever the HTTP method.
  if (path.length === 1 && typePlaybook.neverComputed?.includes(String(path[0]))) return { kind: "dropped" };

  if (!requests) {
    // `requests` comes from the catalog, which is generated from the provider's source code. If this provider has a
    // catalog, the type is just newer than the catalog. It is then taken to use PUT, as most of the provider's types
    // do.
    const { pack } = facts.playbook;
    const providerHasCatalog = pack.releases && isSameProvider(facts.change.provider, pack.source);
    if (providerHasCatalog) return { kind: "dropped" };
    return {
      kind: "undecidable",
      why: "tfmend does not know whether this provider keeps what a configuration leaves out",
    };
  }
  if (facts.isReplyOnly(path)) return { kind: "kept", why: "an update leaves it as it is" };
  if (!requests.update) return { kind: "kept", why: "an update of this type sends no request" };
  // A PATCH merges objects, but replaces a list whole.
  const isInList = path.some((step) => typeof step === "number");
  if (requests.update === "PATCH" && !isInList)
    return { kind: "kept", why: "the update is a PATCH, which leaves it as it is" };
  return { kind: "dropped" };
}

/** Predicts a value that comes from another resource. An `id-of` source is exactly that resource's `id`. */
function predictReference(
  { before }: Difference,
  source: AttributeSource,
  change: Change,
  plan: Plan,
): UnknownValuePrediction {
  if (source.kind === "id-of") {
    const referenced = plan.changes.find(({ label }) => label === source.label);
    const keepsId = referenced?.action === "update" && referenced.before.id === before;
    return keepsId ? { kind: "kept", why: `the ID of ${source.label}, which stays` } : { kind: "replaced" };
  }
  const references = source.kind === "expression" ? source.references : [];
  const origins = references.flatMap((reference) => changesWithUnknownAt(reference, change, plan));
  const [firstOrigin] = origins;
  // If the origin cannot be found, the worst is assumed.
  if (!firstOrigin || origins.some(({ action }) => action !== "update")) return { kind: "replaced" };
  return { kind: "undecidable", why: `it comes from ${firstOrigin.label}, where it is known only after that update` };
}

/**
 * Returns the changes that a reference such as `cloudflare_zone.main.id` names, if that attribute is unknown in them.
 * For a reference to a whole resource, any unknown attribute counts. The resource is in the same module as `referrer`.
 */
function changesWithUnknownAt(reference: string, referrer: Change, plan: Plan): Change[] {
  // The groups are the resource with its key if it has one, such as `cloudflare_zone.main["a"]`, and the attribute.
  const [, resource = "", attribute] = /^([\w-]+\.[\w-]+(?:\[.*?\])?)(?:\.(\w+))?/.exec(reference) ?? [];
  const localAddress = parseAddress(resource);
  if (!localAddress) return [];
  const fullAddress = formatAddress({ ...localAddress, module: referrer.address.module });
  const hasUnknown = ({ unknown }: Change): boolean =>
    unknown.some(([name]) => attribute === undefined || name === attribute);
  return plan.changes.filter((change) => coveringAddresses(change.address).includes(fullAddress) && hasUnknown(change));
}
