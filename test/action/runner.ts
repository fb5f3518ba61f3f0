import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { onTestFinished } from "vitest";
import { parse } from "yaml";
import { run } from "../support/cli.js";
import { ROOT, scratch } from "../support/files.js";
import { startServer } from "../support/servers/loopback-server.js";

export const ACTION = parse(readFileSync(join(ROOT, "action.yml"), "utf8"));
export const BOT = "github-actions[bot]";
const DENIED = { status: 403, body: { message: "Resource not accessible by integration" } };
const LOGINS = { "Bearer workflow-token": BOT, "Bearer read-only-token": BOT, "Bearer personal-token": "operator" };

/** The comments of pull request 7 of acme/edge, as GitHub's API keeps them. */
export async function startGitHub() {
  const comments = [];
  const add = (login, body) => {
    const id = comments.length + 1;
    comments.push({ id, body, user: login && { login }, html_url: `http://127.0.0.1/pull/7#issuecomment-${id}` });
    return comments.at(-1);
  };
  const server = await startServer(({ method, path, query, headers, body }) => {
    const login = LOGINS[headers.authorization];
    if (!login) return { status: 401, body: { message: "Bad credentials" } };
    if (path === "/user") return login === BOT ? DENIED : { body: { login } };
    const isList = path === "/repos/acme/edge/issues/7/comments";
    const edited = comments.find(({ id }) => path === `/repos/acme/edge/issues/comments/${id}`);
    if (!isList && !edited) return { status: 404, body: { message: "Not Found" } };
    if (method === "GET") {
      const size = Math.min(Number(query.per_page ?? 30), 100);
      return { body: comments.slice((Number(query.page ?? 1) - 1) * size).slice(0, size) };
    }
    if (headers.authorization.includes("read-only")) return DENIED;
    const text = JSON.parse(body).body;
    if ([...text].length > 65_536) return { status: 422, body: { message: "Validation Failed" } };
    return edited ? { body: Object.assign(edited, { body: text }) } : { status: 201, body: add(login, text) };
  }, "/api/v3");
  onTestFinished(server.close);
  const writes = () => server.requests.map(({ method }) => method).filter((method) => method !== "GET");
  return { ...server, comments, add, writes };
}

/** Runs the steps of action.yml as a runner does. With `review`, the plan step is taken to have written that page. */
export async function runAction(github, { inputs = {}, head = "acme/edge", cwd = scratch(), env, review } = {}) {
  const event = { pull_request: { number: 7, head: { repo: { full_name: head } } } };
  const temp = scratch({ "event.json": JSON.stringify(event), summary: "" });
  const context = { github: { token: "workflow-token", event }, inputs: {}, steps: {} };
  const fill = (text) =>
    text.replace(/\$\{\{ (\S+) \}\}/g, (_, path) => path.split(".").reduce((at, key) => at?.[key], context) ?? "");
  const fillAll = (object, field) =>
    Object.fromEntries(Object.entries(object).map(([name, value]) => [name, fill(field ? value[field] : value)]));
  context.inputs = { ...fillAll(ACTION.inputs, "default"), ...inputs };
  if (review) context.steps.plan = { outputs: { "exit-code": "0", folder: scratch({ "REVIEW.md": review }) } };

  const result = { exitCode: 0, log: "" };
  for (const step of ACTION.runs.steps.filter(({ id }) => !context.steps[id])) {
    const output = join(scratch({ output: "" }), "output");
    const { exitCode, all } = await run("bash", ["--noprofile", "--norc", "-eo", "pipefail", "-c", step.run], {
      cwd: resolve(cwd, fill(step["working-directory"] ?? ".")),
      env: {
        ...env,
        GITHUB_ACTION_PATH: ROOT,
        GITHUB_ACTOR: "operator",
        GITHUB_API_URL: github.url,
        GITHUB_EVENT_PATH: join(temp, "event.json"),
        GITHUB_OUTPUT: output,
        GITHUB_REPOSITORY: "acme/edge",
        GITHUB_RUN_ID: "1",
        GITHUB_SERVER_URL: "http://127.0.0.1",
        GITHUB_STEP_SUMMARY: join(temp, "summary"),
        RUNNER_TEMP: temp,
        ...fillAll(step.env ?? {}),
      },
    });
    const lines = [...readFileSync(output, "utf8").matchAll(/^(.*?)=(.*)/gm)];
    if (step.id) context.steps[step.id] = { outputs: Object.fromEntries(lines.map((line) => line.slice(1))) };
    Object.assign(result, { exitCode, log: `${result.log}${all}\n` });
    if (exitCode !== 0) break;
  }
  const summary = readFileSync(join(temp, "summary"), "utf8");
  return { ...result, summary, outputs: fillAll(ACTION.outputs, "value") };
}
