// What a search for a patch starts from, and the two safeguards that all patches share: a patch applies only to the
// entry that it was made for, and it never quotes a secret.
import { type Path, pathsOverlap, valueAt } from "../../base/json.js";
import type { PatchOperation, TypePlaybook } from "../../playbook-schema/playbook-schema.js";
import { pathsToMask } from "../../playbook/secrets.js";
import type { StateUpgradeRequest } from "../../provider/provider.js";
import type { TypeSchema } from "../../provider/schema.js";

export interface EntryToPatch {
  /** What the provider is asked about the unchanged entry. The entry is its `object`. */
  readonly question: StateUpgradeRequest;
  readonly typePlaybook: TypePlaybook;
}

export interface PatchRequest extends EntryToPatch {
  /** The target provider's schema for the type that the entry is to have. */
  readonly targetSchema: TypeSchema;
  /** Whether the playbooks' patches with `lastResort: true` may be tried. */
  readonly allowsLastResort: boolean;
  /** Whether a `moved` block may take the patched entry to another type. */
  readonly mayMove: boolean;
}

/**
 * Returns the operations with `test` operations in front, so that the patch fails on any other entry. They test the
 * schema version and, unless it is a secret, the `id`. Such tests that the operations already start with are dropped.
 */
export function withGuards(operations: readonly PatchOperation[], entry: EntryToPatch): PatchOperation[] {
  const { object } = entry.question;
  const guards: PatchOperation[] = [{ op: "test", path: "/schema_version", value: object.schemaVersion }];
  const id = valueAt(object.attributes, ["id"]);
  if (typeof id === "string") {
    const isSecret = secretPathChecker(entry);
    if (!isSecret(["id"])) guards.push({ op: "test", path: "/attributes/id", value: id });
  }

  const firstNonGuard = operations.findIndex((operation) => !isGuard(operation));
  return firstNonGuard < 0 ? guards : [...guards, ...operations.slice(firstNonGuard)];
}

function isGuard({ op, path }: PatchOperation): boolean {
  return op === "test" && ["/schema_version", "/attributes/id"].includes(path);
}

/** Returns a function that tells whether a path of the entry is a secret, contains one, or lies inside one. */
export function secretPathChecker({ question, typePlaybook }: EntryToPatch): (path: Path) => boolean {
  const checkedSecrets = question.watch.filter(({ kind }) => kind === "secret").map(({ path }) => path);
  const secretPaths = [...pathsToMask(typePlaybook, question.object), ...checkedSecrets];
  return (path) => secretPaths.some((secretPath) => pathsOverlap(path, secretPath));
}
