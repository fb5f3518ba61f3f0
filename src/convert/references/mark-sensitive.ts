// The target provider marks more attributes as sensitive. Terraform refuses an output of the root module that contains
// one of them, unless the output is marked too.
//
//   output "method" { value = one(cloudflare_custom_hostname.shop.ssl[*]).method }
//   ->
//   output "method" {
//     value     = one(cloudflare_custom_hostname.shop.ssl[*]).method
//     sensitive = true
//   }
import { isWithinPatterns } from "../../base/json.js";
import { setValue } from "../../editable/edit-block.js";
import type { EditableBlock } from "../../editable/editable-block.js";
import { Remarks } from "../../editable/remarks.js";
import { textTerm } from "../../editable/term.js";
import { nameOfStep } from "../../hcl/ast.js";
import type { ConvertContext } from "../context.js";
import { createReplacementFinder } from "./replacements/replacement-finder.js";
import { InstanceTracer } from "./tracing/instance-tracer.js";
import type { AttributeReference } from "./tracing/symbolic-evaluator.js";
import { elementOf, type SymbolicInstance, type SymbolicValue } from "./tracing/symbolic-value.js";

type Context = Pick<ConvertContext, "configuration" | "target" | "environments" | "conversions">;

/** Returns the patterns of an instance's sensitive attributes. It returns none unless this run converted the block. */
type SensitivePatternFinder = (instance: SymbolicInstance) => readonly string[];

export function markSensitiveOutputs(context: Context): Remarks {
  const { configuration, target, conversions } = context;
  const { root } = configuration;
  const remarks = new Remarks();
  const tracer = new InstanceTracer(configuration, (type) => target.isOwnType(type));
  const replacementsOf = createReplacementFinder({ ...context, remarks });
  const sensitivePatternsOf: SensitivePatternFinder = (instance) => {
    if (!conversions.forNewBlock(instance.block)) return [];
    return replacementsOf(instance).schema?.sensitive ?? [];
  };
  const exposesSensitiveValue = (output: EditableBlock): boolean => {
    const value = tracer.evaluate(root, output, output.argument("value") ?? "null");
    if (holdsSensitiveInstance(value, sensitivePatternsOf)) return true;
    const references = tracer.attributeReferencesIn(root, output);
    return references.some((reference) => readsSensitiveAttribute(reference, sensitivePatternsOf));
  };

  for (const output of root.blocks("output")) {
    const isHandledByUser = output.argument("sensitive") === "true" || output.text.includes("nonsensitive(");
    if (isHandledByUser || !exposesSensitiveValue(output)) continue;
    output.edit(setValue(output, ["sensitive"], textTerm("true")) ?? []);
    const note = "It is now marked `sensitive`, since the new release marks what it holds.";
    remarks.addNote({ block: output, note });
  }
  return remarks;
}

/** Whether the value is, or contains, a whole instance that has a sensitive attribute. */
function holdsSensitiveInstance(value: SymbolicValue, sensitivePatternsOf: SensitivePatternFinder): boolean {
  if (!value) return false;
  if (value.kind === "instance") return sensitivePatternsOf(value).length > 0;
  return holdsSensitiveInstance(elementOf(value, undefined), sensitivePatternsOf);
}

/** Whether the reference reads a sensitive attribute, a part of one, or an object that contains one. */
function readsSensitiveAttribute(
  { instance, steps }: AttributeReference,
  sensitivePatternsOf: SensitivePatternFinder,
): boolean {
  const names = steps.map(nameOfStep).filter((name) => name !== undefined);
  const pattern = names.join(".");
  return sensitivePatternsOf(instance).some(
    (sensitive) => isWithinPatterns(sensitive, [pattern]) || isWithinPatterns(pattern, [sensitive]),
  );
}
