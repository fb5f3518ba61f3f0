// Another converter may drop an argument that v5 still has. If the block's v4 text can be read, and an apply would
// change the live value, `tfmend fix` puts the argument back with the user's own expression:
//
//   name = "alerts"
//   ->
//   name   = "alerts"
//   secret = var.webhook_secret
import { isDeepStrictEqual } from "node:util";
import { hasNonZeroValue, type Json, textOf, valueAt } from "../../base/json.js";
import { findValue, setValue } from "../../editable/edit-block.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import { textTerm } from "../../editable/term.js";
import { assessmentsOf, type BlockInstance, isAccepted } from "../../fix-inputs/block-instance.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import type { Expression } from "../../hcl/syntax.js";
import { attributeShape, type Shape } from "../../provider/shape.js";
import type { KeepLiveContext } from "../context.js";
import { previousExpression } from "../old-configuration/previous-expression.js";
import { blockThatSets } from "../values/keep-value.js";
import { stateValueAt, storedPath, typePlaybookOf } from "../values/stored-values.js";

type Context = Pick<KeepLiveContext, "configuration" | "target" | "environments" | "findOldBlock">;

/** `instancesInState` are the block's instances that have a state entry. */
export function restoreDroppedArguments(
  context: Context,
  block: EditableBlock,
  instancesInState: readonly BlockInstance[],
): void {
  const { configuration, target, findOldBlock } = context;
  const instanceWithOldBlock = instancesInState.find(
    ({ instance }) => target.isFromOldProvider(instance) && findOldBlock(instance.address),
  );
  if (!instanceWithOldBlock) return;
  const type = block.label(0);
  const { defaults } = typePlaybookOf(target, instanceWithOldBlock);
  const newDefaults = { ...target.playbook.pack.releases?.requestsOf(type)?.defaults, ...defaults };

  for (const name of unchangedArguments(target, type, instanceWithOldBlock)) {
    const isDropped =
      findValue(blockThatSets(configuration, instanceWithOldBlock, name, block), [name]).kind === "unset";
    if (!isDropped) continue;
    const newDefault = valueAt(newDefaults, [name]);
    if (!instancesInState.some((blockInstance) => wouldChange(target, blockInstance, name, newDefault))) continue;
    const expression = previousExpression(context, instanceWithOldBlock, [name]);
    if (!expression || mayShowSecret(context, instanceWithOldBlock, type, name, expression)) continue;
    block.edit(setValue(block, [name], textTerm(expression.text)) ?? []);
  }
}

/**
 * Returns the arguments whose old expression is valid as it is: a scalar or a list of scalars, with the same type
 * (shape) in both releases.
 */
function unchangedArguments(target: TargetProvider, type: string, blockInstance: BlockInstance): string[] {
  const schema = target.schemaOf(type);
  const oldSchema = blockInstance.instance && target.playbook.pack.releases?.oldSchemaOf(blockInstance.instance.type);
  if (!schema || !oldSchema) return [];
  const { carried = [], scaled } = typePlaybookOf(target, blockInstance);
  // The target provider keeps a `carried` attribute in another form, and v4 multiplied the `scaled` one before sending
  // it.
  const excludedNames = [...schema.readOnly, ...carried, scaled?.attribute];

  const isUnchanged = ([name, shape]: [string, Shape]): boolean => {
    const oldName = String(storedPath(target, blockInstance, [name])[0]);
    const hasSameType = isDeepStrictEqual(attributeShape(oldSchema.attributes, oldName), shape);
    return hasSameType && isScalarOrListOfScalars(shape) && !excludedNames.includes(name);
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
  const storedValue = stateValueAt(target, blockInstance, [name]);
  // Without a known default, a stored "", 0 or false counts as not set, because v4 stores those for unset attributes.
  const differsFromDefault =
    newDefault === undefined ? hasNonZeroValue(storedValue) : !isDeepStrictEqual(storedValue ?? newDefault, newDefault);
  if (!differsFromDefault) return false;
  // Without a plan, the state decides. With a plan, `verify` must have blocked a change of this argument.
  if (!blockInstance.change) return true;
  return assessmentsOf(blockInstance).some(({ level, change }) => level === "blocked" && change === name);
}

/**
 * Whether the old expression of a secret is more than a plain reference. An expression with a string in it, such as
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
  // The string in an index, as in `var.secrets["webhook"]`, is only a key.
  const withoutKeys = expression.text.replace(/\["[\w-]+"\]/g, "");
  return isSecret && /"|<</.test(withoutKeys);
}
