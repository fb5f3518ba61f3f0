import * as z from "zod";
import { importSupportOf } from "../../src/analysis/choose-destinations.js";
import { groupBy } from "../../src/base/group-by.js";
import type { JsonObject } from "../../src/base/json.js";
import { markdownCode, markdownTable } from "../../src/base/text/markdown.js";
import { cloudflare } from "../../src/cloudflare/pack.js";
import { PlaybookFile } from "../../src/playbook-schema/playbook-schema.js";
import type { Condition } from "../../src/playbook-schema/schema-parts.js";
import { isWritePermission } from "../../src/playbook/api-paths.js";
import { loadPlaybook } from "../../src/playbook/load-playbook.js";
import { hasNaturalKey } from "../../src/playbook/natural-key.js";
import type { Playbook } from "../../src/playbook/playbook.js";
import { findShapeProblems } from "../../src/provider/shape.js";
import { sample, TEXTS } from "../catalog/samples.js";

const NOTICE = "`npm run generate` writes this page from the playbooks and the catalog.";
const short = (type: string): string => markdownCode(type.replace(/^cloudflare_/, ""));

/** The files that follow from the playbooks, by their path in the repository. */
export async function generatedFiles(): Promise<Map<string, string>> {
  const playbook = await loadPlaybook(cloudflare);
  return new Map([
    [
      "playbooks/playbook.schema.json",
      `${JSON.stringify(z.toJSONSchema(PlaybookFile, { io: "input", target: "draft-7" }), undefined, 2)}\n`,
    ],
    ["docs/generated/types.md", typesPage(playbook)],
    ["docs/generated/permissions.md", permissionsPage(playbook)],
  ]);
}

function typesPage(playbook: Playbook): string {
  const v4 = cloudflare.releases.lastOldRelease;
  const release = cloudflare.releases.newest;
  const rows = Object.keys(cloudflare.releases.catalog(v4).types).flatMap((type) => {
    const { successors = [{ type, when: undefined }], removed } = playbook.forType(type);
    const gone = removed ? [[short(type), describe(removed.when), "none", removed.action, ""]] : [];
    if (removed && !removed.when) return gone;
    const rest = successors.map(({ type: to, when }) => {
      const how = importSupportOf(to, release, playbook);
      const condition = describe(when) || (successors.length > 1 || removed ? "otherwise" : "");
      return [
        short(type),
        condition,
        to === type ? "the same" : short(to),
        usualFate(type, to),
        "format" in how ? markdownCode(how.format.replace(/<\{.*\}>/, "<scope>")) : "none",
      ];
    });
    return [...gone, ...rest];
  });
  return `${[
    `# Every v4 type at provider ${release}`,
    `${NOTICE} It covers the resource types of provider ${v4}, each named without \`cloudflare_\`.`,
    "The action is the usual one. One instance can fare otherwise, so `tfmend analyse` has the last word. Where the provider refuses a type, a patch is tried before a removal and an import. `<scope>` is `accounts/ID` or `zones/ID`.",
    markdownTable(["v4 type", "Where", "v5 type", "Action", "Import ID"], rows),
    "## Types that a lookup cannot find",
    `Every other type of provider ${release} is [found](../reference/lookups.md) by a natural key, by the name in its configuration, or as the only one that its zone, account or parent can have. For these, a create is reported as not checked.`,
    markdownTable(["v5 type", "A stored ID", "Why"], withoutLookups(playbook)),
  ].join("\n\n")}\n`;
}

function withoutLookups(playbook: Playbook): string[][] {
  return Object.keys(cloudflare.releases.catalog(cloudflare.releases.newest).types).flatMap((type) => {
    const { api, noLookup } = playbook.forType(type);
    return noLookup ? [[short(type), api ? "is confirmed" : "is not confirmed", noLookup]] : [];
  });
}

function describe(when: Condition | undefined): string {
  if (!when) return "";
  const test =
    when.equals === undefined
      ? when.contains
        ? `has \`${when.contains}\``
        : "is set"
      : `is \`${String(when.equals)}\``;
  return `\`${when.attribute}\` ${test}`;
}

function usualFate(type: string, to: string): string {
  const [old, target] = [
    cloudflare.releases.catalog(cloudflare.releases.lastOldRelease).types[type],
    cloudflare.releases.catalog(cloudflare.releases.newest).types[to],
  ];
  if (!old || !target) return "manual";
  const reader = target.readers?.[type]?.[old.version]?.v4;
  const filled = sample({ object: old.attributes }, type, TEXTS[0]) as JsonObject;
  const decodes =
    reader?.decodesAs === "previous" || findShapeProblems(filled, target.attributes).mismatches.length === 0;
  const isRead = reader
    ? !reader.refuses?.some(({ when }) => !when || when.is === "present")
    : to === type && old.version === target.version;
  if (!isRead || !decodes) return "patch or reimport";
  return `${to === type ? "keep" : "move"}${reader?.loses ? `, unless it would lose or garble ${reader.loses.map(markdownCode).join(", ")}` : ""}`;
}

function permissionsPage(playbook: Playbook): string {
  const { types } = cloudflare.releases.catalog(cloudflare.releases.newest);
  const isKeyed = (type: string): boolean => {
    const { api } = playbook.forType(type);
    return api !== undefined && hasNaturalKey(api);
  };
  const readable = playbook.types.filter((type) => Object.hasOwn(types, type) && playbook.forType(type).api);
  const rows = [...groupBy(readable, (type) => playbook.forType(type).api?.permission ?? "")]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([permission, group]) => [
      permission,
      group
        .sort()
        .map((type) => (isKeyed(type) ? `**${short(type)}**` : short(type)))
        .join(", "),
    ]);
  return `${[
    "# Token permissions",
    `${NOTICE} Types are named as in v5, without \`cloudflare_\`. Those in bold can also be [found by natural key](../reference/lookups.md#natural-keys).`,
    "A token needs the permissions of the types in your state. `tfmend doctor` tries each and names those that are missing. Finding a DNS record by a relative name also needs Zone Read. The names follow the provider's documentation, and may differ a little in the dashboard. `Read on` marks a product for which it names no permission.",
    "## Reads that need a Write permission",
    "The provider's documentation accepts only a Write permission for these reads. `tfmend doctor` names those that your estate has. Give the permission to the token that the provider uses: tfmend's plans and imports still cannot write, since [the relay](../reference/relay.md) passes only GET. A tunnel's token [seldom needs it](../reference/relay.md#a-tunnels-token).",
    writeReads(playbook, readable),
    "For R2 buckets and the device types, that documentation names the permission to create one, and none to read it. The list below has the matching Read permission.",
    "## Every type",
    rows.map(([permission = "", names = ""]) => `- ${permission}\n  - ${names}`).join("\n"),
  ].join("\n\n")}\n`;
}

function writeReads(playbook: Playbook, resourceTypes: readonly string[]): string {
  const resources = resourceTypes.map((type) => ({ name: short(type), api: playbook.forType(type).api }));
  const dataSources = Object.entries(playbook.dataSources).map(([type, { api }]) => ({
    name: `the data source ${short(type)}`,
    api,
  }));
  const byPermission = groupBy([...resources, ...dataSources], ({ api }) => api?.permission ?? "");
  const rows = [...byPermission]
    .filter(([permission]) => isWritePermission(permission))
    .map(([permission, readers]) => [permission, readers.map(({ name }) => name).join(", ")]);
  return markdownTable(["Permission", "Needed to read"], rows);
}
