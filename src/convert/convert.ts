import { lockedProvider } from "../configuration/read-lock-file.js";
import { EditableModule } from "../editable/sources.js";
import { Job } from "../fix/job.js";
import { convertOthers } from "./convert-others.js";
import { convertResources } from "./convert-resources.js";
import { spellOutBlocks } from "./json-blocks.js";
import { convertWithOverrides } from "./overrides/convert-overrides.js";
import { keepInterfaces, markSensitive } from "./references/keep-interfaces.js";
import { mendAttributes } from "./references/mend-attributes.js";
import { renameReferences } from "./references/rename-blocks.js";
import { nameTestFiles } from "./test-files.js";
import { isOnPrevious, raiseVersions } from "./versions.js";

/** The first job: gives every block the new release's syntax. It takes no value from a state, but as the last resort. Gives the modules that were written for the old one. */
export async function convertSyntax(job: Job): Promise<Set<EditableModule>> {
  const { root, modules } = job.sources;
  const locked = (await lockedProvider(root.folder.path, job.playbook.pack.source))?.version;
  const old = new Set(modules.filter((module) => isOnPrevious(job, module, locked)));
  const oldFolders = new Set([...old].map(({ folder }) => folder));
  const isOld = ({ folder }: EditableModule): boolean => oldFolders.has(folder);
  for (const module of old) spellOutBlocks(job, module);
  convertWithOverrides(job, [...old], (variant, skipped) => {
    convertResources(variant, isOld, skipped);
    for (const module of variant.sources.modules) convertOthers(variant, module, isOld(module), skipped);
  });
  nameTestFiles(job, [...old]);
  const hasChanged = (module: EditableModule): boolean =>
    module.files.some(({ everyPiece }) => everyPiece.some(({ isChanged }) => isChanged));
  for (const module of modules.filter(
    (one) => old.has(one) || hasChanged(one) || (one === root && modules.some(hasChanged)),
  ))
    raiseVersions(job, module, old.has(module));
  const usesProvider = (module: EditableModule): boolean =>
    hasChanged(module) || module.pieces("resource").some((piece) => job.isOurs(piece.label(0)));
  return new Set([...old].filter(usesProvider));
}

/** Runs last, since what the other jobs take from the old configuration still has the old names. */
export function followReferences(job: Job): void {
  renameReferences(job);
  mendAttributes(job, "own");
  keepInterfaces(job);
  mendAttributes(job, "others");
  markSensitive(job);
}
