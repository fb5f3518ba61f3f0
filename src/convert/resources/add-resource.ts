// A block can become several resources, such as one for each of a zone's settings.
import type { NewResource } from "../../block-model/body.js";
import { headerOf } from "../../block-model/repetition.js";
import { operand } from "../../block-model/value.js";
import { setValue } from "../../editable/edit-block.js";
import type { EditableBlock } from "../../editable/editable-file.js";
import { insert, replace } from "../../editable/edits.js";
import { text } from "../../editable/term.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import { referencesIn } from "../../hcl/references.js";
import { memberOf } from "../../hcl/syntax.js";
import type { OldBlock } from "../block/old-block.js";
import { blockText } from "../block/place-parts.js";
import { leaveRefused } from "../block/rewrite-context.js";
import { shapeBody } from "../block/shape-body.js";
import { substitute } from "../block/substitute.js";
import type { ConvertContext } from "../context.js";
import type { Heir } from "../lifecycle/ignored-changes.js";
import type { Lifecycle } from "../lifecycle/lifecycle.js";
import type { FreeNames } from "./free-names.js";

type Context = Pick<ConvertContext, "target" | "remarks">;

export type Other = NewResource & { readonly type: string };

export function heirOf(target: TargetProvider, { type, source, body }: Other): Heir {
  const schema = target.schemaOf(type);
  const naming = [
    ...Object.keys(target.playbook.pack.scopes),
    ...(target.playbook.pack.releases?.requestsOf(type)?.notSent ?? []),
  ];
  return {
    schema,
    source,
    holding: [...new Set(body.map(({ name }) => name))].filter((name) => !naming.includes(name)),
  };
}

/** Declares another resource for a part of the block, with as many instances, and gives its address. */
export function addResource(
  context: Context,
  { block, old, lifecycle, names }: { block: EditableBlock; old: OldBlock; lifecycle: Lifecycle; names: FreeNames },
  newResource: Other,
): string {
  const { target } = context;
  const { type, body, condition } = newResource;
  const successor = target.playbook.forType(old.type).successors?.find((one) => one.type === type);
  const name = names.claim(type, old.name + (successor ? (successor.suffix ?? "") : (newResource.suffix ?? "")));
  const schema = target.schemaOf(type);
  const refused: string[] = [];
  const shaping = { schema, fresh: old.fresh, refuse: (pattern: string): void => void refused.push(pattern) };
  const shaped = shapeBody(body, { shapes: schema?.attributes, prefix: "" }, shaping);

  const meta = old.metaLines(["for_each", "count", "provider", "depends_on"]);
  const declared = blockText(`resource "${type}" "${name}"`, meta, shaped);
  const own = lifecycle.textFor(heirOf(target, newResource));
  const added = old.module.add(own ? `${declared.slice(0, -1)}\n  ${own}\n}` : declared, block, "main");
  if (condition !== undefined) limitInstances(added, old, condition);
  leaveRefused(context, added, type, refused);
  return `${type}.${name}`;
}

/** Has a resource keep only those of the block's instances that a condition holds for, under their own keys. */
export function limitInstances(block: EditableBlock, old: OldBlock, condition: string): void {
  const set = (name: string, hcl: string): void => {
    const isNew = memberOf(block.syntax, name) === undefined;
    if (isNew) block.edit([insert(block.syntax.open + 1, `\n  ${name} = ${hcl}\n`)]);
    else block.edit(setValue(block, [name], text(hcl)) ?? []);
  };
  const [loop, count] = [old.loop("item"), old.meta("count")];
  const filter = substitute(condition, loop?.names ?? {});
  if (!loop) set("count", `${condition} ? 1 : 0`);
  else if (count === undefined)
    set("for_each", `{ ${headerOf(loop.round)} : ${loop.key} => ${loop.names["each.value"] ?? ""} if ${filter} }`);
  else if (filter === condition) set("count", `${condition} ? ${operand({ hcl: count })} : 0`);
  else {
    // A count has no gaps, so each index becomes a key.
    const indexes = referencesIn(block.text).filter(
      ({ steps }) => steps.map((step) => step.text).join(".") === "count.index",
    );
    const edits = indexes.map(({ steps }) => replace({ start: steps[0].start, end: steps[1]?.end ?? 0 }, "each.value"));
    block.edit(edits);
    set("count", `{ ${headerOf(loop.round)} : ${loop.key} => ${loop.key} if ${filter} }`);
    const key = memberOf(block.syntax, "count")?.key;
    if (key) block.edit([replace(key, "for_each")]);
  }
}
