// Applies a repair's patches to the text of a state file. The repair's script, such as `02-patch.sh`, does this to a
// copy of the state. A patch is a JSON Patch (RFC 6902) for one entry, which is one item of a resource's `instances`.
// It can also put the entry at another address: `cloudflare_record.www` can become `cloudflare_dns_record.www`.
import { isDeepStrictEqual } from "node:util";
import jsonpatch from "fast-json-patch";
import { UserError } from "../base/user-error.js";
import { parseAddress } from "./address.js";
import { applyOperations, type Operation } from "./patch-object.js";
import { StateDocument } from "./state-document.js";

/** A JSON Patch for the state entry at `address`. */
export interface PatchStep {
  readonly address: string;
  readonly patch: readonly Operation[];
  /** The address that the entry gets after the patch. By default it keeps its address. */
  readonly to?: string | undefined;
}

/**
 * Applies patches to the text of a state. Returns the new text, with the serial raised by one, and how many steps were
 * applied. If one step does not apply, this throws a `UserError`, and none is applied.
 *
 *   entry  { "attributes": { "id": "abc", "ttl": 0 } }
 *   patch  [{ op: "replace", path: "/attributes/ttl", value: 1 }]
 *   ->     { "attributes": { "id": "abc", "ttl": 1 } }
 *
 * So that a script can run twice, a step is skipped if its entry already looks patched. If every step is skipped, the
 * text is returned unchanged.
 */
export function patchState(text: string, steps: readonly PatchStep[]): { text: string; applied: number } {
  const document = new StateDocument(text);
  let applied = 0;
  for (const { address, patch, to = address } of steps) {
    const fail = (problem: string): UserError =>
      new UserError("patch-does-not-apply", `${address} ${problem}. Nothing was changed.`, {
        help: "Pull the state and plan again.",
      });
    const source = parseAddress(address);
    const destination = parseAddress(to);
    if (!source || !destination) throw fail("is not an address");
    const changesAddress = to !== address;
    const atSource = document.find(source);
    const atDestination = document.find(destination);

    // An earlier run may have patched the entry in place, or have patched it and changed its address.
    if (atDestination && !changesAddress && looksPatched(atDestination.entry, patch)) continue;
    const wasMoved = atDestination && !atSource;
    if (wasMoved && (looksPatched(atDestination.entry, patch) || hasTestedId(atDestination.entry, patch))) continue;

    if (!atSource) throw fail("is not in the state");
    if (changesAddress && atDestination) throw fail(`cannot become ${to}, which is in the state already`);
    if (!applyOperations(atSource.entry, patch)) throw fail("is not as the patch expects it");
    if (changesAddress) {
      document.remove(atSource);
      document.add(destination, atSource);
    }
    applied++;
  }
  return { text: applied ? document.write(document.serial + 1) : text, applied };
}

/**
 * Returns whether an entry has the `id` that the patch's `test` operations ask for. If such an entry is at the new
 * address and nothing is at the old address, the step is done, even if `looksPatched` cannot show that.
 */
function hasTestedId(entry: object, patch: readonly Operation[]): boolean {
  const idTests = patch.filter(({ op, path }) => op === "test" && path === "/attributes/id");
  return idTests.length > 0 && applyOperations(entry, idTests);
}

/** Returns whether each operation's result is found in the entry: a removed value is gone, an added one is there. */
function looksPatched(entry: object, patch: readonly Operation[]): boolean {
  const valueAtPointer = (pointer: string): unknown => {
    try {
      return jsonpatch.getValueByPointer(entry, pointer);
    } catch {
      return undefined;
    }
  };
  return patch.every((operation, index) => {
    // If a later operation changes this value or something inside it, this one's result cannot be checked.
    const isOverwritten = patch
      .slice(index + 1)
      .some(({ op, path }) => op !== "test" && `${path}/`.startsWith(`${operation.path}/`));
    if (operation.op === "move") return valueAtPointer(operation.from) === undefined;
    if (operation.op === "test" || isOverwritten) return true;
    if (operation.op === "remove") return valueAtPointer(operation.path) === undefined;
    const expected: unknown = operation.op === "copy" ? valueAtPointer(operation.from) : operation.value;
    return isDeepStrictEqual(valueAtPointer(operation.path), expected);
  });
}
