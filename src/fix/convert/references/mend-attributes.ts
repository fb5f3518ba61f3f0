import { groupBy } from "../../../base/group-by.js";
import { operand } from "../../../playbook/body.js";
import { quoteHcl } from "../../../state/hcl-string.js";
import { Job } from "../../job.js";
import { type Edit, replace } from "../../source/edits.js";
import { Piece } from "../../source/source-file.js";
import { Module } from "../../source/sources.js";
import { addressOf } from "../conversions.js";
import { type Followed, nameOfStep, startOfStep } from "../follow-attribute.js";
import { inPlaceOf, outermostOf } from "../block/substitute.js";
import type { Use } from "./flow.js";
import { Replacements } from "./replacements.js";
import { Tracer } from "./trace.js";

/** Rewrites the references to attributes that the new release has renamed, reshaped or dropped: on a module's own objects, or on those that it gets from others. */
export function mendAttributes(job: Job, whose: "own" | "others"): void {
  const tracer = new Tracer(job.sources, (type) => job.isOurs(type));
  const replacementsOf = replacementFinder(job);
  const declared = job.sources.modules.flatMap((module) => {
    const ours = [...module.pieces("resource"), ...module.pieces("data")].filter((piece) => job.isOurs(piece.label(0)));
    const kinds = groupBy(
      ours,
      (piece) => `${piece.type} ${piece.label(0)} ${job.conversions.behind(piece)?.old.type ?? ""}`,
    );
    return [...kinds.values()].map(([piece]) => replacementsOf({ module, piece }));
  });
  const names = [...new Set(declared.flatMap(({ changed }) => changed))];
  const mention = new RegExp(String.raw`(?<!\b(?:each|var|local))[."](?:${names.join("|")})\b`);

  // Every edit is found before any is made, since the tracer reads the blocks as they were.
  const found = (whose === "others" && job.sources.modules.length === 1 ? [] : referring(job))
    .filter(({ piece }) => names.length > 0 && mention.test(piece.text))
    .map(({ module, piece }) => ({
      module,
      piece,
      uses: tracer.usesIn(module, piece).filter(({ instance }) => (instance.module === module) === (whose === "own")),
    }));
  for (const { module, piece, uses } of found)
    piece.edit(outermostOf(uses.flatMap((use) => mend(job, module, piece, use, replacementsOf(use.instance)))));
}

export function replacementFinder(job: Job): (block: { module: Module; piece: Piece }) => Replacements {
  const known = new Map<Piece, Replacements>();
  return ({ module, piece }) => {
    const replacements = known.get(piece) ?? new Replacements(job, module, piece);
    known.set(piece, replacements);
    return replacements;
  };
}

/** `moved` and `removed` blocks name the old addresses on purpose. */
export function referring(job: Job): { module: Module; piece: Piece }[] {
  return job.sources.modules.flatMap((module) =>
    module
      .pieces()
      .filter(({ type }) => !["moved", "removed", "terraform"].includes(type))
      .map((piece) => ({ module, piece })),
  );
}

function mend(job: Job, module: Module, piece: Piece, use: Use, replacements: Replacements): Edit[] {
  const { instance, steps } = use;
  const [first] = steps;
  const name = nameOfStep(first) ?? "";
  const { rules, schema } = replacements;
  if (instance.piece.type === "resource" && !schema) return [];
  const followed = replacements.replacementOf(name) ? "lost" : replacements.follow(steps);
  if (followed === undefined) return [];
  if (typeof followed === "object") return [respelled(steps, followed)];

  const edit = replaced(piece.text, use, (self, key) => replacements.expressionFor(name, self, key, module));
  if (edit) return [edit];
  const [type, near] = [instance.piece.label(0), piece.text.slice(use.self.start, first.end)];
  if (schema && Object.hasOwn(schema.attributes, name))
    job.notes.push({
      piece,
      note: `\`${near}\` may have another value now. \`tfmend verify\` shows whether that changes anything.`,
    });
  else {
    const advice = rules.conversion.dropped?.[name] ?? "No playbook knows what replaces it.";
    job.leave({
      place: piece,
      near,
      problem: `${type} has no \`${name}\` in provider ${job.inputs.target}. ${advice}`,
    });
  }
  return [];
}

function respelled([first, ...others]: Use["steps"], { length, hcl }: Followed): Edit {
  if (first.kind === "key") return replace(first, quoteHcl(hcl.slice(1)));
  return { start: startOfStep(first), end: (others[length - 2] ?? first).end, text: hcl };
}

/** After a splat, the replacement needs a loop of its own. */
function replaced(
  text: string,
  { instance, self, splat, steps: [attribute, ...later] }: Use,
  expressionFor: (self: string, key: string | undefined) => string | undefined,
): Edit | undefined {
  const span = { start: self.start, end: attribute.end };
  const written = text.slice(self.start, self.end);
  const hcl = expressionFor(written, splat ? undefined : instance.key);
  const plainStep =
    hcl?.startsWith(written) && /^(?:\.\w+)+$/.test(hcl.slice(written.length)) ? hcl.slice(written.length) : undefined;
  if (attribute.kind === "key") return plainStep ? replace(attribute, quoteHcl(plainStep.slice(1))) : undefined;
  if (plainStep) return { start: startOfStep(attribute), end: attribute.end, text: plainStep };
  if (!splat) return hcl === undefined ? undefined : inPlaceOf(text, span, hcl);

  const collection = text.slice(self.start, splat.start);
  const isResource = collection === addressOf(instance.piece);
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
