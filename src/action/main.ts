// The comment step of action.yml, which hands it everything in environment variables.
import { appendFileSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { type Json, valueAt } from "../base/json.js";
import { sha256 } from "../base/sha256.js";
import { markdownCode } from "../base/text/markdown.js";
import { oneLine } from "../base/text/words.js";
import { UserError } from "../base/user-error.js";
import { fitMarkdown } from "./fit-markdown.js";
import { createOrUpdateComment, PermissionDeniedError } from "./github.js";

const COMMENT_CHARACTERS = 65_536;
/** A job summary takes 1 MiB, and a character at most 3 bytes of that. */
const SUMMARY_CHARACTERS = Math.floor(2 ** 20 / 3);

const variable = (name: string): string => process.env[name] ?? "";
const repository = variable("GITHUB_REPOSITORY");
const runUrl = `${variable("GITHUB_SERVER_URL")}/${repository}/actions/runs/${variable("GITHUB_RUN_ID")}`;

/** What is reviewed. Each subject has a comment of its own. */
function describeSubject(): string {
  const parts = {
    "Root module": posix.normalize(`${variable("REVIEW_ROOT")}/.`),
    environment: variable("REVIEW_ENVIRONMENT"),
    state: variable("REVIEW_STATE"),
    plan: variable("REVIEW_PLAN"),
  };
  return Object.entries(parts)
    .filter(([, value]) => value !== "")
    .map(([name, value]) => `${name} ${markdownCode(value)}`)
    .join(", ");
}

/** After a failure, the comment must not go on showing an earlier commit's review. */
function readReview(): string {
  const folder = variable("REVIEW_FOLDER");
  if (folder) return readFileSync(join(folder, "REVIEW.md"), "utf8");
  const task = variable("REVIEW_PLAN") ? "dry-run the plan" : "plan the repair";
  return `**tfmend could not ${task}, so nothing was reviewed.** The cause is in [the job's log](${runUrl}).\n`;
}

/** GitHub hands the pull requests of forks and of Dependabot a read-only token, whatever the workflow asks for. */
function getsReadOnlyToken(): boolean {
  if (variable("GITHUB_ACTOR") === "dependabot[bot]") return true;
  const event = JSON.parse(readFileSync(variable("GITHUB_EVENT_PATH"), "utf8")) as Json;
  const head = valueAt(event, ["pull_request", "head"]);
  return head !== undefined && valueAt(head, ["repo", "full_name"]) !== repository;
}

function annotate(level: "notice" | "warning" | "error", message: string): void {
  console.log(`::${level}::${oneLine(message).replaceAll("%", "%25")}`);
}

async function comment(number: string, subject: string, page: string): Promise<void> {
  if (!/^\d+$/.test(number))
    throw new UserError("not-a-number", `The input \`pull-request\` is "${number}".`, { help: "Give it a number." });
  const pull = {
    api: variable("GITHUB_API_URL"),
    token: variable("REVIEW_TOKEN"),
    repository,
    number,
    appLogin: variable("REVIEW_AUTHOR"),
  };
  const marker = `<!-- tfmend review ${sha256(subject).slice(0, 16)} -->`;
  const notice = `**The rest is too long for a comment.** Read it in [the job summary](${runUrl}) before you approve.`;
  const url = await createOrUpdateComment(pull, marker, fitMarkdown(`${marker}\n${page}`, COMMENT_CHARACTERS, notice));
  appendFileSync(variable("GITHUB_OUTPUT"), `comment-url=${oneLine(url)}\n`);
  console.log(`The review is at ${oneLine(url)}`);
}

async function publish(): Promise<void> {
  const subject = describeSubject();
  const page = `${subject}\n\n${readReview()}`;
  const notice = "**The rest is too long for a job summary.** Read REVIEW.md in the action's output `folder`.";
  appendFileSync(variable("GITHUB_STEP_SUMMARY"), fitMarkdown(page, SUMMARY_CHARACTERS, notice));

  const number = variable("REVIEW_PULL_REQUEST");
  if (number) await comment(number, subject, page);
  else annotate("notice", "This run has no pull request, so the review is in the job summary alone.");
}

try {
  await publish();
} catch (error) {
  if (!(error instanceof UserError)) throw error;
  if (error instanceof PermissionDeniedError && getsReadOnlyToken()) {
    annotate("warning", "This pull request's token is read-only, so the review is in the job summary alone.");
  } else {
    annotate("error", `The comment was not written. ${error.message} ${error.help}`);
    process.exitCode = 1;
  }
}
