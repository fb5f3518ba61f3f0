// A child from outside a module belongs to one call of it. So the module gets a variable for such items, which is empty
// for every other call.
import { firstFree } from "../../base/first-free.js";
import { groupBy } from "../../base/group-by.js";
import type { NestedBlock } from "../../block-model/body.js";
import { computed } from "../../block-model/value.js";
import { openUp, setValue } from "../../editable/edit-block.js";
import type { EditableModule } from "../../editable/editable-configuration.js";
import type { EditableBlock } from "../../editable/editable-file.js";
import type { ChildLogic } from "../../pack/inline-logic.js";
import { shapeBody } from "../block/shape-body.js";
import type { ConvertContext } from "../context.js";
import { hasKey } from "./child-items.js";
import type { BlockToConvert, Route } from "./find-parents.js";

type Context = Pick<ConvertContext, "target">;

/** Items that a `module` block is to pass in one variable. */
interface Passed {
  readonly call: BlockToConvert;
  readonly variable: string;
  readonly item: NestedBlock;
  readonly logic: ChildLogic;
}

export class ModuleInputs {
  private readonly passed: Passed[] = [];
  /** The variable for each list of each instance that has one. */
  private readonly variables = new Map<string, string>();

  constructor(
    private readonly context: Context,
    private readonly giveToParent: (parent: EditableBlock, items: readonly NestedBlock[]) => void,
  ) {}

  /** Takes items from the first block of a route to its last. */
  give(
    { blocks: [host, next, ...later], links: [, ...links] }: Route,
    items: readonly NestedBlock[],
    logic: ChildLogic,
  ): void {
    if (!next) {
      this.giveToParent(host.block, items);
      return;
    }
    const rest: Route = { blocks: [next, ...later], links };
    for (const own of groupBy(items, ({ name }) => name).values()) {
      const variable = this.variableFor(rest, own[0], logic);
      this.passed.push(...own.map((item) => ({ call: host, variable, item, logic })));
    }
  }

  /** Gives each call its arguments. */
  write(): void {
    for (const ofCall of groupBy(this.passed, ({ call }) => call.block).values()) {
      for (const own of groupBy(ofCall, ({ variable }) => variable).values()) {
        const [{ call, variable, logic }] = own;
        const schema = this.context.target.schemaOf(logic.parentTypes[0] ?? "");
        const items = own.map(({ item }) => ({ ...item, keepsEmpty: true, sortedBy: undefined }));
        const shaping = { schema, fresh: call.old.fresh, refuse: (): void => undefined };
        const [shaped] = shapeBody(items, { shapes: schema?.attributes, prefix: "" }, shaping);
        openUp(call.block);
        if (shaped) call.block.edit(setValue(call.block, [variable], shaped.term) ?? []);
      }
    }
  }

  /** Declares it on the first call, and has the module's block read it. */
  private variableFor(route: Route, { name, sortedBy }: NestedBlock, logic: ChildLogic): string {
    const [{ block, old }] = route.blocks;
    const purpose = JSON.stringify([old.module.folder.path, route.links, name]);
    const known = this.variables.get(purpose);
    if (known) return known;

    const description = `Each ${logic.noun} that the caller adds to the resource named ${route.blocks.at(-1)?.old.name ?? ""}`;
    const variable = declareVariable(old.module, block, name, description);
    this.variables.set(purpose, variable);
    const [item, condition] = [old.fresh("item"), hasKey(old, old, route.links[0]?.key, {})];
    const repetitions = [
      { names: item, collection: { ...computed(`var.${variable}`), isList: true } },
      ...(condition ? [{ condition }] : []),
    ];
    this.give(route, [{ name, body: [], plain: computed(item), repetitions, sortedBy }], logic);
    return variable;
  }
}

export function variableStem(attribute: string): string {
  return `extra_${attribute}`;
}

/** A list of objects that differ in their attributes has no type that a constraint can say. */
export function declareVariable(
  module: EditableModule,
  after: EditableBlock,
  attribute: string,
  description: string,
): string {
  const stem = variableStem(attribute);
  const name = firstFree(stem, (one) => module.named(`variable.${one}`).length > 0);
  const lines = [`description = "${description}."`, "type = any", "default = []"];
  const last = module.blocks("variable").findLast(({ file }) => !file.isOverride);
  module.add(`variable "${name}" {\n${lines.map((line) => `  ${line}\n`).join("")}}`, last ?? after, "variables");
  return name;
}
