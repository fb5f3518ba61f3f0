// The GitHub Action publishes its review as one comment on the pull request, and each later run edits that comment.
// This file makes the requests to GitHub's REST API. It recognises the comment by a marker, which is a hidden first
// line such as `<!-- tfmend review 0123456789abcdef -->`.
import * as z from "zod";
import { UserError } from "../base/user-error.js";

const PAGE_SIZE = 100;
const TIMEOUT_MS = 30_000;

const User = z.object({ login: z.string() });
/** `user` can be missing, because the comments of a deleted account have none. */
const Comment = z.object({ id: z.number(), html_url: z.string(), body: z.string().nullish(), user: User.nullish() });
const ErrorReply = z.object({ message: z.string() });
type Comment = z.infer<typeof Comment>;

export interface PullRequestContext {
  /** The base URL of GitHub's API. */
  readonly apiUrl: string;
  readonly token: string;
  /** The repository, as `OWNER/NAME`. */
  readonly repository: string;
  /** The number of the pull request, such as "42". */
  readonly number: string;
  /** The login under which the comments appear if the token is an app's, such as `github-actions[bot]`. */
  readonly appLogin: string;
}

/** GitHub has answered 403, because the token lacks a permission. */
export class PermissionDeniedError extends UserError {}

/**
 * Updates the comment that starts with `marker` and was written under the token's login, or creates a comment if there
 * is none. Returns the comment's URL.
 */
export async function createOrUpdateComment(
  context: PullRequestContext,
  marker: string,
  body: string,
): Promise<string> {
  const existing = await findComment(context, marker, await findTokenLogin(context));
  if (existing?.body === body) return existing.html_url;
  // GitHub's API keeps the comments of a pull request under `issues`.
  const issuesPath = `/repos/${context.repository}/issues`;
  const written = existing
    ? await request(context, "PATCH", `${issuesPath}/comments/${existing.id}`, Comment, { body })
    : await request(context, "POST", `${issuesPath}/${context.number}/comments`, Comment, { body });
  return written.html_url;
}

/** Returns the login under which the token's comments appear, such as `github-actions[bot]`. */
async function findTokenLogin(context: PullRequestContext): Promise<string> {
  try {
    return (await request(context, "GET", "/user", User)).login;
  } catch (error) {
    // GitHub refuses `/user` for an app's token, and a workflow's own token is one.
    if (error instanceof PermissionDeniedError) return context.appLogin;
    throw error;
  }
}

/**
 * Returns the comment by `author` that starts with `marker`. The author must match too, because anyone can paste the
 * marker into a comment, and a token that may write can edit anyone's comment.
 */
async function findComment(context: PullRequestContext, marker: string, author: string): Promise<Comment | undefined> {
  for (let page = 1; ; page++) {
    const path = `/repos/${context.repository}/issues/${context.number}/comments?per_page=${PAGE_SIZE}&page=${page}`;
    const comments = await request(context, "GET", path, z.array(Comment));
    const existing = comments.find(({ user, body }) => user?.login === author && body?.startsWith(marker));
    const isLastPage = comments.length < PAGE_SIZE;
    if (existing || isLastPage) return existing;
  }
}

/** Sends one request, and returns the reply. Throws a `UserError` if GitHub refuses, or the reply has another form. */
async function request<Reply>(
  { apiUrl, token }: PullRequestContext,
  method: string,
  path: string,
  replySchema: z.ZodType<Reply>,
  body?: object,
): Promise<Reply> {
  const response = await fetch(apiUrl + path, {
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
    throw new UserError("github-unreachable", `GitHub's API at ${apiUrl} did not answer.`, {
      help: "Run the job again.",
      cause,
    });
  });
  const json: unknown = await response.json().catch(() => undefined);
  const reply = replySchema.safeParse(json);
  if (response.ok && reply.success) return reply.data;
  const githubMessage = ErrorReply.safeParse(json).data?.message ?? "an unexpected reply";
  throw requestError(`${method} ${path}`, response.status, githubMessage);
}

function requestError(requestLine: string, status: number, githubMessage: string): UserError {
  const message = `GitHub answered ${requestLine} with ${status}: ${githubMessage.replace(/\.$/, "")}.`;
  // GitHub also answers 403 for a rate limit, and no permission would help with that.
  const isRateLimit = /rate limit/i.test(githubMessage);
  if (status === 403 && !isRateLimit)
    return new PermissionDeniedError("github-denied", message, {
      help: "Give the job the permission `pull-requests: write`.",
    });
  const isWrongInput = status === 401 || status === 404;
  const help = isWrongInput ? "Check the inputs `github-token` and `pull-request`." : "Run the job again later.";
  return new UserError("github-failed", message, { help });
}
