import { isDeepStrictEqual } from "node:util";
import * as z from "zod";
import { formatPath, isObject, type Json, type JsonObject, leaves, type Path } from "../../base/json.js";
import { UserError } from "../../base/user-error.js";
import { formatAddress, impliedProvider, parseAddress } from "../../state/address.js";
import type { Change, ChangeAction, OutputChange, Plan } from "../plan.js";
import { applyOrder } from "./apply-order.js";
import { traceSources } from "./trace-sources.js";

export const PLAN_HELP = "Run `terraform plan -out=tf.plan`, then `terraform show -json tf.plan > plan.json`.";

const Value = z.custom<Json>().optional();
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
    before: Value,
    after: Value,
    after_unknown: Value,
    before_sensitive: Value,
    after_sensitive: Value,
    replace_paths: z.array(z.array(z.union([z.string(), z.number()]))).optional(),
    importing: Value,
  }),
});

const RawPlan = z.object({
  format_version: z.string().regex(/^[01]\./),
  resource_changes: z.array(RawChange).nullish(),
  resource_drift: z.array(RawChange).nullish(),
  output_changes: z.record(z.string(), RawChange.shape.change).nullish(),
  errored: z.boolean().optional(),
});

export function isPlanJson(document: JsonObject): boolean {
  return (
    "format_version" in document && ["planned_values", "resource_changes", "errored"].some((key) => key in document)
  );
}

/** Reads the output of `terraform show -json` for a saved plan. */
export function parsePlanJson(document: JsonObject, name: string): Plan {
  const fail = (problem: string): UserError => new UserError("not-a-plan", `${name} ${problem}.`, { help: PLAN_HELP });
  if (!isPlanJson(document)) {
    throw fail(
      "lineage" in document || "values" in document ? "is a state, not a plan" : "is JSON, but not a Terraform plan",
    );
  }
  const raw = RawPlan.safeParse(document);
  if (!raw.success) {
    const place = formatPath((raw.error.issues[0]?.path ?? []).filter((step) => typeof step !== "symbol"));
    throw fail(`is a damaged plan, or of a format that tfmend does not know: see ${place}`);
  }

  const toChanges = (list: z.output<typeof RawChange>[] | null | undefined): Change[] =>
    (list ?? [])
      .filter(({ mode }) => mode === "managed")
      .map(({ address, change, ...rest }) => {
        const action = Object.hasOwn(ACTIONS, change.actions.join()) ? ACTIONS[change.actions.join()] : undefined;
        if (!address) throw fail("is a damaged plan: one of its addresses cannot be read");
        if (!action) throw fail(`plans an action for ${formatAddress(address)} that tfmend does not know`);
        const marks = { before: markedPaths(change.before_sensitive), after: markedPaths(change.after_sensitive) };
        const isMarkedAnew = !isDeepStrictEqual(marks.before, marks.after);
        const unknown = markedPaths(change.after_unknown);
        // Terraform records such an update by itself, and does not call the provider.
        const onlyMarks =
          action === "update" && isMarkedAnew && unknown.length === 0 && isDeepStrictEqual(change.before, change.after);
        return {
          address,
          label: formatAddress(address),
          provider: rest.provider_name || impliedProvider(address.type),
          action: onlyMarks ? "no-op" : action,
          previous: rest.previous_address,
          isDeposed: rest.deposed !== undefined,
          isImport: isObject(change.importing),
          before: isObject(change.before) ? change.before : {},
          after: isObject(change.after) ? change.after : {},
          unknown,
          sensitive: [...marks.before, ...marks.after],
          marks: isMarkedAnew ? marks : undefined,
          replacePaths: change.replace_paths ?? [],
          reason: rest.action_reason,
        };
      });
  const changes = toChanges(raw.data.resource_changes);
  const vanished = toChanges(raw.data.resource_drift).filter(({ action }) => action === "delete");
  return {
    changes,
    outputs: toOutputs(raw.data.output_changes ?? {}),
    order: applyOrder(document.configuration, changes),
    vanished: vanished.map(({ label }) => label),
    errored: raw.data.errored === true,
    sourceOf: traceSources(document.configuration, changes),
  };
}

function toOutputs(outputs: Record<string, z.output<typeof RawChange>["change"]>): OutputChange[] {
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

/** Terraform marks values with a tree of the same shape that holds `true` at each. */
function markedPaths(marks: Json | undefined): Path[] {
  return leaves(marks).flatMap(({ path, value }) => (value === true ? [path] : []));
}
