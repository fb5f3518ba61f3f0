import type { Expression } from "../../hcl/syntax.js";
import { childShape, type Shape } from "../../provider/shape.js";
import type { Job } from "../job.js";

/** Terraform drops a key that an object's type lacks, and `validate` says nothing of it. */
export function noteIgnoredKeys(job: Job): void {
  const reported = new Set(job.leftovers.map(({ place }) => place));
  const pieces = job.sources.modules.flatMap((module) => module.pieces("resource"));
  for (const piece of pieces.filter((one) => !reported.has(one) && job.isOurs(one.label(0)))) {
    const attributes = job.schemaOf(piece.label(0))?.attributes ?? {};
    const patterns = piece.block.members.flatMap(({ name = "", value }) =>
      unknownKeys(value, childShape({ object: attributes }, name), name),
    );
    for (const pattern of new Set(patterns)) {
      const note = `Provider ${job.inputs.target} has no \`${pattern}\`, and Terraform ignores it without a word.`;
      job.notes.push({ piece, note });
    }
  }
}

function unknownKeys(value: Expression, shape: Shape | undefined, pattern: string): string[] {
  if (typeof shape !== "object") return [];
  if ("list" in shape)
    return typeof shape.list === "object"
      ? (value.elements ?? []).flatMap((element) => unknownKeys(element, shape.list, pattern))
      : [];
  return (value.members ?? []).flatMap(({ name, value: inner }) => {
    if (name === undefined) return [];
    const innerShape = childShape(shape, name);
    return innerShape ? unknownKeys(inner, innerShape, `${pattern}.${name}`) : [`${pattern}.${name}`];
  });
}
