// Turns a value from a state or a plan into the HCL (the term) that `tfmend fix` writes for it. The ID of an object
// that the configuration manages becomes a reference to that object's instance, which this file calls the ID's owner:
//
//   "699d98642c564d2e855e9661899b7252"  ->  cloudflare_zero_trust_access_group.admins.id
import { groupBy } from "../../base/group-by.js";
import { type Json, type JsonObject, textOf } from "../../base/json.js";
import { MASK, redact } from "../../base/text/redact.js";
import type { EditableConfiguration } from "../../editable/editable-configuration.js";
import { type Term, termOf, textTerm, type TextTerm } from "../../editable/term.js";
import { type BlockInstance, blockInstancesOf } from "../../fix-inputs/block-instance.js";
import type { EnvironmentFacts } from "../../fix-inputs/environment-facts.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import { stringOf, withoutLayout } from "../../hcl/syntax.js";
import { hclString } from "../../hcl/write-hcl.js";
import { OPAQUE_ID } from "../../playbook/import-id.js";
import { withNewNames } from "../../playbook/playbook.js";
import { type Address, formatAddress, formatModule } from "../../state/address.js";
import type { KeepLiveContext } from "../context.js";
import type { InstanceTerm, InstanceValue } from "./live-values.js";

type Context = Pick<KeepLiveContext, "configuration" | "target" | "environments">;

/** Returns the HCL for one instance's live value. A secret in it is masked, and the term is marked as not writable. */
export function termForLiveValue(context: Context, blockInstance: BlockInstance, value: Json): Term {
  const { secrets } = context.environments;
  return termOf(value, (string) => {
    const holdsSecret = secrets.includes(string) || redact(string, secrets) !== string;
    if (holdsSecret) return { ...textTerm(MASK), unwritableBecause: "It holds a secret, which tfmend never writes." };
    const reference = OPAQUE_ID.test(string) ? referenceTo(context, blockInstance, string) : undefined;
    return reference ?? { ...textTerm(hclString(string)), hclWithEachKey: withEachKey(string, blockInstance.address) };
  });
}

export function termsForLiveValues(context: Context, values: readonly InstanceValue[]): InstanceTerm[] {
  return values.map(({ blockInstance, value }) => ({
    blockInstance,
    term: termForLiveValue(context, blockInstance, value),
  }));
}

/**
 * Returns the values of an instance's arguments under the target provider's names: from its plan, or else from its
 * state entry.
 */
export function knownArgumentsOf(target: TargetProvider, { instance, change }: BlockInstance): JsonObject {
  const stored = instance ? withNewNames(target.playbook.forType(instance.type), instance.attributes) : {};
  return { ...stored, ...change?.after };
}

/**
 * Returns an expression for an ID that is valid in the block of `from`, or undefined if the ID belongs to nothing that
 * this environment manages.
 */
function referenceTo({ configuration, target }: Context, from: BlockInstance, id: string): TextTerm | undefined {
  // A scope is an argument such as `zone_id`. If the ID is that of the block's own zone or account, the block may
  // already have an expression for it, such as `var.zone_id`.
  const knownArguments = knownArgumentsOf(target, from);
  const members = configuration.resourceAt(from.address)?.syntax.members ?? [];
  const scopeArgument = members.find(
    ({ name = "" }) => name in target.playbook.pack.scopes && knownArguments[name] === id,
  );
  if (scopeArgument && stringOf(scopeArgument.value.text) === undefined) return textTerm(scopeArgument.value.text);

  const owners = instancesWithId(target, from.environment, id).filter(({ label }) => label !== from.label);
  const module = formatModule(from.address.module);
  const inSameModule = owners.find(({ address }) => formatModule(address.module) === module);
  if (inSameModule) return referenceInSameModule(inSameModule.address, from.address);

  const [owner] = owners;
  if (!owner) return undefined;
  const passedId =
    variableWithId(configuration, from.address, owner.address) ??
    outputWithId(configuration, from.address, owner.address);
  if (passedId) return textTerm(passedId);
  const unwritableBecause = `It holds the ID of ${owner.label}, which is in another module. Pass that in, and refer to it.`;
  return { ...textTerm(hclString(id)), unwritableBecause };
}

const instancesById = new WeakMap<EnvironmentFacts, ReadonlyMap<string, readonly BlockInstance[]>>();

/**
 * Returns the instances that own an ID. An instance whose `id` equals its `zone_id` or `account_id` only repeats that
 * ID, so it is filed under "" and is never found.
 */
function instancesWithId(target: TargetProvider, environment: EnvironmentFacts, id: string): readonly BlockInstance[] {
  const ownedIdOf = ({ instance, change }: BlockInstance): string => {
    const attributes = instance?.attributes ?? change?.before ?? {};
    const hasIdOfScope = Object.keys(target.playbook.pack.scopes).some((scope) => attributes[scope] === attributes.id);
    return hasIdOfScope ? "" : textOf(attributes.id);
  };
  const index = instancesById.get(environment) ?? groupBy(blockInstancesOf(environment), ownedIdOf);
  instancesById.set(environment, index);
  return index.get(id) ?? [];
}

/**
 * Returns a reference such as `cloudflare_list.a["x"].id`. If `from` has the key "x" too, the term's `hclWithEachKey`
 * is `cloudflare_list.a[each.key].id`.
 */
function referenceInSameModule(owner: Address, from: Address): TextTerm {
  const keyExpression = typeof from.key === "number" ? "count.index" : "each.key";
  const hasSameKey = from.key !== undefined && owner.key === from.key;
  return {
    ...textTerm(idExpression(owner)),
    hclWithEachKey: hasSameKey ? `${owner.type}.${owner.name}[${keyExpression}].id` : undefined,
    referencedInstance: owner.key === undefined ? undefined : formatAddress({ ...owner, module: [] }),
  };
}

/** Returns `var.group_id` if the owner is in the calling module, and the call has `group_id = OWNER.id`. */
function variableWithId(configuration: EditableConfiguration, { module }: Address, owner: Address): string | undefined {
  const call = module.at(-1);
  if (!call || formatModule(module.slice(0, -1)) !== formatModule(owner.module)) return undefined;
  const [callBlock] = configuration.moduleAt(owner.module)?.blocksWithHeader(`module.${call.name}`) ?? [];
  // If the call has the same instance key as the owner, it may pass `OWNER[each.key].id`.
  const expressions = [idExpression(owner), referenceInSameModule(owner, { ...owner, key: call.key }).hclWithEachKey];
  const input = callBlock?.syntax.members.find(({ value }) => expressions.includes(withoutLayout(value.text)));
  return input?.name && `var.${input.name}`;
}

/** Returns `module.groups.admins_id` if the owner is in a called module, and an output there has `value = OWNER.id`. */
function outputWithId(configuration: EditableConfiguration, { module }: Address, owner: Address): string | undefined {
  if (owner.module.length === 0 || formatModule(owner.module.slice(0, -1)) !== formatModule(module)) return undefined;
  const outputs = configuration.moduleAt(owner.module)?.blocks("output");
  const output = outputs?.find((block) => withoutLayout(block.argument("value") ?? "") === idExpression(owner));
  return output && `${formatModule(owner.module.slice(-1))}.${output.label(0)}`;
}

function idExpression(address: Address): string {
  return `${formatAddress({ ...address, module: [] })}.id`;
}

/**
 * For the instance with the key "api", turns "api.example.com" into `"${each.key}.example.com"`. Only whole words
 * count.
 */
function withEachKey(string: string, { key }: Address): string | undefined {
  if (typeof key !== "string" || key === "") return undefined;
  if (string === key) return "each.key";
  const escaped = key.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
  // A key after `$` or `%` is left alone too. HCL would read `$${each.key}` as plain text.
  const parts = string.split(new RegExp(String.raw`(?<![\p{L}\p{N}$%])${escaped}(?![\p{L}\p{N}])`, "u"));
  if (parts.length === 1) return undefined;
  return `"${parts.map((part) => hclString(part).slice(1, -1)).join("${each.key}")}"`;
}
