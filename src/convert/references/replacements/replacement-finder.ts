// Works out, once for each block, what to write in place of a reference to one of its changed attributes.
//
// That can take two rewrites. A DNS record's `name` has another value in v5, so a reference to it is replaced with the
// expression that the old block gave `name`. But that expression may itself refer to something that has changed:
//
//   cloudflare_record.www.name
//   -> (the record had `name = cloudflare_tunnel.site.cname`)
//   cloudflare_tunnel.site.cname
//   -> (v5 has no `cname`)
//   "${cloudflare_zero_trust_tunnel_cloudflared.site.id}.cfargotunnel.com"
//
// So the two functions below call each other: `replacementsOf` for the first rewrite, `convertExpression` for the
// second.
import type { EditableBlock } from "../../../editable/editable-block.js";
import { applyEdits } from "../../../editable/edits.js";
import type { ConvertContext } from "../../context.js";
import { addressEdits } from "../new-addresses.js";
import { InstanceTracer } from "../tracing/instance-tracer.js";
import { attributeEdits } from "./attribute-edits.js";
import { AttributeReplacements, type BlockInModule, type ReplacementFinder } from "./attribute-replacements.js";

type Context = Pick<ConvertContext, "configuration" | "target" | "environments" | "conversions" | "remarks">;

/** References are searched for in the body of a block, so a bare expression is first made into an argument. */
const ARGUMENT_PREFIX = "x = ";

/** Returns a function that finds the `AttributeReplacements` of a block, and creates them only once for each block. */
export function createReplacementFinder(context: Context): ReplacementFinder {
  const { configuration, target } = context;
  const tracer = new InstanceTracer(configuration, (type) => target.isOwnType(type));
  const cache = new Map<EditableBlock, AttributeReplacements>();

  const replacementsOf: ReplacementFinder = ({ module, block }) => {
    const replacements =
      cache.get(block) ??
      new AttributeReplacements(context, module, block, (hcl) => convertExpression({ module, block }, hcl));
    cache.set(block, replacements);
    return replacements;
  };

  // Converts an expression from `block`: first the addresses in it, and then the attributes.
  const convertExpression = ({ module, block }: BlockInModule, hcl: string): string => {
    const oldText = `${ARGUMENT_PREFIX}${hcl}\n`;
    const text = applyEdits(oldText, addressEdits(context, module, oldText));
    // Only references to the other blocks of this module are converted here. Those to other modules have a pass of
    // their own, and converting a reference to `block` itself could call this function again without end.
    const references = tracer
      .attributeReferencesIn(module, block, text)
      .filter(({ instance }) => instance.module === module && instance.block !== block);
    const edits = attributeEdits(context, { module, block, text }, references, replacementsOf);
    // This cuts off the prefix and the line break again.
    return applyEdits(text, edits).slice(ARGUMENT_PREFIX.length, -1);
  };

  return replacementsOf;
}
