import { groupBy } from "../../base/group-by.js";
import { isObject, type Json, type JsonObject, overlaps, type Path, textOf } from "../../base/json.js";
import { MASK } from "../../base/text/redact.js";
import { listed } from "../../base/text/words.js";
import { hclAttribute } from "../../hcl/write-hcl.js";
import { OPAQUE_ID } from "../../playbook/import-id.js";
import { findInlined } from "../../playbook/inline.js";
import type { Playbook } from "../../playbook/playbook.js";
import type { InstanceCase } from "../../rules/case.js";
import { formatAddress, formatModule } from "../../state/address.js";
import type { Instance } from "../../state/state.js";
import type { Repair } from "../repair.js";

/** The configuration for what the old release kept in resources of its own, one piece for each attribute of a parent. */
export function planRewrites(cases: readonly InstanceCase[], playbook: Playbook): Repair["rewrites"] {
  const inlined = findInlined(
    cases.map(({ instance }) => instance),
    playbook,
  );
  if (inlined.length === 0) return [];
  const byLabel = new Map(cases.map((instanceCase) => [instanceCase.instance.label, instanceCase]));
  const byId = groupBy(
    cases,
    ({ instance }) => `${formatModule(instance.address.module)} ${textOf(instance.attributes.id)}`,
  );

  return [...groupBy(inlined, ({ parentKey, attribute }) => `${parentKey} ${attribute}`).values()].map((group) => {
    const [{ parent, parentKey, logic, attribute, child }] = group;
    const children = group
      .map((one) => one.child)
      .sort((a, b) => Number(a.attributes.precedence ?? 0) - Number(b.attributes.precedence ?? 0));
    const listedAlready = ((parent && logic.own?.items(parent.attributes)) ?? []).filter(
      ({ id }) => !children.some(({ attributes }) => attributes.id === id),
    );
    const items = [...children.flatMap((one) => logic.rewrite(masked(one)).items), ...listedAlready];

    // An ID differs between environments, so it is written as a reference wherever the same module holds the object.
    const referenceFor = (text: string): string | undefined => {
      const [owner, second] = byId.get(`${formatModule((parent ?? child).address.module)} ${text}`) ?? [];
      const address = second || !OPAQUE_ID.test(text) ? undefined : owner?.destinations[0]?.address;
      return address && `${formatAddress({ ...address, module: [] })}.id`;
    };
    const notes = children.flatMap(({ label, attributes }) => {
      const unsaid = logic.cannotSay?.(attributes) ?? [];
      return unsaid.length
        ? [
            `${label} also sets ${listed(unsaid)}, which the inline form has no place for. To keep that, make it a reusable policy.`,
          ]
        : [];
    });
    if (listedAlready.length)
      notes.push("The items with only an `id` are the reusable ones that it lists today. Give each its `precedence`.");
    return {
      into:
        (parent && byLabel.get(parent.label)?.destinations[0]?.label) ??
        `the resource for ${parentKey}, which is not in this state`,
      from: children.map(({ label }) => label),
      hcl: hclAttribute(attribute, items, referenceFor),
      notes,
    };
  });
}

function masked({ attributes, sensitivePaths }: Instance): JsonObject {
  const mask = (value: Json, path: Path): Json => {
    if (Array.isArray(value)) return value.map((item, index) => mask(item, [...path, index]));
    if (isObject(value))
      return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mask(item, [...path, key])]));
    return typeof value === "string" && value && sensitivePaths.some((hidden) => overlaps(hidden, path)) ? MASK : value;
  };
  return mask(attributes, []) as JsonObject;
}
