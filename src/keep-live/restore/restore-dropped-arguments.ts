// Another converter may drop an argument that v5 still has. If the old configuration can be read, the argument is put
// back with the user's own expression, such as `secret = var.webhook_secret`.
import { isDeepStrictEqual } from "node:util";
import { hasNonZeroValue, type Json, textOf, valueAt } from "../../base/json.js";
import { findValue, setValue } from "../../editable/edit-block.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import { textTerm } from "../../editable/term.js";
import { type BlockInstance, detailsOf, isAccepted } from "../../fix-inputs/block-instance.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import type { Expression } from "../../hcl/syntax.js";
import { attributeShape, type Shape } from "../../provider/shape.js";
import type { KeepLiveContext } from "../context.js";
import { previousExpression } from "../old-configuration/previous-expression.js";
import { blockThatSets } from "../values/keep-value.js";
import { stateValueAt, storedPath, typePlaybookOf } from "../values/stored-values.js";

type Context = Pick<KeepLiveContext, "configuration" | "target" | "environments" | "findOldBlock">;

/** `stored` are the block's instances that have a state entry. */
export function restoreDroppedArguments(
  context: Context,
  block: EditableBlock,
  stored: readonly BlockInstance[],
): void {
  const { configuration, target, findOldBlock } = context;
  const withOldBlock = stored.find(
    ({ instance }) => target.isFromOldProvider(instance) && findOldBlock(instance.address),
  );
  if (!withOldBlock) return;
  const type = block.label(0);
  const { defaults } = typePlaybookOf(target, withOldBlock);
  const newDefaults = { ...target.playbook.pack.releases?.requestsOf(type)?.defaults, ...defaults };

  for (const name of unchangedArguments(target, type, withOldBlock)) {
    const isDropped = findValue(blockThatSets(configuration, withOldBlock, name, block), [name]).kind === "unset";
    if (!isDropped) continue;
    const newDefault = valueAt(newDefaults, [name]);
    if (!stored.some((blockInstance) => wouldChange(target, blockInstance, name, newDefault))) continue;
    const expression = previousExpression(context, withOldBlock, [name]);
    if (!expression || mayShowSecret(context, withOldBlock, type, name, expression)) continue;
    block.edit(setValue(block, [name], textTerm(expression.text)) ?? []);
  }
}

/**
 * Returns the arguments that have the same plain type in both releases, and that the playbook has no special rule for.
 */
function unchangedArguments(target: TargetProvider, type: string, blockInstance: BlockInstance): string[] {
  const schema = target.schemaOf(type);
  const oldSchema = blockInstance.instance && target.playbook.pack.releases?.oldSchemaOf(blockInstance.instance.type);
  if (!schema || !oldSchema) return [];
  const { carried = [], scaled } = typePlaybookOf(target, blockInstance);
  const special = [...schema.readOnly, ...carried, scaled?.attribute];

  const isUnchanged = ([name, shape]: [string, Shape]): boolean => {
    const oldName = String(storedPath(target, blockInstance, [name])[0]);
    const hasSameType = isDeepStrictEqual(attributeShape(oldSchema.attributes, oldName), shape);
    return hasSameType && isScalarOrListOfScalars(shape) && !special.includes(name);
  };
  return Object.entries(schema.attributes)
    .filter(isUnchanged)
    .map(([name]) => name);
}

function isScalarOrListOfScalars(shape: Shape): boolean {
  return typeof shape === "string" || ("list" in shape && typeof shape.list === "string");
}

/** Whether an apply would change an instance while the block leaves the argument out. */
function wouldChange(
  target: TargetProvider,
  blockInstance: BlockInstance,
  name: string,
  newDefault: Json | undefined,
): boolean {
  if (isAccepted(blockInstance, name)) return false;
  const stored = stateValueAt(target, blockInstance, [name]);
  const differsFromDefault =
    newDefault === undefined ? hasNonZeroValue(stored) : !isDeepStrictEqual(stored ?? newDefault, newDefault);
  if (!differsFromDefault) return false;
  // If there is a plan, what `verify` said of it decides.
  if (!blockInstance.change) return true;
  return detailsOf(blockInstance).some(({ level, change }) => level === "blocked" && change === name);
}

/**
 * The old expression of a secret is copied only if it is a plain reference. One with a string in it, such as
 * `base64decode("...")`, may hold the secret in a form that tfmend cannot recognise and mask.
 */
function mayShowSecret(
  { target, environments }: Context,
  blockInstance: BlockInstance,
  type: string,
  name: string,
  expression: Expression,
): boolean {
  const isSensitive = target.schemaOf(type)?.sensitive.includes(name) === true;
  const isSecret = isSensitive || environments.secrets.includes(textOf(stateValueAt(target, blockInstance, [name])));
  const withoutKeys = expression.text.replace(/\["[\w-]+"\]/g, "");
  return isSecret && /"|<</.test(withoutKeys);
}
