import { ApiError } from "../../base/api-error.js";
import type { Check } from "../../base/check.js";
import { groupBy } from "../../base/group-by.js";
import { findValues, textOf } from "../../base/json.js";
import { count, indented, listed } from "../../base/text/words.js";
import type { Client } from "../../pack/service.js";
import type { TypePlaybooks } from "../../playbook-schema/type-playbooks.js";
import { apiFormat, findIdParts } from "../../playbook/import-id.js";
import { successorsOf, withNewNames } from "../../playbook/playbook.js";
import { collectionPath, fillPath, isNotFound } from "../../resolvers/reader.js";
import type { Instance } from "../../state/state.js";
import { checkToken } from "./check-token.js";
import { createClient } from "./client.js";
import { type Credentials, findCredentials } from "./credentials.js";

/** The token's validity, whether it can write, and one read for each product in each zone or account of the estate. */
export async function checkAccess(
  instances: readonly Instance[] | undefined,
  playbook: TypePlaybooks,
): Promise<Check[]> {
  const credentials = findCredentials();
  if (!credentials) {
    return [
      {
        name: "token",
        status: "problem",
        message: "CLOUDFLARE_API_TOKEN is not set.",
        help: "Set it to a read-only token; docs/generated/permissions.md lists the permissions.",
      },
    ];
  }
  const client = createClient(credentials);
  const status = await checkToken(client, credentials, instances ?? []);
  if (status.kind !== "active") {
    const message = `${status.kind === "refused" ? "Cloudflare refuses it" : "It could not be checked"}: ${status.reason}.`;
    return [
      {
        name: "token",
        status: "problem",
        message,
        help: status.kind === "refused" ? "Make a new read-only token." : "Check the network and CLOUDFLARE_BASE_URL.",
      },
    ];
  }
  return [
    { name: "token", status: "ok", message: "The credentials are valid." },
    await checkReadOnly(client, credentials, status.path),
    await checkReads(client, instances, playbook),
  ];
}

async function checkReadOnly(client: Client, credentials: Credentials, path: string | undefined): Promise<Check> {
  const name = "read-only";
  const help = "tfmend only reads. A read-only token makes sure that nothing else run by mistake can write.";
  if ("key" in credentials) return { name, status: "warning", message: "A global API key can write everything.", help };
  const reply = path === undefined ? undefined : await client.get(path).catch(() => undefined);
  const groups = findValues(reply?.result ?? null, "policies.permission_groups.name").map(({ value }) => textOf(value));
  if (groups.length === 0)
    return {
      name,
      status: "unknown",
      message: "tfmend cannot tell whether the token is read-only: it may not read its own permissions.",
    };
  const writers = groups.filter((group) => !/\bRead$/.test(group));
  return writers.length
    ? { name, status: "warning", message: `The token can do more than read: ${listed(writers)}.`, help }
    : { name, status: "ok", message: "The token has read permissions only." };
}

async function checkReads(
  client: Client,
  instances: readonly Instance[] | undefined,
  playbook: TypePlaybooks,
): Promise<Check> {
  const name = "read access";
  if (!instances)
    return {
      name,
      status: "unknown",
      message: "There is no state to tell what must be read.",
      help: "Run `tfmend pull` first.",
    };
  const reads = instances.flatMap(({ type, attributes }) => {
    const own = playbook.forType(type);
    const successor = successorsOf(own, attributes)[0]?.type ?? own.removed?.coveredBy?.[0] ?? type;
    const typePlaybook = playbook.forType(successor);
    if (!typePlaybook.api) return [];
    // A resource that v5 splits names none of its parts, and every zone has this setting.
    const parts = {
      setting_id: "ssl",
      ...findIdParts(playbook, successor, apiFormat(typePlaybook.api), withNewNames(own, attributes)),
    };
    const path =
      (typePlaybook.api.listOnly ? undefined : fillPath(typePlaybook.api.get, parts)) ??
      collectionPath(typePlaybook.api, parts);
    return path
      ? [{ api: typePlaybook.api, path, key: `${typePlaybook.api.permission} ${path.split("/", 3).join("/")}` }]
      : [];
  });

  const probes = [...groupBy(reads, ({ key }) => key).values()].map(async ([{ api, path }]) => {
    const error = await client.get(path, { raw: true }).then(
      () => undefined,
      (failure: unknown) => failure,
    );
    return error instanceof ApiError && !isNotFound(error, api) ? [{ permission: api.permission, error }] : [];
  });
  const failures = (await Promise.all(probes)).flat();
  const denied = [
    ...new Set(failures.filter(({ error }) => error.kind === "denied").map(({ permission }) => permission)),
  ].sort();
  if (denied.length)
    return {
      name,
      status: "problem",
      message: `The token lacks:${indented(denied)}`,
      help: "Add these to the token.",
    };
  if (failures[0])
    return {
      name,
      status: "warning",
      message: `${count(failures.length, "read")} failed, such as ${failures[0].error.message}.`,
    };
  return {
    name,
    status: "ok",
    message: `The token may read what this estate holds (${count(probes.length, "request")}).`,
  };
}
