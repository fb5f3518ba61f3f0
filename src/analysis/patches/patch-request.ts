// What the search for a state entry's patch starts from, and two safeguards for the patches. A patch must fail on any
// entry but the one that it was made for, so it starts with `test` operations, called guards:
//
//   { op: "test", path: "/schema_version", value: 0 }, { op: "test", path: "/attributes/id", value: "abc" }
//
// And a patch must not spell out a secret, because it is saved in files that people review.
import { type Path, pathsOverlap, valueAt } from "../../base/json.js";
import type { PatchOperation, TypePlaybook } from "../../playbook-schema/playbook-schema.js";
import { pathsToMask } from "../../playbook/secrets.js";
import type { StateUpgradeRequest } from "../../provider/provider.js";
import type { TypeSchema } from "../../provider/schema.js";

export interface EntryToPatch {
  /**
   * What the provider is asked about the unchanged entry. Its `object` is the entry, `to` is the type that the entry is
   * to have, and `watch` lists the values that must survive.
   */
  readonly question: StateUpgradeRequest;
  readonly typePlaybook: TypePlaybook;
}

export interface PatchRequest extends EntryToPatch {
  /** The target provider's schema for the type that the entry is to have. */
  readonly targetSchema: TypeSchema;
  /** Whether the playbooks' patches with `lastResort: true` may be tried, such as one that rewrites the whole entry. */
  readonly allowsLastResort: boolean;
  /** Whether a `moved` block may take the patched entry to another type. */
  readonly mayMove: boolean;
}

/**
 * Returns the operations with guards in front. The guards test the schema version and, unless it is a secret, the `id`.
 * If the operations already start with such tests, those are dropped, so that none appears twice.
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
