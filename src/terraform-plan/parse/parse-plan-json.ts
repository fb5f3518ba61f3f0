// Reads the JSON that `terraform show -json` prints for a saved plan into tfmend's `Plan`. For example, an item of
// `resource_changes` with `"actions": ["delete", "create"]` and `"after_unknown": { "id": true }` becomes a change with
// `action: "replace"` and `unknown: [["id"]]`. Data sources are left out.
import { isDeepStrictEqual } from "node:util";
import * as z from "zod";
import { formatPath, isObject, type Json, type JsonObject, leafValues, type Path } from "../../base/json.js";
import { UserError } from "../../base/user-error.js";
import { formatAddress, impliedProvider, parseAddress } from "../../state/address.js";
import type { Change, ChangeAction, OutputChange, Plan } from "../plan.js";
import { applyOrder } from "./apply-order.js";
import { traceSources } from "./trace-sources.js";

export const PLAN_HELP = "Run `terraform plan -out=tf.plan`, then `terraform show -json tf.plan > plan.json`.";

const OptionalJson = z.custom<Json>().optional();
/** tfmend's action for each list of `actions` in the JSON. The key is that list, joined with commas. */
const ACTIONS: Readonly<Record<string, ChangeAction>> = {
  "no-op": "no-op",
  create: "create",
  update: "update",
  delete: "delete",
  forget: "forget",
  "delete,create": "replace",
  "create,delete": "replace",
  "create,forget": "replace",
  "forget,create": "replace",
};

const AddressText = z.string().transform(parseAddress);
const RawChange = z.object({
  address: AddressText,
  previous_address: AddressText.optional(),
  mode: z.enum(["managed", "data", "ephemeral"]).default("managed"),
  provider_name: z.string().optional(),
  deposed: z.string().optional(),
  action_reason: z.string().optional(),
  change: z.object({
    actions: z.array(z.string()),
    before: OptionalJson,
    after: OptionalJson,
    after_unknown: OptionalJson,
    before_sensitive: OptionalJson,
    after_sensitive: OptionalJson,
    replace_paths: z.array(z.array(z.union([z.string(), z.number()]))).optional(),
    importing: OptionalJson,
  }),
});

type RawChange = z.output<typeof RawChange>;

const RawPlan = z.object({
  // A new major version of the format would be incompatible, so only 0.x and 1.x are read.
  format_version: z.string().regex(/^[01]\./),
  resource_changes: z.array(RawChange).nullish(),
  resource_drift: z.array(RawChange).nullish(),
  output_changes: z.record(z.string(), RawChange.shape.change).nullish(),
  errored: z.boolean().optional(),
});

/** Returns whether a JSON document is a plan. `terraform show -json` also prints a `format_version` for a state. */
export function isPlanJson(document: JsonObject): boolean {
  return (
    "format_version" in document && ["planned_values", "resource_changes", "errored"].some((key) => key in document)
  );
}

/** Reads the output of `terraform show -json` for a saved plan. `name` is what an error calls the input. */
export function parsePlanJson(document: JsonObject, name: string): Plan {
  if (!isPlanJson(document)) {
    const isState = "lineage" in document || "values" in document;
    throw notAPlanError(name, isState ? "is a state, not a plan" : "is JSON, but not a Terraform plan");
  }
  const parsed = RawPlan.safeParse(document);
  if (!parsed.success) {
    const path = (parsed.error.issues[0]?.path ?? []).filter((step) => typeof step !== "symbol");
    throw notAPlanError(name, `is a damaged plan, or of a format that tfmend does not know: see ${formatPath(path)}`);
  }

  const toChanges = (rawChanges: RawChange[] | null | undefined): Change[] =>
    (rawChanges ?? []).filter(({ mode }) => mode === "managed").map((rawChange) => toChange(rawChange, name));
  const changes = toChanges(parsed.data.resource_changes);
  // A `delete` in `resource_drift` means that the refresh did not find the live object.
  const vanished = toChanges(parsed.data.resource_drift).filter(({ action }) => action === "delete");
  return {
    changes,
    outputs: toOutputs(parsed.data.output_changes ?? {}),
    order: applyOrder(document.configuration, changes),
    vanished: vanished.map(({ label }) => label),
    errored: parsed.data.errored === true,
    sourceOf: traceSources(document.configuration, changes),
  };
}

function toChange({ address, change, ...rest }: RawChange, planName: string): Change {
  const actions = change.actions.join();
  const action = Object.hasOwn(ACTIONS, actions) ? ACTIONS[actions] : undefined;
  if (!address) throw notAPlanError(planName, "is a damaged plan: one of its addresses cannot be read");
  if (!action) throw notAPlanError(planName, `plans an action for ${formatAddress(address)} that tfmend does not know`);
  // The marks are the paths of the sensitive values.
  const marks = { before: markedPaths(change.before_sensitive), after: markedPaths(change.after_sensitive) };
  const changesMarks = !isDeepStrictEqual(marks.before, marks.after);
  const unknown = markedPaths(change.after_unknown);
  // An update that changes only which values are sensitive counts as a no-op. Terraform records it in the state by
  // itself, and does not call the provider.
  const changesOnlyMarks =
    action === "update" && changesMarks && unknown.length === 0 && isDeepStrictEqual(change.before, change.after);
  return {
    address,
    label: formatAddress(address),
    provider: rest.provider_name || impliedProvider(address.type),
    action: changesOnlyMarks ? "no-op" : action,
    previous: rest.previous_address,
    isDeposed: rest.deposed !== undefined,
    isImport: isObject(change.importing),
    before: isObject(change.before) ? change.before : {},
    after: isObject(change.after) ? change.after : {},
    unknown,
    sensitive: [...marks.before, ...marks.after],
    marks: changesMarks ? marks : undefined,
    replacePaths: change.replace_paths ?? [],
    reason: rest.action_reason,
  };
}

function toOutputs(outputs: Record<string, RawChange["change"]>): OutputChange[] {
  return Object.entries(outputs)
    .filter(([, { actions }]) => actions.includes("update") || actions.includes("delete"))
    .map(([name, change]) => ({
      name,
      before: change.before ?? null,
      after: change.after ?? null,
      unknown: markedPaths(change.after_unknown),
      isSensitive: markedPaths([change.before_sensitive ?? null, change.after_sensitive ?? null]).length > 0,
      isDeleted: change.actions.join() === "delete",
    }));
}

/**
 * Returns the paths of the values that are marked as unknown or sensitive. Terraform marks them in a tree that mirrors
 * the values: `{ id: true, rules: [{ ref: true }] }` marks `id` and `rules[0].ref`.
 */
function markedPaths(marks: Json | undefined): Path[] {
  return leafValues(marks)
    .filter(({ value }) => value === true)
    .map(({ path }) => path);
}

function notAPlanError(name: string, problem: string): UserError {
  return new UserError("not-a-plan", `${name} ${problem}.`, { help: PLAN_HELP });
}
