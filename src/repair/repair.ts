// The format of repair.json, which `tfmend plan` writes. It holds the steps that take a state to the target provider,
// and what a reviewer must know of them. The scripts, the .tf files and REVIEW.md are all rendered from it. For
// example, this step is rendered as a `moved` block:
//
//   { "kind": "move", "address": "cloudflare_record.www", "to": "cloudflare_dns_record.www" }
import * as z from "zod";
import type { InstanceCase } from "../rules/case.js";
import { Runner } from "../settings/runner.js";
import type { Operation } from "../state/patch-object.js";

const Text = z.string();

/** A step removes a state entry (`rm`), edits one with a JSON Patch, moves one, or imports a live object. */
const Step = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("rm"), address: Text, reason: Text }),
  z.object({
    kind: z.literal("patch"),
    address: Text,
    patch: z.array(z.custom<Operation>()),
    /** The address that the patched entry is stored at, if the patch also moves it. */
    to: Text.optional(),
    reason: Text,
    /** The patch as lines for a reviewer. A string from the state appears as `"..."`, since it may be a secret. */
    changes: z.array(z.object({ before: Text, after: Text })),
  }),
  z.object({ kind: z.literal("move"), address: Text, to: Text }),
  z.object({
    kind: z.literal("import"),
    address: Text,
    id: Text,
    /** A sentence on how the import ID was found. */
    evidence: Text,
    /** Whether the live object was shown to exist under this ID. */
    confirmed: z.boolean(),
    /** The present address of the entry that this import is for. An import that replaces a create has none. */
    from: Text.optional(),
    /** Whether an `import` block makes the import, and not a script. */
    byBlock: z.boolean().optional(),
    /** Whether the configuration already has an `import` block for this address. */
    declared: z.boolean().optional(),
    /** A patch operation for after the import, which marks the values that the configuration makes sensitive. */
    marking: z.custom<Operation>().optional(),
  }),
]);

export const Repair = z.object({
  formatVersion: z.literal(1),
  /** The release of the target provider, such as `5.22.0`. */
  target: Text,
  /** This is `provider` if the provider binary was asked, and `catalog` if its behaviour was predicted. */
  basis: Text,
  /** Whether the steps are carried out by bash scripts, or by `removed`, `moved` and `import` blocks. */
  emit: z.enum(["scripts", "blocks"]),
  /** The state that the repair is for, or null if it was made from a Terraform plan alone. */
  source: z.object({ lineage: Text, serial: z.number(), sha256: Text }).nullable(),
  /** How the scripts run Terraform, and for which environment. */
  runner: Runner,
  /** Whether the configuration was read, so that `movedBlocks` holds only what it lacks. */
  readConfiguration: z.boolean(),
  steps: z.array(Step),
  /**
   * The addresses that have no steps yet. Nothing runs until this is empty. `candidates` are the live objects to choose
   * from, if a lookup found several.
   */
  unresolved: z.array(
    z.object({
      address: Text,
      reason: Text,
      candidates: z.array(z.object({ importId: Text, summary: Text })).optional(),
    }),
  ),
  /** The creates in the Terraform plan that a lookup showed to be new objects. */
  created: z.array(z.object({ address: Text, reason: Text })),
  /** The creates whose live object exists and is not imported. `onCreate` is what the create would do to it. */
  existing: z
    .array(z.object({ address: Text, onCreate: z.enum(["overwrite", "duplicate", "fail", "unknown"]), reason: Text }))
    .optional(),
  /** The creates for which tfmend could not tell whether the live object exists. */
  notChecked: z.array(z.object({ address: Text, reason: Text })).optional(),
  /** The `moved` blocks to add. `replaces` is the `file:line` of a block of the user's that must be deleted. */
  movedBlocks: z.array(z.object({ from: Text, to: Text, replaces: Text.optional() })),
  /**
   * The `removed` blocks for `--emit blocks`. `declaredAt` is the `file:line` of the resource block that must be
   * deleted, and `exists` says that the configuration already has the `removed` block.
   */
  removedBlocks: z.array(z.object({ from: Text, declaredAt: Text.optional(), exists: z.boolean() })),
  /** HCL that the block at `into` must hold in place of the resources in `from`, such as an application's policies. */
  rewrites: z.array(z.object({ into: Text, from: z.array(Text), hcl: Text, notes: z.array(Text) })),
  /** The other providers in the state, if there are any. tfmend does not check their instances. */
  unchecked: z.array(z.object({ provider: Text, instances: z.number() })).optional(),
  /** The findings that no step resolves. A warning about the whole state has the rule `state` and no addresses. */
  warnings: z.array(z.object({ rule: Text, danger: z.boolean(), message: Text, help: Text, addresses: z.array(Text) })),
});

export type Repair = z.output<typeof Repair>;
export type Step = z.output<typeof Step>;
export type StepOf<Kind extends Step["kind"]> = Extract<Step, { kind: Kind }>;
export type ExistingObject = NonNullable<Repair["existing"]>[number];
export type Unresolved = Repair["unresolved"][number];

/** Returns the steps of one kind, such as all imports. */
export function stepsOf<Kind extends Step["kind"]>({ steps }: { steps: readonly Step[] }, kind: Kind): StepOf<Kind>[] {
  return steps.filter((step): step is StepOf<Kind> => step.kind === kind);
}

/**
 * The part of a repair for one instance: either all of its steps, or the reason why it is unresolved. `case` is all
 * that the analysis knows of the instance.
 */
export type InstanceRepair = { readonly case: InstanceCase } & (
  { readonly steps: readonly Step[] } | { readonly unresolved: Unresolved }
);
