// `tfmend fix` runs this rewrite on each `cloudflare_spectrum_application` (`rewrite: spectrum-application` in its
// playbook).
import { textOf } from "../../base/json.js";
import {
  argument,
  type BodyPart,
  isNestedBlock,
  type NestedBlock,
  type Rewrite,
  unwrapBlock,
  valueIn,
} from "../../block-model/body.js";
import { constantValue, expressionValue, hclWithoutCast } from "../../block-model/value.js";

/**
 * v5 takes a range of ports as one string.
 *
 *   origin_port_range { start = 1000, end = 1010 }
 *   ->
 *   origin_port = "1000-1010"
 */
export const spectrumApplication: Rewrite = (body) => {
  const convert = (part: BodyPart): BodyPart[] =>
    isNestedBlock(part) && part.name === "origin_port_range" ? asOriginPort(part) : [part];
  return [{ body: body.flatMap(convert) }];
};

function asOriginPort(range: NestedBlock): BodyPart[] {
  // Returns `1000` for a constant, and `${var.port}` for an expression.
  const portInTemplate = (name: string): string => {
    const port = valueIn(range.body, name) ?? constantValue(0);
    return port.literal === undefined ? `\${${hclWithoutCast(port)}}` : textOf(port.literal);
  };
  const originPort = argument("origin_port", expressionValue(`"${portInTemplate("start")}-${portInTemplate("end")}"`));
  // `unwrapBlock` moves the argument out of the block, and makes it null whenever a `dynamic` range would not have
  // appeared.
  return unwrapBlock({ ...range, body: [originPort] });
}
