// A child is an old resource that becomes an item of another resource, its parent, as an Access policy does in its
// application. If the parent is inside a called module, the child's items belong to only one call of that module. So
// the module gets a variable for such items. The parent reads the variable, and the variable is empty for every other
// call.
//
//   resource "cloudflare_access_policy" "p" { application_id = module.one.id }
//   ->
//   module "one" { extra_policies = [{ ... }] }
import { firstFreeName } from "../../base/first-free-name.js";
import { groupBy } from "../../base/group-by.js";
import type { NestedBlock } from "../../block-model/body.js";
import type { Repetition } from "../../block-model/repetition.js";
import { expressionValue } from "../../block-model/value.js";
import { expandOneLineBlock, setValue } from "../../editable/edit-block.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import type { EditableModule } from "../../editable/editable-module.js";
import type { ChildLogic } from "../../pack/inline-logic.js";
import { bodyToAttributes } from "../block/body-to-attributes.js";
import type { ConvertContext } from "../context.js";
import type { BlockToConvert, PathToParent } from "./find-parents.js";
import { sameKeyCondition } from "./match-instances.js";

type Context = Pick<ConvertContext, "target">;

/** An item that a `module` block must pass in one of the module's variables. */
interface ItemToPass {
  readonly call: BlockToConvert;
  readonly variable: string;
  readonly item: NestedBlock;
  /** The provider-specific facts about this kind of child, such as the type of its parent. */
  readonly logic: ChildLogic;
}

export class ModuleInputs {
  private readonly itemsToPass: ItemToPass[] = [];
  /** The names of the variables that were declared so far. There is one for each list of each parent instance. */
  private readonly variables = new Map<string, string>();

  constructor(
    private readonly context: Context,
    /** Is called with the items that a parent's own block must get. */
    private readonly addToParent: (parent: EditableBlock, items: readonly NestedBlock[]) => void,
  ) {}

  /**
   * Passes items to the parent, through a variable of each module on the way. The path has the `module` blocks that
   * lead to the parent, and then the parent. Call `writeArguments` afterwards.
   */
  passToParent(path: PathToParent, items: readonly NestedBlock[], logic: ChildLogic): void {
    const [receiver, nextBlock, ...laterBlocks] = path.blocks;
    if (!nextBlock) {
      this.addToParent(receiver.block, items);
      return;
    }
    const pathInCallee: PathToParent = { blocks: [nextBlock, ...laterBlocks], references: path.references.slice(1) };
    for (const itemsOfList of groupBy(items, ({ name }) => name).values()) {
      const variable = this.variableFor(pathInCallee, itemsOfList[0], logic);
      for (const item of itemsOfList) this.itemsToPass.push({ call: receiver, variable, item, logic });
    }
  }

  /** Writes the collected items into the `module` blocks, as arguments such as `extra_policies = [...]`. */
  writeArguments(): void {
    for (const itemsOfCall of groupBy(this.itemsToPass, ({ call }) => call.block).values()) {
      for (const itemsOfVariable of groupBy(itemsOfCall, ({ variable }) => variable).values())
        this.writeArgument(itemsOfVariable);
    }
  }

  private writeArgument(itemsToPass: readonly [ItemToPass, ...ItemToPass[]]): void {
    const [{ call, variable, logic }] = itemsToPass;
    // The argument gets the form that the list has in the parent's schema.
    const schema = this.context.target.schemaOf(logic.parentTypes[0] ?? "");
    // The parent loops over the variable and sorts the items, so the list must not be null and need not be sorted.
    const items = itemsToPass.map(({ item }): NestedBlock => ({ ...item, keepsEmpty: true, sortedBy: undefined }));
    const [argument] = bodyToAttributes(
      items,
      { shapes: schema?.attributes, prefix: "" },
      { schema, unusedName: call.old.unusedName, reportUnsupported: () => undefined },
    );
    expandOneLineBlock(call.block);
    if (argument) call.block.edit(setValue(call.block, [variable], argument.term) ?? []);
  }

  /**
   * Returns the variable for the list that an item belongs to, such as `extra_policies` for `policies`. The first call
   * declares the variable in the module in which the path starts, and passes the variable's elements on to the parent.
   */
  private variableFor(path: PathToParent, { name: listName, sortedBy }: NestedBlock, logic: ChildLogic): string {
    const [{ block, old }] = path.blocks;
    const cacheKey = JSON.stringify([old.module.folder.path, path.references, listName]);
    const declared = this.variables.get(cacheKey);
    if (declared) return declared;

    const parentName = path.blocks.at(-1)?.old.name ?? "";
    const description = `Each ${logic.noun} that the caller adds to the resource named ${parentName}`;
    const variable = declareExtraItemsVariable(old.module, block, listName, description);
    this.variables.set(cacheKey, variable);

    // This makes `for item in var.extra_policies : item`, limited to the instance that the module's output refers to.
    const item = old.unusedName("item");
    const repetitions: Repetition[] = [
      { names: item, collection: { ...expressionValue(`var.${variable}`), isList: true } },
    ];
    // If the output is `TYPE.NAME["a"].id`, the condition is `each.key == "a"`. The block is passed twice, because the
    // key is read in the block that also gets the items.
    const condition = sameKeyCondition(old, old, path.references[0]?.key, {});
    if (condition) repetitions.push({ condition });
    this.passToParent(
      path,
      [{ name: listName, body: [], plainValue: expressionValue(item), repetitions, sortedBy }],
      logic,
    );
    return variable;
  }
}

/**
 * Returns `extra_policies` for `policies`. If that name is taken, `declareExtraItemsVariable` adds a suffix such as
 * `_2`.
 */
export function extraItemsVariableName(attribute: string): string {
  return `extra_${attribute}`;
}

/**
 * Declares a variable for extra items of a parent's attribute, and returns its name. It goes after the module's last
 * variable, or after the block `after` if there is none.
 */
export function declareExtraItemsVariable(
  module: EditableModule,
  after: EditableBlock,
  attribute: string,
  description: string,
): string {
  const name = firstFreeName(
    extraItemsVariableName(attribute),
    (candidate) => module.blocksWithHeader(`variable.${candidate}`).length > 0,
  );
  // The type is `any`, because no type constraint describes a list of objects that have different attributes.
  const lines = [`description = "${description}."`, "type = any", "default = []"];
  const body = lines.map((line) => `  ${line}\n`).join("");
  const lastVariable = module.blocks("variable").findLast(({ file }) => !file.isOverride);
  module.add(`variable "${name}" {\n${body}}`, lastVariable ?? after, "variables");
  return name;
}
