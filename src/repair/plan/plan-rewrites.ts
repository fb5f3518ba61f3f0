// Some resources of the old provider (children) are items of another resource's attribute (the parent's) under the
// target provider. This file writes the HCL that REVIEW.md shows for them, called a rewrite. For example, the state
// entry of a `cloudflare_access_policy` with an `application_id` becomes this, for that application's block:
//
//   policies = [
//     {
//       name       = "Staff"
//       decision   = "allow"
//       precedence = 1
//       include = [
//         { email_domain = { domain = "example.com" } },
//       ]
//     },
//   ]
import { groupBy } from "../../base/group-by.js";
import { isObject, type Json, type JsonObject, type Path, pathsOverlap, textOf } from "../../base/json.js";
import { MASK } from "../../base/text/redact.js";
import { formatList } from "../../base/text/words.js";
import { hclAttribute } from "../../hcl/write-hcl.js";
import { OPAQUE_ID } from "../../playbook/import-id.js";
import { findInlinedChildren } from "../../playbook/inlined-children.js";
import type { Playbook } from "../../playbook/playbook.js";
import type { InstanceCase } from "../../rules/case.js";
import { type Address, formatAddress, formatModule } from "../../state/address.js";
import type { Instance } from "../../state/state.js";
import type { Repair } from "../repair.js";

/**
 * Returns one rewrite for each attribute of a parent that takes in children. A case is all that the analysis knows of
 * one instance, including its `destinations`, which are its addresses under the target provider.
 */
export function planRewrites(cases: readonly InstanceCase[], playbook: Playbook): Repair["rewrites"] {
  const instances = cases.map(({ instance }) => instance);
  const inlinedChildren = findInlinedChildren(instances, playbook);
  if (inlinedChildren.length === 0) return [];
  const casesByAddress = new Map(cases.map((instanceCase) => [instanceCase.instance.label, instanceCase]));
  const findReference = referenceFinder(cases);
  const groups = groupBy(inlinedChildren, ({ parentKey, attribute }) => `${parentKey} ${attribute}`);

  return [...groups.values()].map((group) => {
    // `logic` is the provider's TypeScript code for this kind of child. `parent` is undefined if it is in another
    // state.
    const [{ parent, parentKey, logic, attribute, child: firstChild }] = group;
    const children = group.map(({ child }) => child).sort((a, b) => precedenceOf(a) - precedenceOf(b));
    const childItems = children.flatMap((child) => logic.toParentItems(maskedAttributes(child)).items);
    // An application can also list reusable policies by their IDs, and those must stay in the list.
    const parentItems = (parent && logic.listedByParent?.items(parent.attributes)) ?? [];
    const reusableItems = parentItems.filter(({ id }) => !children.some(({ attributes }) => attributes.id === id));

    const notes: string[] = [];
    for (const { label, attributes } of children) {
      const unsupportedNames = logic.unsupportedAttributes?.(attributes) ?? [];
      if (unsupportedNames.length === 0) continue;
      notes.push(
        `${label} also sets ${formatList(unsupportedNames)}, which the inline form has no place for. To keep that, make it a reusable policy.`,
      );
    }
    if (reusableItems.length) {
      notes.push("The items with only an `id` are the reusable ones that it lists today. Give each its `precedence`.");
    }

    const parentAddress = parent && casesByAddress.get(parent.label)?.destinations[0]?.label;
    const { module } = (parent ?? firstChild).address;
    return {
      into: parentAddress ?? `the resource for ${parentKey}, which is not in this state`,
      from: children.map(({ label }) => label),
      hcl: hclAttribute(attribute, [...childItems, ...reusableItems], (text) => findReference(module, text)),
      notes,
    };
  });
}

/** An Access policy's `precedence` is its place in the list. Children without one keep the order of the state. */
function precedenceOf({ attributes }: Instance): number {
  return Number(attributes.precedence ?? 0);
}

/**
 * Returns a function that turns an ID into a reference of the form `TYPE.NAME.id`, if exactly one instance in the
 * module has that ID. A literal ID would be right for only one environment.
 */
function referenceFinder(
  cases: readonly InstanceCase[],
): (module: Address["module"], text: string) => string | undefined {
  const keyOf = (module: Address["module"], id: string): string => `${formatModule(module)} ${id}`;
  const casesById = groupBy(cases, ({ instance }) => keyOf(instance.address.module, textOf(instance.attributes.id)));
  return (module, text) => {
    const owners = casesById.get(keyOf(module, text));
    // Only a hex ID or a UUID is replaced. An `id` such as a name could equal some other text by chance.
    if (owners?.length !== 1 || !OPAQUE_ID.test(text)) return undefined;
    const address = owners[0].destinations[0]?.address;
    return address && `${formatAddress({ ...address, module: [] })}.id`;
  };
}

/** Returns an instance's attributes with a mask in place of each string that the state marks as sensitive. */
function maskedAttributes({ attributes, sensitivePaths }: Instance): JsonObject {
  const mask = (value: Json, path: Path): Json => {
    if (Array.isArray(value)) return value.map((item, index) => mask(item, [...path, index]));
    if (isObject(value)) {
      return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mask(item, [...path, key])]));
    }
    if (typeof value !== "string" || value === "") return value;
    return sensitivePaths.some((sensitivePath) => pathsOverlap(sensitivePath, path)) ? MASK : value;
  };
  return mask(attributes, []) as JsonObject;
}
