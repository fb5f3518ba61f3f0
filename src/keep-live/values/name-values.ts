import { groupBy } from "../../base/group-by.js";
import { type Json, type JsonObject, textOf } from "../../base/json.js";
import { MASK, redact } from "../../base/text/redact.js";
import type { EditableConfiguration } from "../../editable/editable-configuration.js";
import { type Term, termOf, type Text, text } from "../../editable/term.js";
import { type BlockInstance, blockInstancesOf } from "../../fix-inputs/block-instance.js";
import type { EnvironmentFacts } from "../../fix-inputs/environment-facts.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import { squeezed, stringOf } from "../../hcl/syntax.js";
import { hclString } from "../../hcl/write-hcl.js";
import { OPAQUE_ID } from "../../playbook/import-id.js";
import { withNewNames } from "../../playbook/playbook.js";
import { type Address, formatAddress, formatModule } from "../../state/address.js";
import type { KeepLiveContext } from "../context.js";

type Context = Pick<KeepLiveContext, "configuration" | "target" | "environments">;

const owners = new WeakMap<EnvironmentFacts, ReadonlyMap<string, readonly BlockInstance[]>>();

/** A live value as the block of `blockInstance` should say it: a reference for a managed object's ID, and never a secret. */
export function nameValue(context: Context, blockInstance: BlockInstance, value: Json): Term {
  const { environments } = context;
  return termOf(value, (string) => {
    if (environments.secrets.includes(string) || redact(string, environments.secrets) !== string)
      return { ...text(MASK), flaw: "It holds a secret, which tfmend never writes." };
    const reference = OPAQUE_ID.test(string) ? referenceTo(context, blockInstance, string) : undefined;
    return reference ?? { ...text(hclString(string)), general: withEachKey(string, blockInstance.address) };
  });
}

/** What the block of a blockInstance gives its arguments, as far as that is known. */
export function argumentsOf(target: TargetProvider, { instance, change }: BlockInstance): JsonObject {
  const stored = instance ? withNewNames(target.playbook.forType(instance.type), instance.attributes) : {};
  return { ...stored, ...change?.after };
}

/** The objects of an environment with this ID. A setting that has its zone's ID for its own does not count. */
function ownersOf(target: TargetProvider, environment: EnvironmentFacts, id: string): readonly BlockInstance[] {
  const idOf = ({ instance, change }: BlockInstance): string => {
    const attributes = instance?.attributes ?? change?.before ?? {};
    const isBorrowed = Object.keys(target.playbook.pack.scopes).some((scope) => attributes[scope] === attributes.id);
    return isBorrowed ? "" : textOf(attributes.id);
  };
  const index = owners.get(environment) ?? groupBy(blockInstancesOf(environment), idOf);
  owners.set(environment, index);
  return index.get(id) ?? [];
}

function referenceTo({ configuration, target }: Context, blockInstance: BlockInstance, id: string): Text | undefined {
  const given = argumentsOf(target, blockInstance);
  const members = configuration.resourceAt(blockInstance.address)?.syntax.members ?? [];
  const scope = members.find(({ name = "" }) => name in target.playbook.pack.scopes && given[name] === id);
  if (scope && stringOf(scope.value.text) === undefined) return text(scope.value.text);

  const candidates = ownersOf(target, blockInstance.environment, id).filter(
    ({ label }) => label !== blockInstance.label,
  );
  const here = formatModule(blockInstance.address.module);
  const near = candidates.find(({ address }) => formatModule(address.module) === here);
  if (near) return localReference(near.address, blockInstance.address);
  const [far] = candidates;
  if (!far) return undefined;
  const passed =
    throughVariable(configuration, blockInstance.address, far.address) ??
    throughOutput(configuration, blockInstance.address, far.address);
  if (passed) return text(passed);
  const flaw = `It holds the ID of ${far.label}, which is in another module. Pass that in, and refer to it.`;
  return { ...text(hclString(id)), flaw };
}

function localReference(owner: Address, from: Address): Text {
  const ownKey = typeof from.key === "number" ? "count.index" : "each.key";
  const hasSameKey = from.key !== undefined && owner.key === from.key;
  return {
    ...text(idOf(owner)),
    general: hasSameKey ? `${owner.type}.${owner.name}[${ownKey}].id` : undefined,
    needs: owner.key === undefined ? undefined : formatAddress({ ...owner, module: [] }),
  };
}

/** The variable by which the calling module passes an object's ID in. */
function throughVariable(
  configuration: EditableConfiguration,
  { module }: Address,
  owner: Address,
): string | undefined {
  const call = module.at(-1);
  if (!call || formatModule(module.slice(0, -1)) !== formatModule(owner.module)) return undefined;
  const [block] = configuration.moduleAt(owner.module)?.named(`module.${call.name}`) ?? [];
  const spellings = [idOf(owner), localReference(owner, { ...owner, key: call.key }).general];
  const member = block?.syntax.members.find(({ value }) => spellings.includes(squeezed(value.text)));
  return member?.name && `var.${member.name}`;
}

/** The output by which a called module hands an object's ID out. */
function throughOutput(configuration: EditableConfiguration, { module }: Address, owner: Address): string | undefined {
  if (owner.module.length === 0 || formatModule(owner.module.slice(0, -1)) !== formatModule(module)) return undefined;
  const outputs = configuration.moduleAt(owner.module)?.blocks("output");
  const output = outputs?.find((block) => squeezed(block.argument("value") ?? "") === idOf(owner));
  return output && `${formatModule(owner.module.slice(-1))}.${output.label(0)}`;
}

function idOf(address: Address): string {
  return `${formatAddress({ ...address, module: [] })}.id`;
}

/** A string with `each.key` wherever the instance's key stands in it as a word. */
function withEachKey(string: string, { key }: Address): string | undefined {
  if (typeof key !== "string" || key === "") return undefined;
  if (string === key) return "each.key";
  const escaped = key.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
  // After a `$`, an interpolation would be read as text.
  const parts = string.split(new RegExp(String.raw`(?<![\p{L}\p{N}$%])${escaped}(?![\p{L}\p{N}])`, "u"));
  if (parts.length === 1) return undefined;
  return `"${parts.map((part) => hclString(part).slice(1, -1)).join("${each.key}")}"`;
}
