import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export const V4 = "4.52.5";
export const V5 = "5.22.0";

const MAIN = join(import.meta.dirname, "provider/main.mjs");
const quote = (word) => `'${word.replaceAll("'", `'\\''`)}'`;

/**
 * Writes a launcher for the test provider, and gives its path. It needs nothing from the environment but the plugin
 * cookie. A `version` of 4.x serves the v4 types, and any other the v5 types. The other options make it misbehave:
 *
 *   refuseOn: TEXT   refuse to upgrade, move or apply an instance whose stored JSON contains TEXT
 *   echoOn: TEXT     refuse it, and quote all its attributes in the diagnostic
 *   crashOn: TEXT    print a panic and exit
 *   hangOn: TEXT     never answer
 *   unsent: NAME     send this attribute's old value in an update, and report the planned one
 *   drop: NAME       leave this attribute null after every upgrade, move or apply
 *   protocol: 4      announce this protocol
 *   silent: true     never print the handshake
 *   recordTo: FILE   note each start there, for `recordedStarts`
 */
export function writeProvider(folder, { version = V5, ...misbehaviour } = {}) {
  const path = join(folder, `terraform-provider-cloudflare_v${version}`);
  const command = [process.execPath, MAIN, JSON.stringify({ version, ...misbehaviour })].map(quote).join(" ");
  mkdirSync(folder, { recursive: true });
  writeFileSync(path, `#!/bin/sh\nexec ${command}\n`, { mode: 0o755 });
  return path;
}

/** The `{ pid, env }` of each start so far. The launcher's shell adds PWD, and on some systems SHLVL and `_`. */
export function recordedStarts(file) {
  const lines = existsSync(file) ? readFileSync(file, "utf8").split("\n") : [];
  return lines.filter(Boolean).map((line) => JSON.parse(line));
}
