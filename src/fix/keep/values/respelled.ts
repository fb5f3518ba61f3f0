import { isObject, type Json } from "../../../base/json.js";
import { operand } from "../../../playbook/value.js";
import { hclValue } from "../../../terraform/hcl-text.js";

/** An expression that gives the live spelling of "not set" in place of the planned one, and anything else as before. */
export function respelled(hcl: string, planned: Json, live: Json): string | undefined {
  if (hcl.includes("\n") || hcl.includes("?")) return undefined;
  const tested = operand({ hcl });
  if (planned === null) return `${tested} == null ? ${hclValue(live)} : ${hcl}`;
  if (live !== null || isObject(planned)) return undefined;
  const isPlanned = Array.isArray(planned) ? `try(length(${hcl}), 0) == 0` : `${tested} == ${hclValue(planned)}`;
  return `${isPlanned} ? null : ${hcl}`;
}
