import { groupBy } from "../../base/group-by.js";
import { isWithin } from "../../base/json.js";
import { operand } from "../../block-model/value.js";
import { setValue } from "../../editable/edit-block.js";
import { EditableModule } from "../../editable/editable-configuration.js";
import { indentAt, replace } from "../../editable/edits.js";
import { Remarks } from "../../editable/remarks.js";
import { flat, render } from "../../editable/render.js";
import { mixed, type Term, text } from "../../editable/term.js";
import { nameOfStep } from "../../hcl/construct.js";
import type { Expression } from "../../hcl/syntax.js";
import { freshNames } from "../block/substitute.js";
import type { ConvertContext } from "../context.js";
import { elementOf, type Flow, type Traced, type Use } from "./flow.js";
import { Replacements } from "./replacements.js";
import { Tracer } from "./trace.js";
import { replacementFinder } from "./update-attributes.js";

type Context = Pick<ConvertContext, "configuration" | "target" | "environments" | "conversions" | "remarks">;

/**
 * Where a whole object leaves its module, as an output or as another module's input, it is given the attributes that it
 * had. Whoever reads it there, in this configuration or in another, then needs no edit.
 */
export function keepInterfaces(inputs: Omit<Context, "remarks">): Remarks {
  const { configuration, target } = inputs;
  const remarks = new Remarks();
  const context = { ...inputs, remarks };
  const tracer = new Tracer(configuration, (type) => target.isOwnType(type));
  const replacementsOf = replacementFinder(context);
  const exits = configuration.modules.flatMap((module) =>
    [...module.blocks("output"), ...module.blocks("module")].flatMap((block) => {
      const members = block.syntax.members.filter(({ name = "" }) =>
        block.type === "output" ? name === "value" : !NOT_INPUTS.includes(name),
      );
      return members
        .flatMap(({ value }) => partsOf(value))
        .map((value) => ({ module, block, value, flow: tracer.flowOf(module, block, value.text) }));
    }),
  );
  for (const [block, group] of groupBy(exits, (exit) => exit.block)) {
    const [{ module }] = group;
    const callee = block.type === "module" ? configuration.calleeOf(module, block.label(0)) : undefined;
    const isRead = (name: string): boolean =>
      !callee || callee.files.some(({ text }) => new RegExp(String.raw`\b${name}\b`).test(text));
    const restoring = { module, isRead, replacementsOf, fresh: freshNames(block.text) };
    const edits = group.flatMap(({ value, flow }) => {
      const term = restored(value.text, flow, restoring);
      return term ? [replace(value, render(term, indentAt(block.text, value.start)))] : [];
    });
    block.edit(edits);
  }
  return remarks;
}

const NOT_INPUTS = ["source", "version", "providers", "depends_on", "count", "for_each"];

/** An object or a list that is written out is restored member by member. */
function partsOf(value: Expression): Expression[] {
  const inner = value.members?.map((member) => member.value) ?? value.elements;
  return inner ? inner.flatMap(partsOf) : [value];
}

interface Restoring {
  readonly module: EditableModule;
  readonly isRead: (attribute: string) => boolean;
  readonly replacementsOf: (instance: Traced) => Replacements;
  readonly fresh: (name: string) => string;
}

/** Undefined where there is nothing to restore. */
function restored(hcl: string, flow: Flow, restoring: Restoring): Term | undefined {
  if (flow?.kind === "instance") {
    // `one` and `try` give null where there is no instance, which `merge` would turn into an object.
    const mayBeNull = /^(?:one|try|lookup)\(|\?/.test(hcl);
    const self = mayBeNull ? restoring.fresh("item") : hcl;
    const term = merged(self, flow, restoring);
    return term && mayBeNull ? mixed(`one([for ${self} in [${hcl}] : `, term, ` if ${self} != null])`) : term;
  }
  if (flow?.kind !== "collection") return undefined;
  const [key, item] = [restoring.fresh("key"), restoring.fresh("item")];
  const inner = restored(item, elementOf(flow, key), { ...restoring, fresh: (name) => `${restoring.fresh(name)}_` });
  if (!inner) return undefined;
  if (flow.isMap) return mixed(`{ for ${key}, ${item} in ${operand({ hcl })} : ${key} => `, inner, " }");
  const names = new RegExp(String.raw`\b${key}\b`).test(flat(inner)) ? `${key}, ${item}` : item;
  return mixed(`[for ${names} in ${operand({ hcl })} : `, inner, "]");
}

function merged(self: string, instance: Traced, { module, isRead, replacementsOf }: Restoring): Term | undefined {
  const replacements = replacementsOf(instance);
  if (instance.module !== module || !replacements.old) return undefined;
  const members = replacements.changed
    .filter((name) => isRead(name) && !instance.provided.includes(name))
    .flatMap((name) => {
      const step = { kind: "name" as const, text: name, start: 0, end: 0 };
      const { kind, hcl: now } = replacements.follow([step]);
      const isRenamed = (kind === "kept" || kind === "unwrapped") && now !== "" && now !== `.${name}`;
      const renamed = isRenamed ? `${self}${now}${kind === "unwrapped" ? "[*]" : ""}` : undefined;
      const hcl = replacements.replacementOf(name)
        ? replacements.expressionFor(name, { self, key: instance.key, from: module })
        : renamed;
      return hcl === undefined ? [] : [[text(name), text(hcl)] as const];
    });
  return members.length > 0 ? mixed(`merge(${self}, `, { kind: "object", members }, ")") : undefined;
}

/** Terraform refuses a root module's output that holds what the new release has come to mark as sensitive. */
export function markSensitive(inputs: Omit<Context, "remarks">): Remarks {
  const { configuration, target, conversions } = inputs;
  const remarks = new Remarks();
  const context = { ...inputs, remarks };
  const { root } = configuration;
  const tracer = new Tracer(configuration, (type) => target.isOwnType(type));
  const replacementsOf = replacementFinder(context);
  const marksOf = (instance: Traced): readonly string[] =>
    conversions.behind(instance.block) ? (replacementsOf(instance).schema?.sensitive ?? []) : [];
  const holdsMarks = (flow: Flow): boolean =>
    flow?.kind === "instance" ? marksOf(flow).length > 0 : flow !== undefined && holdsMarks(elementOf(flow, undefined));
  const isMarked = ({ instance, steps }: Use): boolean => {
    const pattern = steps.flatMap((step) => nameOfStep(step) ?? []).join(".");
    return marksOf(instance).some((mark) => isWithin(mark, [pattern]) || isWithin(pattern, [mark]));
  };
  for (const block of root
    .blocks("output")
    .filter((one) => one.argument("sensitive") !== "true" && !one.text.includes("nonsensitive("))) {
    if (
      !holdsMarks(tracer.flowOf(root, block, block.argument("value") ?? "null")) &&
      !tracer.usesIn(root, block).some(isMarked)
    )
      continue;
    block.edit(setValue(block, ["sensitive"], text("true")) ?? []);
    remarks.addNote({ block, note: "It is now marked `sensitive`, since the new release marks what it holds." });
  }
  return remarks;
}
