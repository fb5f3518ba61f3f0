import { onTestFinished } from "vitest";
import { startApi } from "../support/api.js";
import { tfmend } from "../support/cli.js";
import { scratch } from "../support/files.js";

export const TOKEN = "not-a-real-token-that-may-write".padEnd(40, "0");
export const RECORDS = "/zones/z/dns_records";

export const records = (amount) =>
  Object.fromEntries(
    Array.from({ length: amount }, (_, index) => [`${RECORDS}/r${index}`, { id: `r${index}`, ttl: 300 }]),
  );

/**
 * Runs `tfmend relay` on a command that only prints the relay's address and waits. `send` makes a request there, as a
 * provider would, and `finish` ends the command and gives tfmend's result.
 */
export async function behindRelay(objects = {}, { env = {}, files = {}, prepare } = {}) {
  const api = await startApi(objects);
  onTestFinished(api.close);
  const variables = { CLOUDFLARE_BASE_URL: api.url, XDG_CACHE_HOME: scratch(), ...env, ...(await prepare?.(api)) };
  const command = ["sh", "-c", 'echo "$CLOUDFLARE_BASE_URL"; cat'];
  const running = tfmend(["relay", "--", ...command], { cwd: scratch(files), env: variables, stdin: "pipe" });
  const url = String(await new Promise((resolve) => running.stdout.once("data", resolve))).trim();
  const finish = () => running.stdin.end() && running;
  onTestFinished(finish);

  const send = async (path, { headers, ...options } = {}) => {
    const all = { authorization: `Bearer ${TOKEN}`, ...headers };
    const response = await fetch(url + path, { redirect: "manual", headers: all, ...options });
    return { status: response.status, headers: response.headers, body: await response.json() };
  };
  /** Ten at a time, as Terraform reads. */
  const readAll = async (paths) => {
    const [replies, waiting] = [[], [...paths.entries()]];
    const work = async () => {
      for (let next = waiting.shift(); next; next = waiting.shift()) replies[next[0]] = await send(next[1]);
    };
    await Promise.all(Array.from({ length: 10 }, work));
    return replies;
  };
  return { api, url, send, readAll, finish, running };
}
