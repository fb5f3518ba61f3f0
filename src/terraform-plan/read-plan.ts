// Reads the Terraform plan that a user gives to `tfmend verify` or to `--from-plan`, and recognises its form by its
// content. For example, `plan.json` is parsed directly, and a saved `tf.plan`, which is a zip file, first goes through
// `terraform show -json`.
import { resolve } from "node:path";
import { decodeText } from "../base/files/decode-text.js";
import { extractJson } from "../base/files/extract-json.js";
import { inputName, isZip, readInput } from "../base/files/read-input.js";
import type { JsonObject } from "../base/json.js";
import { UserError } from "../base/user-error.js";
import { openTerraform, type TerraformOptions } from "../terraform/terraform.js";
import { isPlanJson, parsePlanJson, PLAN_HELP } from "./parse/parse-plan-json.js";
import { isPlanText, parsePlanText } from "./parse/parse-plan-text.js";
import type { Plan } from "./plan.js";

interface ReadPlanOptions {
  /** How to run Terraform. It is needed for a saved binary plan, which only Terraform can read. */
  terraform: TerraformOptions;
  /** Whether a printed plan is accepted. It hides unchanged values, so it is good only for finding creates. */
  allowText: boolean;
}

/**
 * Reads a Terraform plan from a file, or from standard input if the path is "-". It may be the JSON of
 * `terraform show -json`, a saved binary plan or, with `allowText`, the text that `terraform plan` prints.
 */
export async function readPlan(path: string, { terraform, allowText }: ReadPlanOptions): Promise<Plan> {
  const name = inputName(path);
  const bytes = await readInput(path, "a plan");
  if (!isZip(bytes)) return parsePlan(bytes, name, allowText);
  if (path === "-")
    throw new UserError("binary-plan-on-stdin", "A binary plan cannot be read from standard input.", {
      help: "Give its path.",
    });
  const help = `Run tfmend in the initialised root module that made the plan, or give its JSON. ${PLAN_HELP}`;
  const json = await openTerraform(terraform).output(["show", "-json", resolve(path)], { help });
  return parsePlan(Buffer.from(json), name, false);
}

/**
 * Parses a plan's JSON or, with `allowText`, its printed text. For anything else, such as a state or a log of errors,
 * this throws a `UserError` that says what the input is. `name` is what that error calls the input.
 */
export function parsePlan(bytes: Uint8Array, name: string, allowText: boolean): Plan {
  const text = decodeText(bytes, name);
  const fail = (problem: string, help = PLAN_HELP): UserError =>
    new UserError("not-a-plan", `${name} ${problem}.`, { help });
  // The JSON of a plan or a state can quote any of the texts that are looked for below, so it skips those checks.
  const mayBeJson = /"(?:format_version|lineage)"\s*:/.test(text);
  // Each line that `terraform plan -json` logs has an `@module` field.
  if (!mayBeJson && /"@module"\s*:/.test(text))
    throw fail("is the log of `terraform plan -json`, which holds no values");
  if (!mayBeJson && isPlanText(text)) {
    if (allowText) return parsePlanText(text, name);
    throw fail("is a plan as Terraform prints it, which hides what does not change");
  }
  if (!mayBeJson && text.includes("Error: "))
    throw fail("holds Terraform's errors and no plan", "Run `tfmend explain` on it.");
  // A state, which has a `lineage`, is accepted here too, so that `parsePlanJson` can say that it is one.
  const recognise = (document: JsonObject): boolean => isPlanJson(document) || "lineage" in document;
  return parsePlanJson(extractJson(text, { name, recognise, help: PLAN_HELP }).value, name);
}
