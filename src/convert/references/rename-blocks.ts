import { isDeepStrictEqual } from "node:util";
import { remember } from "../../base/remember.js";
import { type EditableConfiguration, EditableModule } from "../../editable/editable-configuration.js";
import { EditableBlock } from "../../editable/editable-file.js";
import { type Edit, replace, splice } from "../../editable/edits.js";
import { Remarks } from "../../editable/remarks.js";
import { render } from "../../editable/render.js";
import { text } from "../../editable/term.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import type { Hop } from "../../hcl/construct.js";
import { referencesIn, referencesInExpression } from "../../hcl/references.js";
import { memberOf } from "../../hcl/syntax.js";
import { successorsOf } from "../../playbook/playbook.js";
import type { ConvertContext } from "../context.js";
import { addressOf, type BlockConversion } from "../conversions.js";
import { standInFor } from "./stand-in.js";

type Context = Pick<ConvertContext, "configuration" | "target" | "environments" | "conversions" | "remarks">;

/** `moved` and `removed` blocks name the old addresses on purpose. */
export function referring(configuration: EditableConfiguration): { module: EditableModule; block: EditableBlock }[] {
  return configuration.modules.flatMap((module) =>
    module
      .blocks()
      .filter(({ type }) => !["moved", "removed", "terraform"].includes(type))
      .map((block) => ({ module, block })),
  );
}

/** Points each reference at the block's new address, or at what stands in for a block that is gone. */
export function renameReferences(inputs: Omit<Context, "remarks">): Remarks {
  const { configuration, target, conversions } = inputs;
  const remarks = new Remarks();
  const context = { ...inputs, remarks };
  const gone = new Set(
    conversions.all.filter(({ old, block }) => !block || addressOf(block) !== old.address).map(({ old }) => old.type),
  );
  const mayBeStale = remember((type: string) => gone.has(type) || target.isMissingType(type));
  // A stand-in is a block too, and may refer to others that are gone.
  const done = new Set<EditableBlock>();
  for (
    let open = referring(configuration);
    open.length > 0;
    open = referring(configuration).filter(({ block }) => !done.has(block))
  ) {
    for (const { module, block } of open) {
      done.add(block);
      const types = [...block.text.matchAll(/(?<![\w"-])([a-z]\w+)(?=\s*\.\s*[A-Za-z_])/g)].map(
        ([, type = ""]) => type,
      );
      if (types.some(mayBeStale)) renameIn(context, module, block);
    }
  }
  return remarks;
}

function renameIn(context: Context, module: EditableModule, block: EditableBlock): void {
  if (block.type === "import") mendImport(context, module, block);
  if (block.isDeleted) return;
  if (/\b(?:depends_on|replace_triggered_by)\b/.test(block.text)) mendDependencies(context, module, block);
  block.edit(renamings(context, module, block.text));
}

/** Some blocks or arguments with each reference pointed at the new address. */
export function renamedIn(
  context: Pick<ConvertContext, "target" | "environments" | "conversions" | "remarks">,
  module: EditableModule,
  hcl: string,
): string {
  return splice(hcl, renamings(context, module, hcl));
}

function renamings(
  context: Pick<ConvertContext, "target" | "environments" | "conversions" | "remarks">,
  module: EditableModule,
  hcl: string,
): Edit[] {
  return referencesIn(hcl).flatMap(({ steps, isBound }): Edit[] => {
    const length = steps[0].text === "data" ? 3 : 2;
    const [named, last] = [steps.slice(0, length).map(({ text }) => text), steps[length - 1]];
    if (isBound || !last) return [];
    const now = addressToday(context, module, named.join("."));
    return now === named.join(".") ? [] : [replace({ start: steps[0].start, end: last.end }, now)];
  });
}

function addressToday(
  context: Pick<ConvertContext, "target" | "environments" | "conversions" | "remarks">,
  module: EditableModule,
  address: string,
): string {
  const { target, conversions } = context;
  const outcome = conversions.of(module, address);
  if (outcome) return newAddressOf(outcome) ?? standInFor(context, outcome);
  const [type = "", name = ""] = address.split(".");
  return target.isMissingType(type) ? `${typeToday(target, module, type, name) ?? type}.${name}` : address;
}

function newAddressOf({ block, gainsIndex }: BlockConversion): string | undefined {
  return block && addressOf(block) + (gainsIndex ? "[0]" : "");
}

/** The type under which a module declares a resource now. */
export function typeToday(
  target: TargetProvider,
  module: EditableModule,
  type: string,
  name: string,
): string | undefined {
  if (module.resource({ type, name })) return type;
  const typePlaybook = target.playbook.forType(type);
  const declared = (typePlaybook.successors ?? []).filter((successor) =>
    module.resource({ type: successor.type, name }),
  );
  return declared.length === 1 ? declared[0]?.type : successorsOf({ successors: declared }, {})[0]?.type;
}

const blockIn = (hcl: string): string => /^(?:data\.)?[\w-]+\.[\w-]+/.exec(hcl)?.[0] ?? "";

/** Its target may lie in a child module. It is deleted along with its target. */
function mendImport(context: Context, root: EditableModule, block: EditableBlock): void {
  const { configuration, conversions } = context;
  const to = memberOf(block.syntax, "to")?.value;
  const names = (referencesInExpression(to?.text ?? "")[0]?.steps ?? []).filter(({ kind }) => kind === "name");
  const find = (module: EditableModule | undefined, [first, second, ...later]: readonly Hop[]): void => {
    if (!to || !module || !first || !second) return;
    if (first.text === "module") {
      find(configuration.calleeOf(module, second.text), later);
      return;
    }
    const address = `${first.text}.${second.text}`;
    const outcome = conversions.of(module, address);
    const span = { start: to.start + first.start, end: to.start + second.end };
    if (outcome && !outcome.block) block.isDeleted = true;
    else if (module !== root) block.edit([replace(span, addressToday(context, module, address))]);
  };
  find(root, names);
}

/** Whatever waited for a block waits for all that it has become. */
function mendDependencies(context: Context, module: EditableModule, block: EditableBlock): void {
  const { conversions } = context;
  const lists = [block.syntax, ...block.syntax.blocks.filter(({ type }) => type === "lifecycle")].flatMap(
    (holder) => memberOf(holder, holder === block.syntax ? "depends_on" : "replace_triggered_by")?.value ?? [],
  );
  const edits = lists.flatMap((list) => {
    const written = (list.elements ?? []).map(({ text: hcl }) => hcl);
    const heirsOf = (hcl: string): readonly string[] => {
      const outcome = conversions.of(module, blockIn(hcl));
      if (!outcome || (outcome.block && (outcome.heirs.length === 1 || hcl !== blockIn(hcl)))) return [hcl];
      return outcome.heirs.map((heir) => addressToday(context, module, heir));
    };
    const wanted = [...new Set(written.flatMap(heirsOf))].filter((hcl) => hcl !== addressOf(block));
    return isDeepStrictEqual(wanted, written)
      ? []
      : [replace(list, render({ kind: "list", items: wanted.map(text) }, "  "))];
  });
  block.edit(edits);
}

/** Lists the references to resources that have gone with their type. */
export function leaveDangling(inputs: Pick<ConvertContext, "configuration" | "target">): Remarks {
  const { configuration, target } = inputs;
  const remarks = new Remarks();
  for (const { module, block } of referring(configuration)) {
    if (
      ![...block.text.matchAll(/(?<![\w".-])([a-z]\w+)\.[A-Za-z_]/g)].some(([, type = ""]) =>
        target.isMissingType(type),
      )
    )
      continue;
    for (const { steps, isBound } of referencesIn(block.text)) {
      const [type = "", name = ""] = steps.map((step) => step.text);
      if (isBound || !name || !target.isMissingType(type) || module.resource({ type, name })) continue;
      const problem =
        `This refers to ${type}.${name}, which is no longer declared. ${target.playbook.forType(type).removed?.content ?? ""}`.trim();
      remarks.addTodo({ place: block, near: `${type}.${name}`, problem });
    }
  }
  return remarks;
}
