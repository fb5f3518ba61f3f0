// The edits to a state file that Terraform has no command for. The repair scripts call it on their scratch copy.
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

/** What an `encryption` block encrypts here. Its keys stay, since the states of other configurations may need them. */
const ENCRYPTED = ["state", "plan"];

const COMMANDS: Record<string, (args: readonly string[]) => Promise<void> | void> = {
  /** STATE, with the patches as JSON on standard input. */
  patch: async ([state = ""]) => {
    const steps = JSON.parse(readFileSync(0, "utf8")) as PatchStep[];
    const { text, applied } = patchState(readFileSync(state, "utf8"), steps);
    if (applied) await writeAtomic(state, text);
    console.log(applied ? `Patched ${applied} of ${steps.length}.` : "The patches are already in this copy.");
  },

  /** ADDRESS ID ADDRESS ID ... */
  "import-blocks": (args) => {
    for (const [address, id] of pairs(args)) console.log(importBlock(address, id));
  },

  /** SOURCE STATE ADDRESS ID ...: copies these instances, and nothing else, from a saved plan or another state. */
  "take-imports": async ([source = "", state = "", ...args]) => {
    const bytes = readFileSync(source);
    const { tfstate } = isZip(bytes)
      ? unzipSync(bytes, { filter: ({ name }) => name === "tfstate" })
      : { tfstate: bytes };
    const imported = new StateDocument(Buffer.from(tfstate).toString());
    const document = new StateDocument(readFileSync(state, "utf8"));
    for (const [label] of pairs(args)) {
      const address = parseAddress(label);
      const found = address && !document.find(address) && imported.find(address);
      if (!found)
        throw new UserError("not-imported", `Terraform did not import ${label}.`, { help: "Nothing was changed." });
      document.add(address, found);
    }
    await writeAtomic(state, document.write(document.serial + 1));
  },

  /** Turns OpenTofu's encryption off in the files of the current folder, which is a shadow. */
  "unencrypt-files": async () => {
    const paths = ENCRYPTED.map((target) => ["terraform", "encryption", target]);
    for (const file of readdirSync(".", { withFileTypes: true })) {
      if (!file.isFile() || !/\.(?:tf|tofu)(?:\.json)?$/.test(file.name)) continue;
      const text = readFileSync(file.name, "utf8");
      if (text.includes("encryption")) await writeAtomic(file.name, withoutBlocks(text, paths));
    }
  },

  /** Prints TF_ENCRYPTION with the same change. */
  "unencrypt-variable": () => {
    const paths = ENCRYPTED.map((target) => [target]);
    console.log(withoutBlocks(process.env.TF_ENCRYPTION ?? "", paths));
  },
};

function pairs(args: readonly string[]): [string, string][] {
  return args.flatMap((first, index): [string, string][] => (index % 2 ? [] : [[first, args[index + 1] ?? ""]]));
}

const [name = "", ...rest] = process.argv.slice(2);
try {
  const command = COMMANDS[name];
  if (!command) throw new UserError("usage", "This file serves the repair scripts beside it.", { help: "Run those." });
  await command(rest);
} catch (error) {
  // Any other message could quote the state.
  console.error(
    error instanceof UserError
      ? `error: ${error.message}\nhelp: ${error.help}`
      : `error: ${name} failed. Nothing was changed.`,
  );
  process.exitCode = 1;
}
