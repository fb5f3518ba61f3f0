import * as z from "zod";
import type { InstanceCase } from "../rules/case.js";
import { Runner } from "../settings/runner.js";
import type { Operation } from "../state/patch-object.js";

const Text = z.string();

const Step = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("rm"), address: Text, reason: Text }),
  z.object({
    kind: z.literal("patch"),
    address: Text,
    patch: z.array(z.custom<Operation>()),
    /** The patched entry is filed under this address. */
    to: Text.optional(),
    reason: Text,
    /** The patch for a reader, with no stored text in it. */
    changes: z.array(z.object({ before: Text, after: Text })),
  }),
  z.object({ kind: z.literal("move"), address: Text, to: Text }),
  z.object({
    kind: z.literal("import"),
    address: Text,
    id: Text,
    evidence: Text,
    confirmed: z.boolean(),
    /** The entry that it replaces or goes with. Without it, a plan would have created the object again. */
    from: Text.optional(),
    /** An `import` block makes it, not a script. */
    byBlock: z.boolean().optional(),
    /** The configuration has an `import` block for this address already. */
    declared: z.boolean().optional(),
    /** After the import, this marks the values that the configuration makes sensitive. */
    marking: z.custom<Operation>().optional(),
  }),
]);

/** repair.json. The scripts, the blocks and REVIEW.md are renderings of it. */
export const Repair = z.object({
  formatVersion: z.literal(1),
  target: Text,
  basis: Text,
  emit: z.enum(["scripts", "blocks"]),
  source: z.object({ lineage: Text, serial: z.number(), sha256: Text }).nullable(),
  runner: Runner,
  /** Whether the configuration was read, so that `movedBlocks` holds only what it lacks. */
  readConfiguration: z.boolean(),
  steps: z.array(Step),
  unresolved: z.array(
    z.object({
      address: Text,
      reason: Text,
      candidates: z.array(z.object({ importId: Text, summary: Text })).optional(),
    }),
  ),
  /** What a plan creates, and a lookup showed to be new. */
  created: z.array(z.object({ address: Text, reason: Text })),
  /** What a plan creates although it exists, and no import takes over. `onCreate` is what the create would do. */
  existing: z
    .array(z.object({ address: Text, onCreate: z.enum(["overwrite", "duplicate", "fail", "unknown"]), reason: Text }))
    .optional(),
  /** What a plan creates, where tfmend could not tell whether it exists. */
  notChecked: z.array(z.object({ address: Text, reason: Text })).optional(),
  /** `replaces` is the place of the user's own block that must go. */
  movedBlocks: z.array(z.object({ from: Text, to: Text, replaces: Text.optional() })),
  /** `declaredAt` is the place of the resource block that must go. */
  removedBlocks: z.array(z.object({ from: Text, declaredAt: Text.optional(), exists: z.boolean() })),
  /** Configuration to write by hand. */
  rewrites: z.array(z.object({ into: Text, from: z.array(Text), hcl: Text, notes: z.array(Text) })),
  /** The other providers in the state, where there are any. */
  unchecked: z.array(z.object({ provider: Text, instances: z.number() })).optional(),
  warnings: z.array(z.object({ rule: Text, danger: z.boolean(), message: Text, help: Text, addresses: z.array(Text) })),
});

export type Repair = z.output<typeof Repair>;
export type Step = z.output<typeof Step>;
export type StepOf<Kind extends Step["kind"]> = Extract<Step, { kind: Kind }>;
export type Existing = NonNullable<Repair["existing"]>[number];
export type Unresolved = Repair["unresolved"][number];

export function stepsOf<Kind extends Step["kind"]>({ steps }: { steps: readonly Step[] }, kind: Kind): StepOf<Kind>[] {
  return steps.filter((step): step is StepOf<Kind> => step.kind === kind);
}

/** All the steps for one instance, or none of them and the reason. */
export type InstanceRepair = { readonly case: InstanceCase } & (
  { readonly steps: readonly Step[] } | { readonly unresolved: Unresolved }
);
