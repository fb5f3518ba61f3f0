import { argument, type Body, computed, isArgument, valueIn } from "../../playbook/body.js";
import type { Entry } from "../../playbook/schema/playbook-schema.js";
import type { Piece } from "../source/source-file.js";
import type { OldBlock } from "./block/old-block.js";

/** The arguments that only the new release requires, read from a data source that is added for them. */
export function lookedUp(piece: Piece, old: OldBlock, { lookUp }: Entry): Body {
  const missing = Object.entries(lookUp?.gives ?? {}).filter(([name]) => !valueIn(old.body, name));
  const given = old.body.filter(isArgument).filter(({ name }) => lookUp?.by.includes(name));
  if (!lookUp || missing.length === 0 || given.length < lookUp.by.length || piece.file.isOverride) return [];

  const name = `${old.type.replace(/^[a-z]+_/, "")}_${old.name}`;
  const meta = ["count", "for_each", "provider"].flatMap((one) =>
    old.meta(one) ? `${one} = ${old.meta(one) ?? ""}` : [],
  );
  const lines = [...meta, ...given.map((part) => `${part.name} = ${part.value.hcl}`)].map((line) => `  ${line}\n`);
  old.module.add(`data "${lookUp.dataSource}" "${name}" {\n${lines.join("")}}`, piece, "data");
  const key = old.meta("for_each") ? "[each.key]" : old.meta("count") && "[count.index]";
  return missing.map(([own, attribute]) =>
    argument(own, computed(`data.${lookUp.dataSource}.${name}${key ?? ""}.${attribute}`)),
  );
}
