import { childrenOf, descendants, type Node, parseTree, type Span } from "./tree.js";

export interface Hop extends Span {
  readonly kind: "name" | "index" | "splat" | "key";
  /** A name without its dot, an index with its brackets, or the key that `lookup` is given. */
  readonly text: string;
}

/** A chain such as `a.b["c"].d`. */
export interface Reference {
  readonly steps: readonly [Hop, ...Hop[]];
  /** The `for` that binds its first name, if any does. */
  readonly loop: Loop | undefined;
}

export interface Loop extends Span {
  readonly key: string | undefined;
  readonly value: string;
  readonly collection: string;
}

/** Every reference in some blocks or arguments. Comments and the plain parts of strings hold none. */
export function referencesIn(text: string): Reference[] {
  const root = parseTree(text);
  const nodes = root ? descendants(root) : [];
  const loops = nodes.flatMap((node) => loopOf(node, text) ?? []);
  const after = root ? stepFinder(root, text) : () => undefined;
  return nodes
    .filter(({ type }) => type === "variable_expr")
    .map(({ start, end }) => {
      const name = text.slice(start, end);
      const steps: [Hop, ...Hop[]] = [{ kind: "name", text: name, start, end }];
      for (let step = after(steps[0]); step; step = after(step)) steps.push(step);
      const binds = (loop: Loop): boolean =>
        loop.start <= start && end <= loop.end && [loop.key, loop.value].includes(name);
      return { steps, loop: loops.findLast(binds) };
    });
}

/** Gives the step that follows something. After an operator the grammar may hang it on the whole operation, so it goes by place. */
export function stepFinder(root: Node, text: string): (span: Span) => Hop | undefined {
  const following = new Map(
    descendants(root).flatMap((node) => stepOf(node, text).map((step) => [node.start, step] as const)),
  );
  const blank = /\s*/y;
  return ({ end }) => {
    blank.lastIndex = end;
    return following.get(end + (blank.exec(text)?.[0].length ?? 0));
  };
}

/** As `referencesIn`, for one expression. */
export function referencesInExpression(hcl: string): Reference[] {
  const lead = "x = ";
  const shifted = (step: Hop): Hop => ({ ...step, start: step.start - lead.length, end: step.end - lead.length });
  return referencesIn(`${lead}${hcl}\n`).map(({ steps: [first, ...others], loop }) => ({
    steps: [shifted(first), ...others.map(shifted)],
    loop,
  }));
}

function stepOf({ type, start, end, children }: Node, text: string): Hop[] {
  if (type === "index") return [{ kind: "index", text: text.slice(start, end), start, end }];
  if (type === "[*]" || type === ".*") return [{ kind: "splat", text: type, start, end }];
  const name = children.at(-1);
  if (type !== "get_attr" || !name) return [];
  return [{ kind: "name", text: text.slice(name.start, name.end), start: name.start, end }];
}

function loopOf(node: Node, text: string): Loop | undefined {
  const [intro] = childrenOf(node, "for_intro", "template_for_start");
  if (!intro) return undefined;
  const written = ({ start, end }: Span): string => text.slice(start, end);
  const names = childrenOf(intro, "identifier").map(written);
  const [collection = ""] = childrenOf(intro, "expression").map(written);
  return { start: intro.end, end: node.end, key: names.at(-2), value: names.at(-1) ?? "", collection };
}
