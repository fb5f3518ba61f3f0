import { groupBy } from "../../base/group-by.js";
import { operand } from "../../block-model/value.js";
import { EditableModule } from "../../editable/editable-configuration.js";
import { EditableBlock } from "../../editable/editable-file.js";
import { type Edit, replace, splice } from "../../editable/edits.js";
import { Remarks } from "../../editable/remarks.js";
import { nameOfStep, startOfStep } from "../../hcl/construct.js";
import { quoteHcl } from "../../state/hcl-string.js";
import { inPlaceOf, outermostOf } from "../block/substitute.js";
import type { ConvertContext } from "../context.js";
import { addressOf } from "../conversions.js";
import type { Use } from "./flow.js";
import type { Followed } from "./follow-attribute.js";
import { inOldForm } from "./old-form.js";
import { referring, renamedIn } from "./rename-blocks.js";
import { type Mention, Replacements } from "./replacements.js";
import { Tracer } from "./trace.js";

type Context = Pick<ConvertContext, "configuration" | "target" | "environments" | "conversions" | "remarks">;

/** Rewrites the references to attributes that the new release has renamed, reshaped or dropped: on a module's own objects, or on those that it gets from others. */
export function mendAttributes(inputs: Omit<Context, "remarks">, whose: "own" | "others"): Remarks {
  const { configuration, target, conversions } = inputs;
  const remarks = new Remarks();
  const context = { ...inputs, remarks };
  const tracer = new Tracer(configuration, (type) => target.isOwnType(type));
  const replacementsOf = replacementFinder(context);
  const declared = configuration.modules.flatMap((module) => {
    const ours = [...module.blocks("resource"), ...module.blocks("data")].filter((block) =>
      target.isOwnType(block.label(0)),
    );
    const kinds = groupBy(
      ours,
      (block) => `${block.type} ${block.label(0)} ${conversions.behind(block)?.old.type ?? ""}`,
    );
    return [...kinds.values()].map(([block]) => replacementsOf({ module, block }));
  });
  const names = [...new Set(declared.flatMap(({ changed }) => changed))];
  const mention = new RegExp(String.raw`(?<!\b(?:each|var|local))[."](?:${names.join("|")})\b`);

  // Every edit is found before any is made, since the tracer reads the blocks as they were.
  const found = (whose === "others" && configuration.modules.length === 1 ? [] : referring(configuration))
    .filter(({ block }) => names.length > 0 && mention.test(block.text))
    .map(({ module, block }) => ({
      module,
      block,
      uses: tracer.usesIn(module, block).filter(({ instance }) => (instance.module === module) === (whose === "own")),
    }));
  const edits = found.map(({ module, block, uses }) =>
    editsFor(context, { module, block, text: block.text }, uses, replacementsOf),
  );
  for (const [index, { block }] of found.entries()) block.edit(edits[index] ?? []);
  return remarks;
}

type Finder = (block: { module: EditableModule; block: EditableBlock }) => Replacements;

export function replacementFinder(context: Context): Finder {
  const { configuration, target } = context;
  const known = new Map<EditableBlock, Replacements>();
  const tracer = new Tracer(configuration, (type) => target.isOwnType(type));
  const upToDate = (module: EditableModule, block: EditableBlock, hcl: string): string => {
    const lead = "x = ";
    const text = renamedIn(context, module, `${lead}${hcl}\n`);
    const uses = tracer
      .usesIn(module, block, text)
      .filter(({ instance }) => instance.module === module && instance.block !== block);
    return splice(text, editsFor(context, { module, block, text }, uses, find)).slice(lead.length, -1);
  };
  const find: Finder = ({ module, block }) => {
    const replacements =
      known.get(block) ?? new Replacements(context, module, block, (hcl) => upToDate(module, block, hcl));
    known.set(block, replacements);
    return replacements;
  };
  return find;
}

/** A block's text, or some arguments that stand in it. */
interface Place {
  readonly module: EditableModule;
  readonly block: EditableBlock;
  readonly text: string;
}

function editsFor(context: Context, place: Place, uses: readonly Use[], replacementsOf: Finder): Edit[] {
  return outermostOf(uses.flatMap((use) => mend(context, place, use, replacementsOf(use.instance))));
}

function mend(context: Context, place: Place, use: Use, replacements: Replacements): Edit[] {
  const { instance, steps } = use;
  const name = nameOfStep(steps[0]) ?? "";
  if (instance.block.type === "resource" && !replacements.schema) return [];
  const isReplaced = replacements.replacementOf(name) !== undefined;
  const followed: Followed = isReplaced
    ? { kind: "lost", length: 1, hcl: "", pattern: name }
    : replacements.follow(steps);
  const { kind, length, hcl, pattern, rule } = followed;
  if (kind === "kept") return length > 0 ? [respelled(steps, followed)] : [];
  if (kind === "unwrapped") return steps[0].kind === "key" ? [] : [respelled(steps, { ...followed, hcl: `${hcl}[*]` })];

  const taken = steps.slice(0, length);
  const isOnlyOne = taken.every((step) => nameOfStep(step) !== undefined || /^(?:\[0\]|\.0)$/.test(step.text));
  const expressionFor = (mention: Mention): string | undefined => {
    if (isReplaced) return replacements.expressionFor(name, mention);
    const hasSplat = taken.some((step) => step.kind === "splat");
    const undone = kind === "reshaped" && rule && !hasSplat ? inOldForm(mention.self + hcl, rule) : undefined;
    return undone ?? (isOnlyOne ? replacements.asConfigured(pattern, mention) : undefined);
  };
  const edit = replaced(place.text, use, length, (self, key) => expressionFor({ self, key, from: place.module }));
  if (!edit) leaveUnmended(context, place, use, followed, replacements);
  return edit ? [edit] : [];
}

function leaveUnmended(
  { target, remarks }: Context,
  { block, text }: Place,
  use: Use,
  followed: Followed,
  { rules, schema }: Replacements,
): void {
  const { kind, length, pattern } = followed;
  const near = text.slice(use.self.start, use.steps[length - 1]?.end);
  if (kind === "reshaped" || (schema && Object.hasOwn(schema.attributes, pattern))) {
    const note = `\`${near}\` may have another value now. \`tfmend verify\` shows whether that changes anything.`;
    remarks.addNote({ block, note });
    return;
  }
  const advice = rules.at(pattern)?.because ?? "No playbook knows what replaces it.";
  const problem = `${use.instance.block.label(0)} has no \`${pattern}\` in provider ${target.version}. ${advice}`;
  remarks.addTodo({ place: block, near, problem });
}

function respelled([first, ...others]: Use["steps"], { length, hcl }: Followed): Edit {
  if (first.kind === "key") return replace(first, quoteHcl(hcl.slice(1)));
  return { start: startOfStep(first), end: (others[length - 2] ?? first).end, text: hcl };
}

/** Puts an expression in place of an instance and its first `length` steps. After a splat, the replacement needs a loop of its own. */
function replaced(
  text: string,
  { instance, self, splat, steps }: Use,
  length: number,
  expressionFor: (self: string, key: string | undefined) => string | undefined,
): Edit | undefined {
  const [attribute, later] = [{ ...steps[0], end: steps[length - 1]?.end ?? 0 }, steps.slice(length)];
  const span = { start: self.start, end: attribute.end };
  const written = text.slice(self.start, self.end);
  const hcl = expressionFor(written, splat ? undefined : instance.key);
  const plainStep =
    hcl?.startsWith(written) && /^(?:\.\w+)+$/.test(hcl.slice(written.length)) ? hcl.slice(written.length) : undefined;
  if (attribute.kind === "key") return plainStep ? replace(attribute, quoteHcl(plainStep.slice(1))) : undefined;
  if (plainStep) return { start: startOfStep(attribute), end: attribute.end, text: plainStep };
  if (!splat) return hcl === undefined ? undefined : inPlaceOf(text, span, hcl);

  const collection = text.slice(self.start, splat.start);
  const isResource = collection === addressOf(instance.block);
  const each = expressionFor(
    `item${text.slice(splat.end, self.end)}`,
    instance.key ?? (isResource ? "index" : undefined),
  );
  if (each === undefined) return undefined;
  // A splat takes the later steps for each element. The old form, `.*`, takes only names so.
  const firstIndex = later.findIndex((step) => text[startOfStep(step)] === "[");
  const taken = text[splat.start] === "." && firstIndex >= 0 ? later.slice(0, firstIndex) : later;
  const end = taken.at(-1)?.end ?? attribute.end;
  const element = taken.length > 0 ? operand({ hcl: each }) + text.slice(attribute.end, end) : each;
  return replace(
    { ...span, end },
    `[for ${/\bindex\b/.test(each) ? "index, " : ""}item in ${collection}[*] : ${element}]`,
  );
}
