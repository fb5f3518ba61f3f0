// The source of state-tool.mjs, a small program that is written beside a repair's bash scripts. The scripts call it for
// what bash and Terraform cannot do, as in `node state-tool.mjs patch STATE`. STATE is always a local copy.
//
// - `patch` edits entries of the state.
// - `import-blocks` and `take-imports` import without an apply. A script writes `import` blocks, saves a Terraform
//   plan, and copies the imported entries from that plan into the state.
// - `unencrypt-files` and `unencrypt-variable` turn off OpenTofu's state encryption in a temporary copy of the root
//   module, because the copy of the state is not encrypted, and the saved plan must be readable.
import { readdirSync, readFileSync } from "node:fs";
import { unzipSync } from "fflate";
import { isZip } from "../../base/files/read-input.js";
import { writeAtomic } from "../../base/files/write-atomic.js";
import { UserError } from "../../base/user-error.js";
import { withoutBlocks } from "../../hcl/without-blocks.js";
import { parseAddress } from "../../state/address.js";
import { patchState, type PatchStep } from "../../state/patch-state.js";
import { StateDocument } from "../../state/state-document.js";
import { importBlock } from "../hcl.js";

/**
 * The blocks inside OpenTofu's `encryption` block that encrypt this configuration's own state and plans. They are
 * removed. The blocks for keys stay, since those may be needed to read the states of other configurations.
 */
const ENCRYPTION_TARGETS = ["state", "plan"];

const COMMANDS: Record<string, (args: readonly string[]) => Promise<void> | void> = {
  /** `patch STATE` applies the patches that it reads as JSON from standard input. */
  patch: async ([statePath = ""]) => {
    const steps = JSON.parse(readFileSync(0, "utf8")) as PatchStep[];
    const { text, applied } = patchState(readFileSync(statePath, "utf8"), steps);
    if (applied) await writeAtomic(statePath, text);
    console.log(applied ? `Patched ${applied} of ${steps.length}.` : "The patches are already in this copy.");
  },

  /** `import-blocks ADDRESS ID ...` prints an `import` block for each pair. */
  "import-blocks": (args) => {
    for (const [address, id] of addressIdPairs(args)) console.log(importBlock(address, id));
  },

  /**
   * `take-imports SOURCE STATE ADDRESS ID ...` copies the entries at these addresses, and nothing else, into STATE.
   * SOURCE is a saved Terraform plan, which is a zip file with a state in it, or the state that `terraform import`
   * wrote. The IDs are not used: they are there so that a script can pass the same list as to `import-blocks`.
   */
  "take-imports": async ([sourcePath = "", statePath = "", ...args]) => {
    const bytes = readFileSync(sourcePath);
    const { tfstate } = isZip(bytes)
      ? unzipSync(bytes, { filter: ({ name }) => name === "tfstate" })
      : { tfstate: bytes };
    const sourceState = new StateDocument(Buffer.from(tfstate).toString());
    const state = new StateDocument(readFileSync(statePath, "utf8"));
    for (const [label] of addressIdPairs(args)) {
      const address = parseAddress(label);
      // An entry that is already in STATE is never overwritten.
      const importedEntry = address && !state.find(address) && sourceState.find(address);
      if (!importedEntry) {
        throw new UserError("not-imported", `Terraform did not import ${label}.`, { help: "Nothing was changed." });
      }
      state.add(address, importedEntry);
    }
    await writeAtomic(statePath, state.write(state.serial + 1));
  },

  /** `unencrypt-files` turns encryption off in the files of the current folder, the copy of the root module. */
  "unencrypt-files": async () => {
    const paths = ENCRYPTION_TARGETS.map((target) => ["terraform", "encryption", target]);
    for (const file of readdirSync(".", { withFileTypes: true })) {
      if (!file.isFile() || !/\.(?:tf|tofu)(?:\.json)?$/.test(file.name)) continue;
      const text = readFileSync(file.name, "utf8");
      if (text.includes("encryption")) await writeAtomic(file.name, withoutBlocks(text, paths));
    }
  },

  /**
   * `unencrypt-variable` prints TF_ENCRYPTION, which holds the body of an `encryption` block, with encryption turned
   * off.
   */
  "unencrypt-variable": () => {
    const paths = ENCRYPTION_TARGETS.map((target) => [target]);
    console.log(withoutBlocks(process.env.TF_ENCRYPTION ?? "", paths));
  },
};

function addressIdPairs(args: readonly string[]): [string, string][] {
  const pairs: [string, string][] = [];
  for (let index = 0; index < args.length; index += 2) pairs.push([args[index] ?? "", args[index + 1] ?? ""]);
  return pairs;
}

const [commandName = "", ...commandArgs] = process.argv.slice(2);
try {
  const command = COMMANDS[commandName];
  if (!command) throw new UserError("usage", "This file serves the repair scripts beside it.", { help: "Run those." });
  await command(commandArgs);
} catch (error) {
  // Only a UserError's message is printed, since any other could quote the state and its secrets.
  console.error(
    error instanceof UserError
      ? `error: ${error.message}\nhelp: ${error.help}`
      : `error: ${commandName} failed. Nothing was changed.`,
  );
  process.exitCode = 1;
}
