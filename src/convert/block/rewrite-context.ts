import { firstFree } from "../../base/first-free.js";
import type { JsonObject } from "../../base/json.js";
import type { RewriteContext } from "../../block-model/body.js";
import { uncast } from "../../block-model/value.js";
import type { EditableModule } from "../../editable/editable-configuration.js";
import type { EditableBlock } from "../../editable/editable-file.js";
import type { Remarks } from "../../editable/remarks.js";
import type { ConvertContext } from "../context.js";
import { declareDataSource, nameFor } from "../other-blocks/data-sources.js";
import type { OldBlock } from "./old-block.js";

type Context = Pick<ConvertContext, "target" | "remarks">;

interface Facts {
  readonly successor?: string | undefined;
  readonly stored?: JsonObject | undefined;
}

/** What a pack's logic may know and do as it rewrites a block. */
export function rewriteContextFor(
  remarks: Remarks,
  block: EditableBlock,
  old: OldBlock,
  facts: Facts = {},
): RewriteContext {
  return {
    ...rewriteContextWithoutEffects(old, facts),
    addNote: (note) => {
      remarks.addNote({ block, note });
    },
    addTodo: (problem) => {
      remarks.addTodo({ place: block, problem });
    },
    addLocal: (local) => declareLocal(old.module, block, { ...local, name: `${old.name}_${local.name}` }),
    addDataSource: (type, body) => {
      const own = body.map(({ name, value }) => `${name} = ${uncast(value)}`);
      const lines = [...old.metaLines(["count", "for_each", "provider"]), ...own];
      return declareDataSource(old.module, block, { type, name: nameFor(old), lines }) + ownIndexOf(old);
    },
  };
}

/** For a rewrite whose result may not be used. It adds nothing, so what would be a local value stands in its place. */
export function rewriteContextWithoutEffects(old: OldBlock, { successor, stored }: Facts = {}): RewriteContext {
  return {
    successor,
    stored,
    unusedName: old.fresh,
    forEveryInstance: (hcl) => old.forEveryInstance(hcl),
    addNote: () => undefined,
    addTodo: () => undefined,
    addLocal: ({ hcl }) => hcl,
    addDataSource: (type) => `data.${type}.${nameFor(old)}${ownIndexOf(old)}`,
  };
}

function ownIndexOf(old: OldBlock): string {
  if (old.meta("for_each") !== undefined) return "[each.key]";
  return old.meta("count") === undefined ? "" : "[count.index]";
}

const declared = new WeakMap<EditableModule, Map<string, string>>();

/** Adds a local value after a block, unless this run has added the same. Gives the reference to it. */
export function declareLocal(
  module: EditableModule,
  after: EditableBlock,
  { name, comment, hcl }: Parameters<RewriteContext["addLocal"]>[0],
): string {
  const known = declared.get(module) ?? localsOf(module);
  declared.set(module, known);
  const free = firstFree(name, (one) => known.has(one) && known.get(one) !== hcl);
  if (!known.has(free)) module.add(`locals {\n  # ${comment}\n  ${free} = ${hcl}\n}`, after, "locals");
  known.set(free, hcl);
  return `local.${free}`;
}

function localsOf(module: EditableModule): Map<string, string> {
  const members = module.blocks("locals").flatMap((block) => block.syntax.members);
  return new Map(members.map(({ name = "", value }) => [name, value.text]));
}

/** Leaves to the user the patterns that the schema of a type has no place for. */
export function leaveRefused(
  { target, remarks }: Context,
  block: EditableBlock,
  type: string,
  refused: readonly string[],
): void {
  for (const pattern of new Set(refused)) {
    const problem = `Provider ${target.version} has no place for \`${pattern}\` in ${type}, and no playbook knows what replaces it.`;
    remarks.addTodo({ place: block, near: pattern.split(".").at(-1), problem });
  }
}
