// The entry point of the converter, which `tfmend fix` uses to rewrite a configuration from the old provider (v4) for
// the target provider (v5). An expression such as `var.ip` is kept, and is not replaced with the value that it has
// today.
//
//   resource "cloudflare_record" "www" { value = var.ip }
//   ->
//   resource "cloudflare_dns_record" "www" { content = var.ip }
//
// `fix` first calls `convertConfiguration` to convert the blocks, and later `updateReferences` to correct every
// reference to them. Both edit the configuration in memory, and write no file.
import { lockedProvider } from "../configuration/read-lock-file.js";
import type { EditableBlock } from "../editable/editable-block.js";
import type { EditableModule } from "../editable/editable-module.js";
import { Remarks } from "../editable/remarks.js";
import type { ConvertInputs } from "./context.js";
import { Conversions } from "./conversions.js";
import { convertDataAndProviderBlocks } from "./other-blocks/data-and-provider-blocks.js";
import { restoreNestedBlocksInJson } from "./other-blocks/json-blocks.js";
import { warnAboutTestFiles } from "./other-blocks/test-files.js";
import { isWrittenForOldProvider, raiseVersionConstraints } from "./other-blocks/versions.js";
import { type ConvertedBlocks, convertWithOverrides } from "./overrides/convert-overrides.js";
import { markSensitiveOutputs } from "./references/mark-sensitive.js";
import { restoreAttributesAtModuleBoundaries } from "./references/module-boundaries.js";
import { updateAddressReferences } from "./references/update-addresses.js";
import { updateAttributeReferences } from "./references/update-attributes.js";
import { convertResources } from "./resources/convert-resources.js";

export { addTodosForDanglingReferences } from "./references/dangling-references.js";

export interface ConvertResult {
  /** What became of each block. The edited text itself is in the blocks of the configuration. */
  readonly conversions: Conversions;
  /** The modules that were written for the old provider. A module that does not use the provider is left out. */
  readonly convertedModules: ReadonlySet<EditableModule>;
  /** The todos, notes and warnings for the user. */
  readonly remarks: Remarks;
}

/** Converts every block, and raises the version constraints. References still have the old names afterwards. */
export async function convertConfiguration(inputs: ConvertInputs): Promise<ConvertResult> {
  const oldModules = await findOldModules(inputs);
  for (const module of oldModules) restoreNestedBlocksInJson(inputs.target, module);

  // For override files, `convertWithOverrides` also converts copies of the configuration. A copy has its own module
  // objects but shares the folder objects, so a module is recognised by its folder.
  const oldFolders = new Set(oldModules.map(({ folder }) => folder));
  const isOld = ({ folder }: EditableModule): boolean => oldFolders.has(folder);
  const { conversions, remarks } = convertWithOverrides(inputs, oldModules, (inputsOrCopy, skipped) =>
    convertBlocks(inputsOrCopy, isOld, skipped),
  );
  const aboutTestFiles = warnAboutTestFiles(inputs, oldModules);
  raiseConstraints(inputs, oldModules);

  const usesProvider = (module: EditableModule): boolean =>
    isEdited(module) || module.blocks("resource").some((block) => inputs.target.isOwnType(block.label(0)));
  const convertedModules = new Set(oldModules.filter(usesProvider));
  return { conversions, convertedModules, remarks: Remarks.join(remarks, aboutTestFiles) };
}

/**
 * Points every reference at the new addresses and attributes: `cloudflare_zone.main.zone` becomes
 * `cloudflare_zone.main.name`. Call this after the last pass that copies expressions from the old configuration,
 * because the copied expressions still have the old names.
 */
export function updateReferences(inputs: ConvertInputs, conversions: Conversions): Remarks {
  const context = { ...inputs, conversions };
  return Remarks.join(
    updateAddressReferences(context),
    // References to resources that are declared in the same module.
    updateAttributeReferences(context, "own"),
    restoreAttributesAtModuleBoundaries(context),
    // References to resources from other modules. These come after the step above, because an attribute that it has
    // restored in an output or a module input needs no edit in the module that reads it.
    updateAttributeReferences(context, "others"),
    markSensitiveOutputs(context),
  );
}

/** Returns the modules that are still written for the old provider. */
async function findOldModules(inputs: ConvertInputs): Promise<EditableModule[]> {
  const { root, modules } = inputs.configuration;
  const locked = await lockedProvider(root.folder.path, inputs.target.playbook.pack.source);
  return modules.filter((module) => isWrittenForOldProvider(inputs, module, locked?.version));
}

/**
 * Converts the resources first, and then the data sources and `provider` blocks. `skipped` has the blocks of override
 * files, which `convertWithOverrides` rewrites itself.
 */
function convertBlocks(
  inputs: ConvertInputs,
  isOld: (module: EditableModule) => boolean,
  skipped: ReadonlySet<EditableBlock>,
): ConvertedBlocks {
  const { configuration, target } = inputs;
  const conversions = new Conversions(configuration, target.playbook);
  const aboutResources = convertResources({ ...inputs, conversions }, isOld, skipped);
  const aboutOthers = configuration.modules.map((module) =>
    convertDataAndProviderBlocks({ target, conversions }, module, isOld(module), skipped),
  );
  return { configuration, conversions, remarks: Remarks.join(aboutResources, ...aboutOthers) };
}

/** Raises the provider's version constraint in each old or edited module, and in the root module if any was edited. */
function raiseConstraints(inputs: ConvertInputs, oldModules: readonly EditableModule[]): void {
  const { root, modules } = inputs.configuration;
  const isAnyEdited = modules.some(isEdited);
  const needsRaising = (module: EditableModule): boolean =>
    oldModules.includes(module) || isEdited(module) || (module === root && isAnyEdited);
  for (const module of modules.filter(needsRaising))
    raiseVersionConstraints(inputs, module, oldModules.includes(module));
}

function isEdited(module: EditableModule): boolean {
  return module.files.some(({ allBlocks }) => allBlocks.some(({ isChanged }) => isChanged));
}
