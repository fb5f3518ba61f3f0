import type { Entry } from "../../playbook/playbook-schema.js";
import { attributeShape } from "../../provider/shape.js";
import type { Piece } from "../files/source-file.js";
import type { Module } from "../files/sources.js";
import { type Edit, replace, splice } from "../hcl/edits.js";
import { type Reference, referencesIn, referencesInExpression, type Step } from "../hcl/references.js";
import { squeezed } from "../hcl/syntax.js";
import type { Job } from "../job.js";
import { typeToday } from "../previous/previous-expression.js";

type Replacement = NonNullable<Entry["references"]>[string];

/** A reference to an attribute of a resource's instance. */
interface Use {
  readonly resource: Piece;
  readonly start: number;
  readonly attribute: Step;
  /** The instance as it is written there. Undefined after a splat. */
  readonly self: string | undefined;
  /** Its index with the brackets, or "" for none. Undefined where the key has no name in that place. */
  readonly index: string | undefined;
}

/** Points each reference at the resource's new type. `moved` and `removed` blocks name the old ones on purpose. */
export function renameReferences(job: Job): void {
  for (const { module, piece } of referring(job)) {
    const edits = referencesIn(piece.text).flatMap(({ steps: [type, name], loop }) => {
      const today = name && !loop && job.isLost(type.text) ? typeToday(job, module, type.text, name.text) : undefined;
      return today && today !== type.text ? [replace(type, today)] : [];
    });
    piece.edit(edits);
  }
}

/** Replaces the references to attributes that the new release lacks. */
export function replaceAttributes(job: Job): void {
  for (const { module, piece } of referring(job)) {
    const uses = referencesIn(piece.text).flatMap((reference) => useOf(job, module, piece, reference) ?? []);
    const edits = uses.flatMap((use) => mend(job, module, piece, use));
    // A reference in the index of another is part of the text that replaces that one.
    const isOutermost = (edit: Edit): boolean =>
      !edits.some((other) => other !== edit && other.start <= edit.start && edit.end <= other.end);
    piece.edit(edits.filter(isOutermost));
  }
}

/** Lists the references to resources that have gone with their type. */
export function leaveDangling(job: Job): void {
  for (const { module, piece } of referring(job)) {
    for (const { steps, loop } of referencesIn(piece.text)) {
      const [type = "", name = ""] = steps.map(({ text }) => text);
      const { removed } = job.playbook.entry(type);
      if (loop || !name || !job.isLost(type) || module.resource({ type, name })) continue;
      const problem = `This refers to ${type}.${name}, which is no longer declared. ${removed?.content ?? ""}`.trim();
      job.leave({ place: piece, near: `${type}.${name}`, problem });
    }
  }
}

function referring(job: Job): { module: Module; piece: Piece }[] {
  return job.sources.modules.flatMap((module) =>
    module
      .pieces()
      .filter(({ block }) => !["moved", "removed", "terraform"].includes(block.type))
      .map((piece) => ({ module, piece })),
  );
}

function useOf(job: Job, module: Module, piece: Piece, { steps, loop }: Reference): Use | undefined {
  const [first, second] = steps;
  const resourceIn = (hcl: string | undefined): Piece | undefined => {
    const [, type = "", name = ""] = /^(?:values\()?([\w-]+)\.([\w-]+)\)?$/.exec(hcl ?? "") ?? [];
    return job.isOurs(type) ? module.resource({ type, name }) : undefined;
  };
  const use = (resource: Piece | undefined, length: number, index: string | undefined): Use | undefined => {
    const [last, attribute] = [steps[length - 1], steps[length]];
    if (!resource || !last || attribute?.kind !== "name") return undefined;
    const self = last.kind === "splat" ? undefined : piece.text.slice(first.start, last.end);
    return { resource, start: first.start, attribute, self, index };
  };

  if (loop) {
    const key = loop.collection.startsWith("values(") ? undefined : loop.key;
    return first.text === loop.value ? use(resourceIn(loop.collection), 1, key && `[${key}]`) : undefined;
  }
  if (first.text === "each" && second?.text === "value")
    return use(resourceIn(piece.argument("for_each")), 2, "[each.key]");
  const resource = resourceIn(`${first.text}.${second?.text ?? ""}`);
  const third = steps[2];
  if (!third || third.kind === "name") return use(resource, 2, "");
  return use(resource, 3, third.text.replace(/^\.(\d+|\*)$/, "[$1]"));
}

function mend(job: Job, module: Module, piece: Piece, use: Use): Edit[] {
  const { resource, start, attribute, self, index } = use;
  const type = resource.label(0);
  const schema = job.schemaOf(type);
  if (!schema || attributeShape(schema.attributes, attribute.text) !== undefined) return [];
  const { references, renames } = job.playbook.entry(type);
  const [replacement, rename] = [references?.[attribute.text], renames?.[attribute.text]];
  if (!replacement && rename) return [replace(attribute, rename)];

  const span = { start, end: attribute.end };
  if (replacement && "expression" in replacement) {
    if (self !== undefined) return [inTemplate(piece.text, span, withSelf(replacement.expression, self))];
    const all = `${type}.${resource.label(1)}[*]`;
    return [replace(span, `[for item in ${all} : ${withSelf(replacement.expression, "item")}]`)];
  }
  if (replacement && "dataSource" in replacement) {
    const source = dataSourceFor(module, resource, replacement);
    if (index !== undefined) return [replace(span, `${source}${index}.${replacement.attribute}`)];
    const problem = `${type} has no \`${attribute.text}\` any more. Give the loop a key, and write:`;
    job.leave({
      place: piece,
      near: piece.text.slice(start, span.end),
      problem,
      hcl: `${source}[key].${replacement.attribute}`,
    });
    return [];
  }
  const problem = `${type} has no \`${attribute.text}\` in provider ${job.inputs.target}, and no playbook knows what replaces it.`;
  job.leave({ place: piece, near: piece.text.slice(start, span.end), problem });
  return [];
}

function withSelf(hcl: string, self: string): string {
  const selves = referencesInExpression(hcl).filter(({ steps }) => steps[0].text === "self");
  return splice(
    hcl,
    selves.map(({ steps }) => replace(steps[0], self)),
  );
}

/** A string that replaces the whole of an interpolation becomes a part of the string around it. */
function inTemplate(text: string, { start, end }: { start: number; end: number }, hcl: string): Edit {
  const isInterpolation = text.slice(start - 2, start) === "${" && text[end] === "}";
  if (!isInterpolation || !/^"[^"\\]*"$/.test(hcl.replace(/\[[^\]]*\]/g, ""))) return { start, end, text: hcl };
  return { start: start - 2, end: end + 1, text: hcl.slice(1, -1) };
}

/** The address of a data source with one instance for each of the resource's. It is added where there is none. */
function dataSourceFor(
  module: Module,
  resource: Piece,
  replacement: Extract<Replacement, { dataSource: string }>,
): string {
  const address = `${resource.label(0)}.${resource.label(1)}`;
  const { repetition, self } = instancesOf(resource, address);
  const provider = resource.argument("provider");
  const lines = [
    ...repetition,
    ...(provider ? [`provider = ${provider}`] : []),
    ...Object.entries(replacement.arguments).map(([name, hcl]) => `${name} = ${withSelf(hcl, self)}`),
  ];
  for (let name = resource.label(1); ; name += `_${replacement.attribute}`) {
    const header = `data.${replacement.dataSource}.${name}`;
    const [existing] = module.named(header);
    if (existing && !squeezed(existing.text).includes(squeezed(lines.at(-1) ?? ""))) continue;
    const body = lines.map((line) => `  ${line}\n`).join("");
    if (!existing) module.add(`data "${replacement.dataSource}" "${name}" {\n${body}}`, resource, "data");
    return header;
  }
}

function instancesOf(resource: Piece, address: string): { repetition: string[]; self: string } {
  if (resource.argument("for_each")) return { repetition: [`for_each = ${address}`], self: "each.value" };
  if (resource.argument("count"))
    return { repetition: [`count = length(${address})`], self: `${address}[count.index]` };
  return { repetition: [], self: address };
}
