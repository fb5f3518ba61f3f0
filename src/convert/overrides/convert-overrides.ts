// Converts a configuration that has override files, such as `override.tf`. A block in such a file replaces whole
// arguments and nested blocks of its base block, which is the ordinary block with the same address. The target provider
// (v5) divides a resource up differently: for example, all of a Worker's bindings are one argument now. So an override
// cannot be converted by itself. Copies of the configuration are converted with the override file and without it, and
// the new override file sets what differs. This override drops `brotli`, because it replaces all of `settings`:
//
//   resource "cloudflare_zone_settings_override" "z" {
//     settings { ssl = "flexible" }     # The base block sets `ssl` and `brotli`.
//   }
//   ->
//   resource "cloudflare_zone_setting" "z_brotli" { count = 0 }
//   resource "cloudflare_zone_setting" "z_ssl" { value = "flexible" }
import type { EditableBlock } from "../../editable/editable-block.js";
import type { EditableConfiguration } from "../../editable/editable-configuration.js";
import type { EditableModule } from "../../editable/editable-module.js";
import type { Remarks } from "../../editable/remarks.js";
import type { TargetProvider } from "../../fix-inputs/target-provider.js";
import type { ConvertInputs } from "../context.js";
import type { Conversions } from "../conversions.js";
import { mergeOverride } from "./merge-override.js";
import { type OverrideFile, rewriteOverrideFile } from "./rewrite-override-file.js";

/** A configuration whose blocks have been converted. */
export interface ConvertedBlocks {
  readonly configuration: EditableConfiguration;
  readonly conversions: Conversions;
  readonly remarks: Remarks;
}

/** Converts the blocks of a configuration, other than those in `skipped`. */
type BlockConverter = (inputs: ConvertInputs, skipped: ReadonlySet<EditableBlock>) => ConvertedBlocks;

/** Converts the configuration with `convert`, and then rewrites the override files in `oldModules` to match it. */
export function convertWithOverrides(
  inputs: ConvertInputs,
  oldModules: readonly EditableModule[],
  convert: BlockConverter,
): ConvertedBlocks {
  const overrideFiles = oldModules.flatMap((module) => overrideFilesIn(inputs.target, module));
  const overrideBlocks = new Set(overrideFiles.flatMap(({ blocks }) => blocks));
  if (overrideFiles.length === 0) return convert(inputs, overrideBlocks);

  // Copy 0 has no override file merged in, copy 1 has the first, copy 2 has the first two, and so on.
  const copies = Array.from({ length: overrideFiles.length + 1 }, (_, fileCount) =>
    copyWithOverridesMerged(inputs, overrideFiles.slice(0, fileCount), overrideBlocks),
  );
  // The copies have no override blocks left, so no block is skipped.
  const convertedCopies = copies.map((copy) => convert(copy, new Set()));

  // The real configuration is converted without its override blocks, which the loop then replaces.
  const converted = convert(inputs, overrideBlocks);
  for (const [index, overrideFile] of overrideFiles.entries()) {
    const [withoutFile, withFile] = convertedCopies.slice(index);
    if (withoutFile && withFile) rewriteOverrideFile(converted.remarks, overrideFile, withoutFile, withFile);
  }
  return converted;
}

/** Returns the files of a module that override one of the provider's resources or data sources. */
function overrideFilesIn(target: TargetProvider, module: EditableModule): OverrideFile[] {
  const overridesProviderBlock = (block: EditableBlock): boolean => {
    if (!["resource", "data"].includes(block.type) || !target.isOwnType(block.label(0))) return false;
    // The base block comes first. If `block` itself is first, it has no base block, and is converted like an ordinary
    // block.
    const [baseBlock] = module.blocksWithHeader(block.header);
    return baseBlock !== block;
  };
  const overrideFiles: OverrideFile[] = [];
  for (const file of module.files.filter(({ isOverride }) => isOverride)) {
    const [firstBlock, ...otherBlocks] = file.allBlocks.filter(overridesProviderBlock);
    if (firstBlock) overrideFiles.push({ module, file, blocks: [firstBlock, ...otherBlocks] });
  }
  return overrideFiles;
}

/**
 * Returns a copy of the inputs that has no override blocks. The blocks of `filesToMerge` are merged into their base
 * blocks, and the other override blocks are left out.
 */
function copyWithOverridesMerged(
  inputs: ConvertInputs,
  filesToMerge: readonly OverrideFile[],
  allOverrideBlocks: ReadonlySet<EditableBlock>,
): ConvertInputs {
  const configuration = inputs.configuration.copyWithBlockTexts((module, block) => {
    if (allOverrideBlocks.has(block)) return undefined;
    const overrides = filesToMerge
      .filter((file) => file.module === module)
      .flatMap(({ blocks }) => blocks)
      .filter(({ header }) => header === block.header);
    return overrides.reduce((mergedText, override) => mergeOverride(mergedText, override.text), block.text);
  });
  return { ...inputs, configuration, environments: inputs.environments.forCopy(configuration) };
}
