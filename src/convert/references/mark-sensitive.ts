// The target provider (v5) marks more attributes as sensitive than v4 did. Terraform refuses an output of the root
// module that contains a sensitive value, unless the output is marked too. So `tfmend fix` marks such outputs:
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

/**
 * Returns the patterns of an instance's sensitive attributes. A pattern is a dotted path without indexes, such as
 * `config.client_secret`. There are none unless this run converted the instance's block.
 */
type SensitivePatternFinder = (instance: SymbolicInstance) => readonly string[];

export function markSensitiveOutputs(context: Context): Remarks {
  const { configuration, target, conversions } = context;
  const { root } = configuration;
  const remarks = new Remarks();
  // The tracer finds which resource instances an expression holds or reads, even through local values and modules.
  const tracer = new InstanceTracer(configuration, (type) => target.isOwnType(type));
  // This is used only to find the target provider's schema of a block.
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

/** Whether the value is a whole instance that has a sensitive attribute, or a collection of such instances. */
function holdsSensitiveInstance(value: SymbolicValue, sensitivePatternsOf: SensitivePatternFinder): boolean {
  if (!value) return false;
  if (value.kind === "instance") return sensitivePatternsOf(value).length > 0;
  // Of an object or a written-out list, only the first member that holds an instance is checked.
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
