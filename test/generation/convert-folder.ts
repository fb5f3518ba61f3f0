import { openInputs } from "../../src/analysis/open-inputs.js";
import { cloudflare } from "../../src/cloudflare/pack.js";
import { planFix } from "../../src/fix/plan-fix.js";

/** Converts a folder with no state and no binary. Gives what `fix` says of it, as `{ place, text }`. */
export async function convertFolder(root) {
  const settings = { decisions: {} };
  const { inputs } = await openInputs({ pack: cloudflare, root, settings, probe: false, readsConfiguration: false });
  const fix = await planFix({ root, from: undefined, inputs, environments: [] });
  await fix.write();
  return [
    ...(fix.notes ?? []).map(({ place, note }) => ({ place, text: note })),
    ...fix.todos.map(({ place, problem }) => ({ place, text: `Left for you: ${problem}` })),
  ];
}
