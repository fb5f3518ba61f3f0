// Builds the `RewriteContext` for a rewrite: a provider-specific TypeScript function that converts a block in a way
// that the playbook's rules cannot describe. Through the context, the function reads facts about the block, and adds
// notes, todos, local values and data sources. For example, in a block named `site`,
// `addLocal({ name: "seconds", ... })` declares `locals { site_seconds = ... }` after the block, and returns
// `local.site_seconds`.
import { firstFreeName } from "../../base/first-free-name.js";
import type { JsonObject } from "../../base/json.js";
import type { RewriteContext } from "../../block-model/body.js";
import { hclWithoutCast } from "../../block-model/value.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import type { EditableModule } from "../../editable/editable-module.js";
import type { Remarks } from "../../editable/remarks.js";
import type { ConvertContext } from "../context.js";
import { declareDataSource, nameDerivedFrom } from "../other-blocks/add-data-source.js";
import type { OldBlock } from "./old-block.js";

type Context = Pick<ConvertContext, "target" | "remarks">;

interface RewriteOptions {
  /** The block's type in the target provider. */
  readonly successor?: string | undefined;
  /** The attributes of one of the block's instances, from a state. */
  readonly stored?: JsonObject | undefined;
}

/** Returns a context that records its notes and todos in `remarks`, and adds its declarations to the module. */
export function rewriteContextFor(
  remarks: Remarks,
  block: EditableBlock,
  old: OldBlock,
  options: RewriteOptions = {},
): RewriteContext {
  return {
    ...rewriteContextWithoutEffects(old, options),
    addNote: (note) => {
      remarks.addNote({ block, note });
    },
    addTodo: (problem) => {
      remarks.addTodo({ place: block, problem });
    },
    addLocal: (local) => declareLocal(old.module, block, { ...local, name: `${old.name}_${local.name}` }),
    addDataSource: (type, body) => {
      const argumentLines = body.map(({ name, value }) => `${name} = ${hclWithoutCast(value)}`);
      const lines = [...old.metaArgumentLines(["count", "for_each", "provider"]), ...argumentLines];
      return declareDataSource(old.module, block, { type, name: nameDerivedFrom(old), lines }) + instanceIndexOf(old);
    },
  };
}

/**
 * Returns a context that adds nothing to the configuration, for a rewrite whose result may be thrown away. Its
 * `addLocal` returns the expression itself, and its `addDataSource` returns an address without declaring the data
 * source.
 */
export function rewriteContextWithoutEffects(
  old: OldBlock,
  { successor, stored }: RewriteOptions = {},
): RewriteContext {
  return {
    successor,
    stored,
    unusedName: old.unusedName,
    forEveryInstance: (hcl) => old.forEveryInstance(hcl),
    addNote: () => undefined,
    addTodo: () => undefined,
    addLocal: ({ hcl }) => hcl,
    addDataSource: (type) => `data.${type}.${nameDerivedFrom(old)}${instanceIndexOf(old)}`,
  };
}

/** An added data source has the block's `for_each` or `count`. This index picks the instance with the same key. */
function instanceIndexOf(old: OldBlock): string {
  if (old.metaArgument("for_each") !== undefined) return "[each.key]";
  return old.metaArgument("count") === undefined ? "" : "[count.index]";
}

/** The HCL of each module's local values by name, including those that this run has added. */
const localsByModule = new WeakMap<EditableModule, Map<string, string>>();

/**
 * Adds a `locals` block after a block, and returns `local.NAME`. A local value with the same name and the same HCL is
 * reused. If a local value with other HCL has the name, the new name gets a suffix such as `_2`.
 */
export function declareLocal(
  module: EditableModule,
  after: EditableBlock,
  { name, comment, hcl }: Parameters<RewriteContext["addLocal"]>[0],
): string {
  const locals = localsByModule.get(module) ?? readLocals(module);
  localsByModule.set(module, locals);
  const freeName = firstFreeName(name, (candidate) => locals.has(candidate) && locals.get(candidate) !== hcl);
  if (!locals.has(freeName)) module.add(`locals {\n  # ${comment}\n  ${freeName} = ${hcl}\n}`, after, "locals");
  locals.set(freeName, hcl);
  return `local.${freeName}`;
}

function readLocals(module: EditableModule): Map<string, string> {
  const members = module.blocks("locals").flatMap((block) => block.syntax.members);
  return new Map(members.map(({ name = "", value }) => [name, value.text]));
}

/**
 * Adds a todo for each argument or nested block that the target provider has no place for. `unsupportedPatterns` has
 * their dotted paths, such as `data.proto`. `type` is what the message calls the block, such as
 * `cloudflare_dns_record`.
 */
export function addUnsupportedTodos(
  { target, remarks }: Context,
  block: EditableBlock,
  type: string,
  unsupportedPatterns: readonly string[],
): void {
  for (const pattern of new Set(unsupportedPatterns)) {
    const problem = `Provider ${target.version} has no place for \`${pattern}\` in ${type}, and no playbook knows what replaces it.`;
    remarks.addTodo({ place: block, near: pattern.split(".").at(-1), problem });
  }
}
