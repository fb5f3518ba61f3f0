import { readFileSync } from "node:fs";
import { createServer, request } from "node:http";
import { connect } from "node:net";
import { join } from "node:path";
import { connect as connectSecurely } from "node:tls";
import { expect, onTestFinished, test } from "vitest";
import { apiError, startApi } from "../support/api.js";
import { enforceRateLimit, readOnlyToken } from "../support/api/limits.js";
import { tfmend } from "../support/cli.js";
import { filesIn, scratch } from "../support/files.js";
import { httpsFront } from "../support/servers/https-front.js";
import { behindRelay, RECORDS, records, TOKEN } from "./behind-relay.js";

const ONE = `${RECORDS}/r0`;
const numbered = (amount) =>
  Object.fromEntries(Array.from({ length: amount }, (_, index) => [`/zones/z/rulesets/${index}`, { id: index }]));

test("passes a GET on with the caller's credentials and query, and gives the reply back", async () => {
  const { api, send } = await behindRelay(records(1), { env: { CLOUDFLARE_API_TOKEN: "another" } });
  const seen = [];
  api.intercept(({ headers, query }) => void seen.push([headers.authorization, query]));
  expect(await send(`${ONE}?a=b%20c`)).toMatchObject({ status: 200, body: { result: { id: "r0", ttl: 300 } } });
  expect((await send(`${RECORDS}/gone`)).status).toBe(404);
  expect(seen).toEqual([
    [`Bearer ${TOKEN}`, { a: "b c" }],
    [`Bearer ${TOKEN}`, {}],
  ]);
});

test("no other method gets through, and the refusal says why", async () => {
  const { api, send, finish } = await behindRelay(records(1));
  for (const method of ["POST", "PUT", "PATCH", "DELETE", "OPTIONS"]) {
    const { status, body } = await send(ONE, { method, body: "{}" });
    expect([status, body.errors[0].message]).toEqual([405, expect.stringContaining("passes only GET")]);
  }
  const names = [];
  api.intercept(({ headers }) => void names.push(...Object.keys(headers)));
  await send(ONE, { headers: { "x-http-method-override": "DELETE" } });
  expect([api.writes(), names.filter((name) => name.includes("method"))]).toEqual([[], []]);
  const { all } = await finish();
  expect([all.includes(`POST ${ONE}`), all.includes(TOKEN)]).toEqual([true, false]);
});

test("answers only at its own address, and never with a 404 of its own", async () => {
  const { api, url } = await behindRelay(records(1));
  const { port, pathname } = new URL(url);
  const statusOf = (path) =>
    new Promise((resolve) => request({ host: "127.0.0.1", port, path }, (reply) => resolve(reply.statusCode)).end());
  const paths = [ONE, `/guess${ONE}`, `${pathname}/..${ONE}`, `${pathname}/%2e%2e${ONE}`, `${api.url}${ONE}`];
  expect([await Promise.all(paths.map(statusOf)), api.requests]).toEqual([[403, 403, 403, 403, 403], []]);
});

test("follows no redirect, and does not hand one to the provider", async () => {
  const elsewhere = await startApi(records(1));
  onTestFinished(elsewhere.close);
  const { api, send } = await behindRelay();
  api.intercept(() => ({ status: 302, headers: { location: elsewhere.url + ONE } }));
  const { status, headers } = await send(ONE);
  expect([status, headers.get("location"), elsewhere.requests]).toEqual([502, null, []]);
});

test("a timeout is an error, never an absence", async () => {
  const { api, send, finish } = await behindRelay(records(1), { env: { TFMEND_API_TIMEOUT: "1" } });
  api.intercept(() => new Promise(() => undefined));
  expect((await send(ONE)).status).toBe(502);
  expect((await finish()).stderr).toContain(`GET ${ONE}: no answer within 1 seconds`);
});

test("a refusal names the permission", async () => {
  const { api, send, finish } = await behindRelay();
  const headers = { authorization: `Bearer ${readOnlyToken(api)}` };
  const messageOf = async (path) => (await send(path, { headers })).body.errors.at(-1).message;
  expect(await messageOf("/zones/z/logpush/jobs/1")).toContain("Logs Write");
  expect(await messageOf("/accounts/a/cfd_tunnel/t/token")).toContain("Cloudflare Tunnel Write");
  api.intercept(() => apiError(403, "Authentication error"));
  expect(await messageOf(RECORDS)).toContain("DNS Read");
  expect(await messageOf("/zones/z/no-such-product")).toBe("Authentication error");
  expect((await finish()).stderr).toContain('token needs "Account or Zone: Logs Write"');
});

test.each([
  ["the API's own count", true, {}],
  ["its own count", false, { TFMEND_RATE_LIMIT: "20/2" }],
])("five times the quota is read with no refusal, by %s", async (_, tells, env) => {
  const objects = numbered(100);
  const { api, readAll } = await behindRelay(objects, { env });
  const refused = enforceRateLimit(api, { requests: 20, seconds: 2, tells });
  const replies = await readAll(Object.keys(objects));
  expect([refused, replies.map(({ body }) => body.result)]).toEqual([[], Object.values(objects)]);
});

test("sits out a lock-out that it could not foresee, and shows the wait", async () => {
  const objects = numbered(30);
  const { api, readAll, finish } = await behindRelay(objects);
  const refused = enforceRateLimit(api, { requests: 20, seconds: 4, tells: false });
  const replies = await readAll(Object.keys(objects));
  expect([new Set(replies.map(({ status }) => status)), refused.length <= 10]).toEqual([new Set([200]), true]);
  expect((await finish()).stderr).toMatch(/Waiting \d seconds for Cloudflare's rate limit, after \d+ reads\./);
});

test("writes only its count of requests to disk", async () => {
  const cache = scratch();
  const { readAll } = await behindRelay(records(9), { env: { XDG_CACHE_HOME: cache, TFMEND_RATE_LIMIT: "99/9" } });
  await readAll(Object.keys(records(9)));
  expect(Object.values(filesIn(cache))).toEqual([expect.stringMatching(/^(?:[\da-f-]+ \d+ 1\n){2}$/)]);
});

test("reaches the API through HTTPS_PROXY, and trusts SSL_CERT_FILE as the provider does", async () => {
  const tunnels = [];
  const prepare = async (api) => {
    const front = await httpsFront(scratch(), new URL(api.url).port);
    // Whatever host is asked for, this proxy connects to the test API.
    const proxy = createServer().on("connect", ({ url }, socket) => {
      tunnels.push(url);
      const inner = connect(front.port, "127.0.0.1", () => socket.write("HTTP/1.1 200 OK\r\n\r\n"));
      for (const side of [socket, inner]) side.on("error", () => side.destroy());
      socket.pipe(inner).pipe(socket);
    });
    await new Promise((listening) => proxy.listen(0, "127.0.0.1", listening).unref());
    onTestFinished(() => void [proxy.close(), front.close()]);
    const unset = { NO_PROXY: "", no_proxy: "", https_proxy: "" };
    const proxied = { HTTPS_PROXY: `127.0.0.1:${proxy.address().port}`, SSL_CERT_FILE: front.env.SSL_CERT_FILE };
    return { ...unset, ...proxied, CLOUDFLARE_BASE_URL: "https://api.invalid/client/v4" };
  };
  const { send } = await behindRelay(records(1), { prepare });
  expect([(await send(ONE)).body.result, tunnels]).toEqual([{ id: "r0", ttl: 300 }, ["api.invalid:443"]]);
});

test.each([
  ["main.tf", 'provider "cloudflare" {\n  alias    = "b"\n  base_url = var.url\n}\n'],
  ["main.tf.json", '{ "provider": { "cloudflare": [{ "base_url": "http://127.0.0.1:9" }] } }'],
])("says so where a provider block in %s goes around it", async (name, text) => {
  const { finish } = await behindRelay({}, { files: { [name]: text } });
  expect((await finish()).stderr).toContain(`at ${name}:1 sets \`base_url\`, so its requests go around the relay`);
});

test("provider 4 is sent to the relay too, where it fails with a word on why", async () => {
  const script = 'test "http://$CLOUDFLARE_API_HOSTNAME" = "${CLOUDFLARE_BASE_URL%/*}"';
  expect((await tfmend(["relay", "--", "sh", "-c", script], { cwd: scratch() })).exitCode).toBe(0);
  const { url, finish } = await behindRelay();
  await new Promise((failed) => connectSecurely(Number(new URL(url).port), "127.0.0.1").on("error", failed));
  expect((await finish()).stderr).toContain("cannot use the relay");
});

test("exits as the command does, and leaves its arguments and output alone", async () => {
  const relay = (...command) => tfmend(["relay", "--", ...command], { cwd: scratch() });
  expect(await relay("sh", "-c", 'echo "$1"; exit 7', "", "--help")).toMatchObject({ exitCode: 7, all: "--help" });
  expect((await relay("sh", "-c", "kill -TERM $$")).signal).toBe("SIGTERM");
  expect(await relay("no-such-program")).toMatchObject({ exitCode: 1, stderr: expect.stringContaining("ENOENT") });
});

test("a command's flag without the two dashes gets a word on them", async () => {
  const { exitCode, stderr } = await tfmend(["relay", "terraform", "plan", "-out=tfplan"], { cwd: scratch() });
  expect([exitCode, stderr]).toEqual([1, expect.stringContaining("after two dashes")]);
});

test.each(["SIGINT", "SIGTERM", "SIGHUP"])(
  "passes %s on once, and serves until the command has ended",
  async (signal) => {
    const api = await startApi(records(1));
    onTestFinished(api.close);
    const cwd = scratch();
    const script = `process.on("${signal}", async () => {
    const { status } = await fetch(process.env.CLOUDFLARE_BASE_URL + "${ONE}");
    fs.appendFileSync("seen", String(status));
    setTimeout(() => process.exit(3), 200);
  });
  console.log("ready");
  setInterval(() => undefined, 1000);`;
    const running = tfmend(["relay", "--", process.execPath, "-e", script], { cwd, env: api.env, detached: true });
    running.stdout.once("data", () => process.kill(running.pid, signal));
    expect([(await running).exitCode, readFileSync(join(cwd, "seen"), "utf8")]).toEqual([3, "200"]);
  },
);
