// `tfmend doctor`'s three checks of the credentials: whether they are valid, whether they can write, and whether they
// can read the types in the state. For example, if the state has a DNS record whose read is denied, the third check
// reports that the token lacks "Zone: DNS Read".
import { ApiError } from "../../base/api-error.js";
import type { Check } from "../../base/check.js";
import { groupBy } from "../../base/group-by.js";
import { findValues, textOf } from "../../base/json.js";
import { formatCount, formatList, indentedLines } from "../../base/text/words.js";
import type { ReadOnlyClient } from "../../pack/service.js";
import type { ApiPlaybook } from "../../playbook-schema/api-schema.js";
import type { TypePlaybooks } from "../../playbook-schema/type-playbooks.js";
import { apiPathFormat, findIdParts } from "../../playbook/import-id.js";
import { successorsOf, withNewNames } from "../../playbook/playbook.js";
import { collectionPath, fillPath, isNotFound } from "../../resolvers/reader.js";
import type { Instance } from "../../state/state.js";
import { checkToken } from "./check-token.js";
import { createClient } from "./client.js";
import { type Credentials, findCredentials } from "./credentials.js";

/**
 * Returns the three checks, or only the first if the credentials are not confirmed as valid. `instances` is undefined
 * if there is no state.
 */
export async function checkAccess(
  instances: readonly Instance[] | undefined,
  playbook: TypePlaybooks,
): Promise<Check[]> {
  const credentials = findCredentials();
  if (!credentials) {
    const help = "Set it to a read-only token; docs/generated/permissions.md lists the permissions.";
    return [tokenProblem("CLOUDFLARE_API_TOKEN is not set.", help)];
  }
  const client = createClient(credentials);
  const status = await checkToken(client, credentials, instances ?? []);
  if (status.kind === "refused")
    return [tokenProblem(`Cloudflare refuses it: ${status.reason}.`, "Make a new read-only token.")];
  if (status.kind !== "active")
    return [tokenProblem(`It could not be checked: ${status.reason}.`, "Check the network and CLOUDFLARE_BASE_URL.")];
  return [
    { name: "token", status: "ok", message: "The credentials are valid." },
    await checkReadOnly(client, credentials, status.path),
    await checkReadAccess(client, instances, playbook),
  ];
}

function tokenProblem(message: string, help: string): Check {
  return { name: "token", status: "problem", message, help };
}

/** Warns if the credentials can write. `tokenPath` is the API path that lists the token's own permissions. */
async function checkReadOnly(
  client: ReadOnlyClient,
  credentials: Credentials,
  tokenPath: string | undefined,
): Promise<Check> {
  const name = "read-only";
  const help = "tfmend only reads. A read-only token makes sure that nothing else run by mistake can write.";
  if ("key" in credentials) return { name, status: "warning", message: "A global API key can write everything.", help };

  const reply = tokenPath === undefined ? undefined : await client.get(tokenPath).catch(() => undefined);
  const permissions = findValues(reply?.result ?? null, "policies.permission_groups.name").map(({ value }) =>
    textOf(value),
  );
  if (permissions.length === 0) {
    const message = "tfmend cannot tell whether the token is read-only: it may not read its own permissions.";
    return { name, status: "unknown", message };
  }
  const writePermissions = permissions.filter((permission) => !/\bRead$/.test(permission));
  if (writePermissions.length === 0) return { name, status: "ok", message: "The token has read permissions only." };
  return {
    name,
    status: "warning",
    message: `The token can do more than read: ${formatList(writePermissions)}.`,
    help,
  };
}

/** A request that shows whether the token has the permission that a type needs. */
interface TestRead {
  readonly api: ApiPlaybook;
  readonly path: string;
}

/** Checks that the token may read the state's objects, with one request for each permission in each zone or account. */
async function checkReadAccess(
  client: ReadOnlyClient,
  instances: readonly Instance[] | undefined,
  playbook: TypePlaybooks,
): Promise<Check> {
  const name = "read access";
  if (!instances) {
    const message = "There is no state to tell what must be read.";
    return { name, status: "unknown", message, help: "Run `tfmend pull` first." };
  }
  const possibleReads = instances.flatMap((instance) => testReadFor(instance, playbook) ?? []);
  const reads = [...groupBy(possibleReads, permissionAndScopeOf).values()].map(([first]) => first);
  const results = await Promise.all(reads.map((read) => tryRead(client, read)));
  const failures = results.filter((failure) => failure !== undefined);

  const denials = failures.filter(({ error }) => error.kind === "denied");
  const missingPermissions = [...new Set(denials.map(({ permission }) => permission))].sort();
  if (missingPermissions.length > 0) {
    const message = `The token lacks:${indentedLines(missingPermissions)}`;
    return { name, status: "problem", message, help: "Add these to the token." };
  }
  if (failures[0]) {
    const message = `${formatCount(failures.length, "read")} failed, such as ${failures[0].error.message}.`;
    return { name, status: "warning", message };
  }
  const message = `The token may read what this estate holds (${formatCount(reads.length, "request")}).`;
  return { name, status: "ok", message };
}

/** Returns the read of an instance's live object, or of its collection if the object's own path is not available. */
function testReadFor({ type, attributes }: Instance, playbook: TypePlaybooks): TestRead | undefined {
  const oldPlaybook = playbook.forType(type);
  // The playbooks describe the API under the v5 types. A type without a successor uses the first type that takes over
  // its objects.
  const successor = successorsOf(oldPlaybook, attributes)[0]?.type ?? oldPlaybook.removed?.coveredBy?.[0] ?? type;
  const { api } = playbook.forType(successor);
  if (!api) return undefined;
  // A `cloudflare_zone_settings_override` has no `setting_id`. Every zone has the setting "ssl", so that one is read.
  const parts = {
    setting_id: "ssl",
    ...findIdParts(playbook, successor, apiPathFormat(api), withNewNames(oldPlaybook, attributes)),
  };
  // `listOnly` means that the API has no GET for one object.
  const objectPath = api.listOnly ? undefined : fillPath(api.get, parts);
  const path = objectPath ?? collectionPath(api, parts);
  return path ? { api, path } : undefined;
}

/** Returns a key such as "Zone: DNS Read /zones/Z". Of the reads with the same key, only one is made. */
function permissionAndScopeOf({ api, path }: TestRead): string {
  return `${api.permission} ${path.split("/", 3).join("/")}`;
}

/**
 * Returns the API's error for a read. Returns undefined if the read succeeded, found no object, or failed with another
 * kind of error.
 */
async function tryRead(
  client: ReadOnlyClient,
  { api, path }: TestRead,
): Promise<{ permission: string; error: ApiError } | undefined> {
  try {
    // `raw` skips parsing the reply. Only its status matters, and some objects, such as a script, are not JSON.
    await client.get(path, { raw: true });
    return undefined;
  } catch (error) {
    return error instanceof ApiError && !isNotFound(error, api) ? { permission: api.permission, error } : undefined;
  }
}
