import { isDeepStrictEqual } from "node:util";
import jsonpatch from "fast-json-patch";
import { UserError } from "../base/user-error.js";
import { parseAddress } from "./address.js";
import { applyOperations, type Operation } from "./patch-object.js";
import { StateDocument } from "./state-document.js";

export interface PatchStep {
  readonly address: string;
  readonly patch: readonly Operation[];
  /** Where the patched entry is filed, if not where it was. */
  readonly to?: string | undefined;
}

/** Applies every patch or none. Patches that are already in the state are passed over, so it can be run again. */
export function patchState(text: string, steps: readonly PatchStep[]): { text: string; applied: number } {
  const document = new StateDocument(text);
  let applied = 0;
  for (const { address, patch, to = address } of steps) {
    const fail = (problem: string): UserError =>
      new UserError("patch-does-not-apply", `${address} ${problem}. Nothing was changed.`, {
        help: "Pull the state and plan again.",
      });
    const [source, destination] = [parseAddress(address), parseAddress(to)];
    if (!source || !destination) throw fail("is not an address");
    const [found, arrived] = [document.find(source), document.find(destination)];
    if (arrived && to === address && showsEffect(arrived.entry, patch)) continue;
    if (arrived && !found && (showsEffect(arrived.entry, patch) || hasGuardedId(arrived.entry, patch))) continue;
    if (!found) throw fail("is not in the state");
    if (to !== address && arrived) throw fail(`cannot become ${to}, which is in the state already`);
    if (!applyOperations(found.entry, patch)) throw fail("is not as the patch expects it");
    if (to !== address) {
      document.remove(found);
      document.add(destination, found);
    }
    applied++;
  }
  return { text: applied ? document.write(document.serial + 1) : text, applied };
}

/** An entry that has left its address and stands at the new one, with the ID that the patch tests for, is done. */
function hasGuardedId(entry: object, patch: readonly Operation[]): boolean {
  const guards = patch.filter(({ op, path }) => op === "test" && path === "/attributes/id");
  return guards.length > 0 && applyOperations(entry, guards);
}

/** Whether an entry looks as the patch would leave it. */
function showsEffect(entry: object, patch: readonly Operation[]): boolean {
  const at = (pointer: string): unknown => {
    try {
      return jsonpatch.getValueByPointer(entry, pointer);
    } catch {
      return undefined;
    }
  };
  return patch.every((operation, index) => {
    const isOverwritten = patch
      .slice(index + 1)
      .some(({ op, path }) => op !== "test" && `${path}/`.startsWith(`${operation.path}/`));
    if (operation.op === "move") return at(operation.from) === undefined;
    if (operation.op === "test" || isOverwritten) return true;
    if (operation.op === "remove") return at(operation.path) === undefined;
    return isDeepStrictEqual(at(operation.path), operation.op === "copy" ? at(operation.from) : operation.value);
  });
}
