import { type Body, isArgument, type NestedBlock, type RewriteContext, valueIn } from "../../block-model/body.js";
import type { Repetition } from "../../block-model/repetition.js";
import { computed, operand, uncast, type Value } from "../../block-model/value.js";
import { referencesInExpression } from "../../hcl/references.js";
import { memberOf, squeezed } from "../../hcl/syntax.js";
import type { ChildLogic } from "../../pack/inline-logic.js";
import type { OldBlock } from "../block/old-block.js";
import { freshNames, type Names, substitute } from "../block/substitute.js";
import type { Route } from "./find-parents.js";
import { providerOf, whetherEqual } from "./identity.js";
import { type Link, plainly } from "./links.js";

/**
 * What a child's block gives the first block of a route, in the child's own expressions. Each instance of that block gets
 * the items of its own children alone. Undefined where that cannot be said there.
 */
export function childItems(
  child: OldBlock,
  route: Route,
  logic: ChildLogic,
  told: RewriteContext,
): NestedBlock[] | undefined {
  const [{ old: host }] = route.blocks;
  const [link] = route.links;
  const identity = identityOf(child, route, logic);
  if (!identity) return undefined;

  const isInStep = goesInStep(child, host, link, identity);
  const own = isInStep ? { rounds: [], names: {} } : roundsOf(child, logic);
  const names = { ...own.names, ...namesForHost(child, host, link, own.names) };
  const body = child.bodyWith(names);
  const tests = identity.map(({ argument, ofParent }) => {
    const given = valueIn(body, argument);
    return given ? whetherEqual(child.module, given, ofParent) : false;
  });
  if (tests.includes(false)) return undefined;
  const conditions = tests.filter((test) => typeof test === "string");
  if (conditions.length > 0)
    told.addNote(
      `This ${logic.noun} goes to the instance of ${addressOf(host)} that has its name and its account. Where an input leaves it no such instance, Terraform no longer manages it.`,
    );

  const sameKey = isInStep ? undefined : hasKey(child, host, link?.key, own.names);
  const isMine = [sameKey ?? [], conditions].flat().join(" && ");
  const repetitions = [...own.rounds, ...(isMine ? [{ condition: isMine }] : [])];
  const items = logic.convert(body, { ...told, unusedName: freshNames(child.text + host.text) });
  const all = items.map((item) => ({ ...item, repetitions: [...repetitions, ...(item.repetitions ?? [])] }));
  // The child's `each` is one of a list of IDs, which its parent does not have.
  return link?.isListed && sourcesOf(all).some((hcl) => /\beach\./.test(hcl)) ? undefined : all;
}

export function addressOf(block: OldBlock): string {
  return block.syntax.type === "module" ? `module.${block.type}` : block.address;
}

/** An argument of the child's, and what the parent must have for it. */
interface Shared {
  readonly argument: string;
  readonly ofParent: Value;
}

/** With the parent's values as the first block of the route can say them. Undefined where it cannot. */
function identityOf(child: OldBlock, { blocks, links }: Route, logic: ChildLogic): Shared[] | undefined {
  const [parent, ...calls] = blocks.map(({ old }) => old).reverse();
  const names = parent && logic.sharedWith(parent.type, parent.body, child.body);
  if (!parent || !names) return [];
  if (calls.reduce(providerOutside, providerOf(parent)) !== providerOf(child)) return undefined;

  // A reference to the parent gives its name already.
  const compared = Object.entries(names).filter(([argument]) => argument !== logic.link || !links[0]);
  const shared = compared.flatMap(([argument, own]) => {
    const given = valueIn(parent.body, own);
    const ofParent = given && calls.reduce<Value | undefined>(valueOutside(parent), given);
    return ofParent ? [{ argument, ofParent }] : [];
  });
  const isGiven = ([argument]: [string, string]): boolean => valueIn(child.body, argument) !== undefined;
  return shared.length === compared.filter(isGiven).length ? shared : undefined;
}

function providerOutside(inside: string, call: OldBlock): string {
  const passed = memberOf(call.syntax, "providers")?.value;
  const keyText = ({ start, end }: { start: number; end: number }): string => call.text.slice(start, end);
  return passed?.members?.find(({ key }) => keyText(key) === inside)?.value.text ?? inside;
}

/** What a module's call says for a value inside it, where that is a constant or one of its variables. */
function valueOutside(parent: OldBlock): (inside: Value | undefined, call: OldBlock) => Value | undefined {
  let { module } = parent;
  return (inside, call) => {
    const hcl = inside && plainly(module, uncast(inside));
    module = call.module;
    if (hcl === undefined || referencesInExpression(hcl).length === 0)
      return hcl === undefined ? undefined : computed(hcl);
    const passed = call.meta(/^var\.([\w-]+)$/.exec(hcl)?.[1] ?? "");
    return passed === undefined ? undefined : call.typed(passed, "string");
  };
}

/** Whether each instance of the host has one instance of the child, whose `each` or `count` is its own. */
function goesInStep(child: OldBlock, host: OldBlock, link: Link | undefined, identity: readonly Shared[]): boolean {
  if (link?.isListed === true || goesRound(child, host)) return true;
  const isSame = (meta: string): boolean => squeezed(child.meta(meta) ?? "") === squeezed(host.meta(meta) ?? "");
  if (!isSame("for_each") || !isSame("count")) return false;
  if (ownKeyOf(host) === undefined || isSwitched(host)) return true;
  if (link) return link.key === ownKeyOf(host);
  // Two instances cannot be one object, so names that are spelled alike are equal only for equal keys.
  return (
    identity.length > 0 &&
    identity.every(({ argument, ofParent }) => {
      const given = valueIn(child.body, argument);
      return given !== undefined && whetherEqual(child.module, given, ofParent) === true;
    })
  );
}

function goesRound(child: OldBlock, host: OldBlock): boolean {
  return plainly(child.module, child.meta("for_each") ?? "") === addressOf(host);
}

function roundsOf(child: OldBlock, { noun }: ChildLogic): { rounds: Repetition[]; names: Names } {
  const [, test, count] = SWITCH.exec(child.meta("count") ?? "") ?? [];
  if (test !== undefined)
    return {
      rounds: [{ condition: count === "1" ? test : `!${operand({ hcl: test })}` }],
      names: { "count.index": "0" },
    };
  const loop = child.loop(noun.split(" ").at(-1) ?? "item");
  return { rounds: loop ? [loop.round] : [], names: loop?.names ?? {} };
}

/** A block cannot refer to itself, so what the child reads of its parent's arguments is written out. */
function namesForHost(child: OldBlock, host: OldBlock, link: Link | undefined, own: Names): Names {
  const address = addressOf(host);
  const instance = link?.key === undefined ? address : `${address}[${link.key}]`;
  const isRound = goesRound(child, host);
  const selves = [instance.replace(/\["([\w-]+)"\]$/, ".$1"), ...(isRound ? ["each.value"] : [])];
  const given = host.syntax.type === "module" ? [] : host.body.filter(isArgument);
  const written = given.flatMap(({ name, value }) => selves.map((self) => [`${self}.${name}`, value.hcl] as const));
  const whole: Names = isRound ? { "each.value": substitute(instance, own) } : {};
  return { ...whole, ...Object.fromEntries(written) };
}

/** The condition for the host's own key to be the one that the child gives. Terraform converts that to the key's type. */
export function hasKey(child: OldBlock, host: OldBlock, key: string | undefined, names: Names): string | undefined {
  const ownKey = ownKeyOf(host);
  if (key === undefined || ownKey === undefined || isSwitched(host)) return undefined;
  return `${ownKey} == ${operand(child.typed(key, ownKey === "each.key" ? "string" : "number", names))}`;
}

function ownKeyOf(block: OldBlock): string | undefined {
  if (block.meta("for_each") !== undefined) return "each.key";
  return block.meta("count") === undefined ? undefined : "count.index";
}

const SWITCH = /^([^?]+?)\s*\?\s*(1(?=\s*:\s*0$)|0(?=\s*:\s*1$))/;

/** `count = CONDITION ? 1 : 0` */
function isSwitched(block: OldBlock): boolean {
  return SWITCH.test(block.meta("count") ?? "");
}

/** Every expression in some parts. */
export function sourcesOf(body: Body): string[] {
  return body.flatMap((part) => {
    if (isArgument(part)) return [part.value.hcl];
    const repetitions = (part.repetitions ?? []).map((repetition) =>
      "names" in repetition ? repetition.collection.hcl : repetition.condition,
    );
    return [...repetitions, ...sourcesOf(part.body), ...sourcesOf(part.wholeList ?? [])];
  });
}
