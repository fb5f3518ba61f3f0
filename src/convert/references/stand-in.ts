import { isDeepStrictEqual } from "node:util";
import { groupBy } from "../../base/group-by.js";
import { FROM_STATE, isArgument } from "../../block-model/body.js";
import { operand } from "../../block-model/value.js";
import { maskSecrets } from "../../editable/mask-secrets.js";
import { render } from "../../editable/render.js";
import { mixed, type Term, termOf, text } from "../../editable/term.js";
import type { Environments } from "../../fix-inputs/environments.js";
import { hclValue } from "../../hcl/write-hcl.js";
import { quoteHcl } from "../../state/hcl-string.js";
import type { Instance } from "../../state/state.js";
import { noted } from "../block/collections.js";
import { substitute } from "../block/substitute.js";
import type { ConvertContext } from "../context.js";
import type { BlockConversion } from "../conversions.js";
import { nameFor } from "../other-blocks/data-sources.js";

type Context = Pick<ConvertContext, "target" | "environments" | "remarks">;

/**
 * The local value that takes the place of a block which is gone, and is still referred to. It holds the block's arguments,
 * and from the state what else the module reads of it. It is added on the first call.
 */
export function standInFor(context: Context, { old, former }: BlockConversion): string {
  const { target, environments, remarks } = context;
  const { module } = old;
  const name = nameFor(old);
  const isDeclared = module.blocks("locals").some((block) => block.argument(name) !== undefined);
  if (isDeclared) return `local.${name}`;

  const loop = old.loop("item");
  const given = old.bodyWith(loop?.names ?? {}).filter(isArgument);
  const { references = {} } = target.playbook.forType(old.type);
  const was = Object.fromEntries(given.map((part) => [`was.${part.name}`, part.value.hcl]));
  const derivable = Object.entries(references).flatMap(([attribute, one]) =>
    "expression" in one ? [[attribute, substitute(one.expression, was)] as const] : [],
  );
  const members = new Map<string, Term>(
    [...derivable, ...given.map((part) => [part.name, part.value.hcl] as const)].map(([key, hcl]) => [key, text(hcl)]),
  );

  const instances = environments.stateEntriesOf(module, old);
  const isRead = (attribute: string): boolean =>
    attribute === "id" ||
    module.blocks().some((block) => block.text.includes(`.${attribute}`) && block.text.includes(old.address));
  for (const attribute of Object.keys(instances[0]?.attributes ?? { id: null, ...old.shapes }).filter(
    (one) => !members.has(one) && isRead(one),
  )) {
    const term = storedTerm(environments, instances, attribute, loop?.key);
    if (!term)
      remarks.addNote({
        block: former,
        note: `No state tells the one \`${attribute}\` of ${old.address}, so local.${name} has null for it.`,
      });
    members.set(attribute, term ? noted({ beside: FROM_STATE }, term) : text("null"));
  }

  const each: Term = { kind: "object", members: [...members].map(([key, term]) => [text(key), term]), isTall: true };
  const header = loop && `for ${loop.round.names} in ${operand(loop.round.collection)} : `;
  const all = !header
    ? each
    : old.meta("count")
      ? mixed(`[${header}`, each, "]")
      : mixed(`{ ${header}${loop.key} => `, each, " }");
  module.add(
    `locals {\n  # Stands in for ${old.address}, which is no longer declared.\n  ${name} = ${render(all, "  ")}\n}`,
    former,
    "locals",
  );
  return `local.${name}`;
}

/** Undefined where the states disagree, or the value is a secret. */
function storedTerm(
  environments: Environments,
  instances: readonly Instance[],
  attribute: string,
  key: string | undefined,
): Term | undefined {
  const byKey = groupBy(instances, ({ address }) => String(address.key ?? ""));
  const rows = [...byKey].map(([own, group]) => ({
    own,
    values: group.map(({ attributes }) => attributes[attribute] ?? null),
  }));
  const isSound = ({ values }: (typeof rows)[number]): boolean =>
    values.every((value) => isDeepStrictEqual(value, values[0])) &&
    maskSecrets(hclValue(values[0] ?? null), environments.secrets) === hclValue(values[0] ?? null);
  if (rows.length === 0 || !rows.every(isSound)) return undefined;
  const members = rows.map(({ own, values }) => [text(quoteHcl(own)), termOf(values[0] ?? null)] as const);
  return key === undefined
    ? members[0]?.[1]
    : { kind: "keyed", table: { kind: "object", members }, key, otherwise: "null" };
}
