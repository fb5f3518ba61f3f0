import type { TypeSchema } from "../../../provider/schema.js";
import { shapeOfPattern } from "../../../provider/shape.js";
import { referencesInExpression } from "../../../terraform/hcl/references.js";
import { memberOf, stringOf } from "../../../terraform/hcl/syntax.js";
import type { Written } from "../../source/edit-block.js";
import { type Edit, remove, replace } from "../../source/edits.js";
import { followAttribute } from "../follow-attribute.js";
import { Rules } from "./rules.js";
import { outermostOf } from "./substitute.js";

/** The edits that give `ignore_changes` the new names. What the new release lacks can no longer change, and is left out. */
export function mendLifecycle({ text, block }: Written, rules: Rules, schema: TypeSchema | undefined): Edit[] {
  const [list] = block.blocks.flatMap((inner) =>
    inner.type === "lifecycle" ? (memberOf(inner, "ignore_changes")?.value ?? []) : [],
  );
  if (!list?.elements || !schema) return [];
  const seen = new Set<string>();
  const edits = list.elements.flatMap((element): Edit[] => {
    const wanted = ignoredNow(stringOf(element.text) ?? element.text, rules, schema);
    if (wanted === undefined || seen.has(wanted)) return [remove(text, element)];
    seen.add(wanted);
    return wanted === element.text ? [] : [replace(element, wanted)];
  });
  const hasOverlap = outermostOf(edits).length < edits.length;
  return hasOverlap || seen.size === 0 ? [replace(list, `[${[...seen].join(", ")}]`)] : edits;
}

function ignoredNow(hcl: string, rules: Rules, schema: TypeSchema): string | undefined {
  const steps = referencesInExpression(hcl)[0]?.steps ?? [];
  const followed = followAttribute(steps, rules, schema.attributes);
  const rest = (length: number): string => hcl.slice(steps[length - 1]?.end ?? 0);
  const now = followed === undefined || followed === "lost" ? hcl : followed.hcl.slice(1) + rest(followed.length);
  // A value of another form is ignored as a whole, under its new name.
  const whole = followed === "lost" ? rules.at(steps[0]?.text ?? "")?.to : now;
  if (whole === undefined) return undefined;
  const names = whole
    .replace(/\[[^\]]*\]/g, "")
    .split(".")
    .filter((name) => !/^\d+$/.test(name));
  const [first = ""] = names;
  if (!Object.hasOwn(schema.attributes, first) || schema.readOnly.includes(first)) return undefined;
  return shapeOfPattern(schema.attributes, names.join(".")) === undefined ? first : whole;
}
