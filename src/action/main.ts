// The step of the GitHub Action that publishes the review, in the job summary and as a comment on the pull request. An
// earlier step of action.yml has written that review to REVIEW.md: either the state repair of `tfmend plan`, or the
// report of `tfmend verify` on a Terraform plan. action.yml passes the Action's inputs in environment variables:
// `pull-request: 42` arrives as REVIEW_PULL_REQUEST=42.
import { appendFileSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { type Json, valueAt } from "../base/json.js";
import { sha256 } from "../base/sha256.js";
import { markdownCode } from "../base/text/markdown.js";
import { oneLine } from "../base/text/words.js";
import { UserError } from "../base/user-error.js";
import { fitMarkdown } from "./fit-markdown.js";
import { createOrUpdateComment, PermissionDeniedError } from "./github.js";

const MAX_COMMENT_CHARACTERS = 65_536;
/** A job summary holds up to 1 MiB, and each unit of a string's `length` takes at most 3 bytes in UTF-8. */
const MAX_SUMMARY_CHARACTERS = Math.floor(2 ** 20 / 3);

const readEnv = (name: string): string => process.env[name] ?? "";
const repository = readEnv("GITHUB_REPOSITORY");
const runUrl = `${readEnv("GITHUB_SERVER_URL")}/${repository}/actions/runs/${readEnv("GITHUB_RUN_ID")}`;

/**
 * Returns a line that names what was reviewed, such as "Root module `edge/dns`, environment `prod`". Its hash goes into
 * the comment's marker, so each root module and environment gets a comment of its own.
 */
function describeReviewScope(): string {
  const parts = {
    // `edge/dns`, `./edge/dns` and `edge/dns/` all become `edge/dns`, so that they share one comment.
    "Root module": posix.normalize(`${readEnv("REVIEW_ROOT")}/.`),
    environment: readEnv("REVIEW_ENVIRONMENT"),
    state: readEnv("REVIEW_STATE"),
    plan: readEnv("REVIEW_PLAN"),
  };
  return Object.entries(parts)
    .filter(([, value]) => value !== "")
    .map(([name, value]) => `${name} ${markdownCode(value)}`)
    .join(", ");
}

/** Returns REVIEW.md. If tfmend failed, returns a notice, so that the review of an earlier commit does not stay up. */
function readReview(): string {
  const folder = readEnv("REVIEW_FOLDER");
  if (folder) return readFileSync(join(folder, "REVIEW.md"), "utf8");
  const task = readEnv("REVIEW_PLAN") ? "dry-run the plan" : "plan the repair";
  return `**tfmend could not ${task}, so nothing was reviewed.** The cause is in [the job's log](${runUrl}).\n`;
}

/**
 * Returns whether the pull request is from a fork or from Dependabot. GitHub gives those a read-only token, whatever
 * the workflow asks for.
 */
function getsReadOnlyToken(): boolean {
  if (readEnv("GITHUB_ACTOR") === "dependabot[bot]") return true;
  const event = JSON.parse(readFileSync(readEnv("GITHUB_EVENT_PATH"), "utf8")) as Json;
  const head = valueAt(event, ["pull_request", "head"]);
  return head !== undefined && valueAt(head, ["repo", "full_name"]) !== repository;
}

/** Prints a workflow command, which GitHub shows as an annotation on the run. */
function annotate(level: "notice" | "warning" | "error", message: string): void {
  // In a workflow command, `%` starts an escape.
  console.log(`::${level}::${oneLine(message).replaceAll("%", "%25")}`);
}

async function postComment(number: string, scope: string, page: string): Promise<void> {
  if (!/^\d+$/.test(number))
    throw new UserError("not-a-number", `The input \`pull-request\` is "${number}".`, { help: "Give it a number." });
  const context = {
    apiUrl: readEnv("GITHUB_API_URL"),
    token: readEnv("REVIEW_TOKEN"),
    repository,
    number,
    appLogin: readEnv("REVIEW_AUTHOR"),
  };
  // The marker is invisible on GitHub. The next run finds this comment by the marker, and edits the comment.
  const marker = `<!-- tfmend review ${sha256(scope).slice(0, 16)} -->`;
  const notice = `**The rest is too long for a comment.** Read it in [the job summary](${runUrl}) before you approve.`;
  const url = await createOrUpdateComment(
    context,
    marker,
    fitMarkdown(`${marker}\n${page}`, MAX_COMMENT_CHARACTERS, notice),
  );
  appendFileSync(readEnv("GITHUB_OUTPUT"), `comment-url=${oneLine(url)}\n`);
  console.log(`The review is at ${oneLine(url)}`);
}

async function publishReview(): Promise<void> {
  const scope = describeReviewScope();
  const page = `${scope}\n\n${readReview()}`;
  const notice = "**The rest is too long for a job summary.** Read REVIEW.md in the action's output `folder`.";
  appendFileSync(readEnv("GITHUB_STEP_SUMMARY"), fitMarkdown(page, MAX_SUMMARY_CHARACTERS, notice));

  const number = readEnv("REVIEW_PULL_REQUEST");
  if (number) await postComment(number, scope, page);
  else annotate("notice", "This run has no pull request, so the review is in the job summary alone.");
}

try {
  await publishReview();
} catch (error) {
  if (!(error instanceof UserError)) throw error;
  if (error instanceof PermissionDeniedError && getsReadOnlyToken()) {
    annotate("warning", "This pull request's token is read-only, so the review is in the job summary alone.");
  } else {
    annotate("error", `The comment was not written. ${error.message} ${error.help}`);
    process.exitCode = 1;
  }
}
