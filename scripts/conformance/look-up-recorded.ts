import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { packageFile } from "../../src/base/files/package-file.js";
import { sha256 } from "../../src/base/sha256.js";
import { oneLine } from "../../src/base/text/words.js";
import { Repair } from "../../src/repair/repair.js";
import { type LiteralResource, literalResources } from "./literal-resources.js";
import { readRecording, type Recording, replaying } from "./replay.js";

export interface LookedUp {
  readonly configuration: string;
  readonly resources: readonly LiteralResource[];
  readonly recording: Recording;
  /** For a plan that would create the recorded objects. */
  readonly repair: Repair;
}

/** What starts the ID of each account and zone of a recording, so that one server can replay them all. */
export function scopeMark(name: string): string {
  return sha256(name).slice(0, 16);
}

/** Has the built CLI look for a recording's objects. Gives the reason where it cannot. */
export async function lookUpRecorded(folder: string, name: string): Promise<LookedUp | string> {
  const path = join(folder, "../../terraform/v5", name, "test.tf");
  const cassette = readFileSync(join(folder, `${name}.yaml`), "utf8");
  const scopes = [...new Set([...cassette.matchAll(/\/(?:accounts|zones)\/([0-9a-f]{32})/g)].map(([, id = ""]) => id))];
  const inOwnScopes = (text: string): string =>
    scopes.reduce((moved, id) => moved.replaceAll(id, scopeMark(name) + id.slice(16)), text);
  const configuration = existsSync(path) ? inOwnScopes(readFileSync(path, "utf8")) : "";
  const resources = await literalResources(configuration);
  if (resources.length === 0) return "The recording has no configuration.";

  const recording = readRecording(inOwnScopes(cassette));
  const cwd = mkdtempSync(join(tmpdir(), "tfmend-recording-"));
  try {
    const { exitCode, stderr } = await replaying(recording, (url) =>
      execa(process.execPath, [packageFile("bin", "tfmend.js"), "plan", "--from-plan", "-"], {
        cwd,
        input: planThatCreates(resources),
        env: { CLOUDFLARE_BASE_URL: url, CLOUDFLARE_API_TOKEN: "0".repeat(40), XDG_CACHE_HOME: cwd },
        reject: false,
      }),
    );
    if (exitCode === 1) return oneLine(stderr);
    const repair = Repair.parse(JSON.parse(readFileSync(join(cwd, "tfmend-repair/repair.json"), "utf8")));
    return { configuration, resources, recording, repair };
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

function planThatCreates(resources: readonly LiteralResource[]): string {
  const changes = resources.map(({ type, name, attributes }) => ({
    address: `${type}.${name}`,
    mode: "managed",
    type,
    name,
    provider_name: "registry.terraform.io/cloudflare/cloudflare",
    change: { actions: ["create"], before: null, after: attributes, after_unknown: attributes.id ? {} : { id: true } },
  }));
  return JSON.stringify({ format_version: "1.2", resource_changes: changes });
}
