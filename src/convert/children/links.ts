import type { EditableModule } from "../../editable/editable-configuration.js";
import { nameOfStep } from "../../hcl/construct.js";
import { readExpression } from "../../hcl/read-constructs.js";
import { asReference } from "../../hcl/references.js";
import { expressionOf } from "../../hcl/syntax.js";
import type { OldBlock } from "../block/old-block.js";

/** A reference to an attribute of one instance of a block, such as `TYPE.NAME[each.key].id` or `module.NAME.id`. */
export interface Link {
  readonly address: string;
  /** The source of the instance's key, where the block has several. */
  readonly key: string | undefined;
  readonly attribute: string;
  /** The child's `for_each` lists the IDs of its parents, and this is one of them. */
  readonly isListed?: boolean;
}

/** The instances that a child's argument refers to. None where it names its parent in another way. */
export function linksOf(child: OldBlock, argument: string): Link[] {
  const [hcl, forEach = ""] = [plainly(child.module, child.meta(argument) ?? ""), child.meta("for_each")];
  const [, attribute] = /^each\.value\.(\w+)$/.exec(hcl) ?? [];
  if (attribute) return linkIn(child.module, `${plainly(child.module, forEach)}[each.key].${attribute}`);
  if (!/^each\.(?:key|value)$/.test(hcl)) return linkIn(child.module, hcl);

  const [list] = expressionOf(plainly(child.module, forEach)).call?.arguments ?? [];
  const { elements = [] } = expressionOf(plainly(child.module, list?.text ?? ""));
  const links = elements.flatMap(({ text }) => linkIn(child.module, text)).filter(({ key }) => key === undefined);
  return links.length === elements.length ? links.map((one) => ({ ...one, isListed: true })) : [];
}

export function linkIn(module: EditableModule, written: string): Link[] {
  const [first, second, ...later] = asReference(readExpression(plainly(module, written))) ?? [];
  const [index, attribute] = later.length === 2 ? later : [undefined, ...later];
  const name = attribute && nameOfStep(attribute);
  if (!first || !second || !name || later.length > 2 || (index && index.kind !== "index")) return [];
  if (["var", "local", "each", "data"].includes(first.text)) return [];
  return [{ address: `${first.text}.${second.text}`, key: index?.text.replace(/^[.[]|\]$/g, ""), attribute: name }];
}

/** The ways in which people name the one instance of a block that may have none. */
const FIRST_INSTANCE = [
  /^(?:one\(|join\("",\s*)([\w.-]+?)(?:\[\*\]|\.\*)(\.\w+)\)$/,
  /^one\(([\w.-]+?)(?:\[\*\])?\)(\.\w+)$/,
  /^try\(([\w.-]+?)\[0\](\.\w+),\s*(?:null|"")\)$/,
];

/** An expression with a local value in place of its name, and without the spellings that change nothing. */
export function plainly(module: EditableModule, written: string, seen: readonly string[] = []): string {
  const [, inner = written] = /^"\$\{([^{}]*)\}"$/.exec(written) ?? [];
  const [, name = ""] = /^local\.([\w-]+)$/.exec(inner) ?? [];
  const [value, overridden] = name ? module.blocks("locals").flatMap((block) => block.argument(name) ?? []) : [];
  if (value !== undefined && overridden === undefined && !seen.includes(name))
    return plainly(module, value, [...seen, name]);
  const indexed = inner.replace(/^element\(([\w.-]+?)(?:\[\*\]|\.\*)(\.\w+),\s*(count\.index|0)\)$/, "$1[$3]$2");
  return FIRST_INSTANCE.reduce((hcl, spelling) => hcl.replace(spelling, "$1[0]$2"), indexed);
}
