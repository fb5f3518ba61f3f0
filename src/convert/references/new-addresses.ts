// Finds the address that a reference must use after `tfmend fix` has converted the blocks. A reference to a block that
// the conversion has deleted is pointed at a new local value.
//
//   cloudflare_record.www                    ->   cloudflare_dns_record.www
//   cloudflare_zone_settings_override.main   ->   local.zone_settings_override_main
import type { EditableModule } from "../../editable/editable-module.js";
import { replaceSpan, type TextEdit } from "../../editable/edits.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import { referencesIn } from "../../hcl/references.js";
import { successorsOf } from "../../playbook/playbook.js";
import type { ConvertContext } from "../context.js";
import { addressOf } from "../conversions.js";
import { localForDeletedBlock } from "./local-for-deleted-block.js";

type Context = Pick<ConvertContext, "target" | "environments" | "conversions" | "remarks">;

/** Returns the edits that point each reference in `hcl` at its new address. `hcl` consists of blocks or arguments. */
export function addressEdits(context: Context, module: EditableModule, hcl: string): TextEdit[] {
  const edits: TextEdit[] = [];
  for (const { steps, isBound } of referencesIn(hcl)) {
    // An address is `TYPE.NAME` or `data.TYPE.NAME`.
    const stepCount = steps[0].text === "data" ? 3 : 2;
    const lastStep = steps[stepCount - 1];
    // A bound reference starts with the variable of a `for`, and so is not an address.
    if (isBound || !lastStep) continue;

    const addressSteps = steps.slice(0, stepCount);
    const oldAddress = addressSteps.map(({ text }) => text).join(".");
    const newAddress = newAddressOf(context, module, oldAddress);
    if (newAddress !== oldAddress) edits.push(replaceSpan({ start: steps[0].start, end: lastStep.end }, newAddress));
  }
  return edits;
}

/**
 * Returns what to write for an address, which may be the same address. For a deleted block, this also declares the
 * local value. If the conversion has given a block a `count`, the result ends in `[0]`.
 */
export function newAddressOf(context: Context, module: EditableModule, address: string): string {
  const { target, conversions } = context;
  const conversion = conversions.forOldAddress(module, address);
  if (conversion) {
    if (!conversion.block) return localForDeletedBlock(context, conversion);
    return addressOf(conversion.block) + (conversion.gainsIndex ? "[0]" : "");
  }

  // The block may have been converted before this run, by hand or by another converter.
  const [type = "", name = ""] = address.split(".");
  if (!target.isMissingType(type)) return address;
  return `${currentResourceType(target, module, type, name) ?? type}.${name}`;
}

/**
 * Returns the type under which the module declares the resource `name` now. That is `oldType` itself, or one of the new
 * types that the playbook lists as its successors, such as `cloudflare_dns_record` for `cloudflare_record`. Returns
 * undefined if no such block is found.
 */
export function currentResourceType(
  target: TargetProvider,
  module: EditableModule,
  oldType: string,
  name: string,
): string | undefined {
  if (module.resource({ type: oldType, name })) return oldType;
  const successors = target.playbook.forType(oldType).successors ?? [];
  const declared = successors.filter(({ type }) => module.resource({ type, name }));
  if (declared.length === 1) return declared[0]?.type;
  // Several successors may have a block of this name. The playbook's conditions are then tested on no attributes at
  // all, which selects the first of those successors that applies by default.
  return successorsOf({ successors: declared }, {})[0]?.type;
}
