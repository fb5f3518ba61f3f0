import * as z from "zod";
import { UserError } from "../base/user-error.js";

const PAGE_SIZE = 100;
const TIMEOUT_MS = 30_000;

const User = z.object({ login: z.string() });
/** A deleted account leaves its comments without a user. */
const Comment = z.object({ id: z.number(), html_url: z.string(), body: z.string().nullish(), user: User.nullish() });
const Failure = z.object({ message: z.string() });
type Comment = z.infer<typeof Comment>;

export interface PullRequestContext {
  readonly api: string;
  readonly token: string;
  /** OWNER/NAME */
  readonly repository: string;
  readonly number: string;
  /** Who an app's token comments as. */
  readonly appLogin: string;
}

/** The token may not do this. */
export class PermissionDeniedError extends UserError {}

/** Writes the token's one comment that starts with the marker, and gives its address. */
export async function createOrUpdateComment(
  context: PullRequestContext,
  marker: string,
  body: string,
): Promise<string> {
  const own = await findComment(context, marker, await whoComments(context));
  if (own?.body === body) return own.html_url;
  const issues = `/repos/${context.repository}/issues`;
  const written = own
    ? await request(context, "PATCH", `${issues}/comments/${own.id}`, Comment, { body })
    : await request(context, "POST", `${issues}/${context.number}/comments`, Comment, { body });
  return written.html_url;
}

async function whoComments(context: PullRequestContext): Promise<string> {
  try {
    return (await request(context, "GET", "/user", User)).login;
  } catch (error) {
    // An app's token, which a workflow's own is, has no user to ask for.
    if (error instanceof PermissionDeniedError) return context.appLogin;
    throw error;
  }
}

/** Anyone can paste the marker, and a token that may write can edit anyone's comment. So the author counts too. */
async function findComment(context: PullRequestContext, marker: string, author: string): Promise<Comment | undefined> {
  for (let page = 1; ; page++) {
    const path = `/repos/${context.repository}/issues/${context.number}/comments?per_page=${PAGE_SIZE}&page=${page}`;
    const comments = await request(context, "GET", path, z.array(Comment));
    const own = comments.find(({ user, body }) => user?.login === author && body?.startsWith(marker));
    if (own || comments.length < PAGE_SIZE) return own;
  }
}

async function request<Reply>(
  { api, token }: PullRequestContext,
  method: string,
  path: string,
  expected: z.ZodType<Reply>,
  body?: object,
): Promise<Reply> {
  const response = await fetch(api + path, {
    method,
    headers: {
      accept: "application/vnd.github+json",
      authorization: `Bearer ${token}`,
      "content-type": "application/json",
      "user-agent": "tfmend",
    },
    body: body && JSON.stringify(body),
    signal: AbortSignal.timeout(TIMEOUT_MS),
  }).catch((cause: unknown) => {
    throw new UserError("github-unreachable", `GitHub's API at ${api} did not answer.`, {
      help: "Run the job again.",
      cause,
    });
  });
  const json: unknown = await response.json().catch(() => undefined);
  const reply = expected.safeParse(json);
  if (response.ok && reply.success) return reply.data;
  throw failure(`${method} ${path}`, response.status, Failure.safeParse(json).data?.message ?? "an unexpected reply");
}

function failure(what: string, status: number, words: string): UserError {
  const message = `GitHub answered ${what} with ${status}: ${words.replace(/\.$/, "")}.`;
  const isRateLimit = /rate limit/i.test(words);
  if (status === 403 && !isRateLimit)
    return new PermissionDeniedError("github-denied", message, {
      help: "Give the job the permission `pull-requests: write`.",
    });
  const isInput = status === 401 || status === 404;
  const help = isInput ? "Check the inputs `github-token` and `pull-request`." : "Run the job again later.";
  return new UserError("github-failed", message, { help });
}
