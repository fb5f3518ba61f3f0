import { posix } from "node:path";
import * as z from "zod";
import { formatAddress, parseAddress } from "../state/address.js";

/** Every scalar reaches these schemas as text, and an empty section as null. */
const Text = z.string({ error: "expected a value" }).trim().min(1, "expected a value");
const Words = z.union([Text.transform((word) => [word]), z.array(Text).min(1)], {
  error: "expected a list of words, such as [./tf.sh]",
});

const AddressText = z.string().transform((text, context) => {
  const address = parseAddress(text.trim());
  if (address) return formatAddress(address);
  context.issues.push({
    code: "custom",
    input: text,
    message: 'expected an address, such as TYPE.NAME or module.site.TYPE.NAME["a"]',
  });
  return z.NEVER;
});

function byAddress<Value extends z.ZodType>(value: Value): z.ZodType<Record<string, z.output<Value>>> {
  return z.preprocess((section) => section ?? {}, z.record(AddressText, value));
}

const Decision = z.discriminatedUnion(
  "action",
  [
    z.strictObject({ action: z.literal("forget"), into: Text.optional(), reason: Text.optional() }),
    z.strictObject({ action: z.literal("keep"), reason: Text.optional() }),
    z.strictObject({ action: z.literal("move"), to: AddressText.optional(), reason: Text.optional() }),
    z.strictObject({
      action: z.literal("reimport"),
      to: AddressText.optional(),
      id: Text.optional(),
      reason: Text.optional(),
    }),
  ],
  { error: "expected `action:` with forget, reimport, move or keep" },
);

const Acceptance = z.strictObject({
  address: AddressText,
  change: Text,
  /** The fingerprints of the values that were seen. Without them, it covers any change to the attribute. */
  values: Words.optional(),
  reason: z.string({ error: "say why this change is acceptable" }).trim().min(1, "say why this change is acceptable"),
});
const Hold = z.strictObject({
  address: AddressText,
  /** The entries of its `ignore_changes`. */
  ignore: Words,
  reason: Text,
  /** The provider's release that it was held under. */
  release: Text.optional(),
});

/** An attribute that someone changed outside Terraform, and whose live value the configuration is to take. */
const KeptLive = z.strictObject({ address: AddressText, change: Text });

/** An argument whose value the new release refuses. A required one gets the value `instead`. */
const Omission = z.strictObject({ address: AddressText, argument: Text, instead: Text.optional() });

/** What becomes of a remote module, or of a local one that other root modules call too. */
const ModuleDecision = z.discriminatedUnion(
  "action",
  [
    z.strictObject({ action: z.literal("copy") }),
    z.strictObject({ action: z.literal("release"), source: Text.optional(), version: Text.optional() }),
    z.strictObject({ action: z.literal("take-along") }),
    z.strictObject({ action: z.literal("leave-copy") }),
  ],
  { error: "expected `action:` with copy, release, take-along or leave-copy" },
);

function listOf<Item extends z.ZodType>(item: Item): z.ZodType<z.output<Item>[]> {
  return z.preprocess((section) => section ?? [], z.array(item));
}

/** The user's answers, which the whole file and each environment can have. */
const ANSWERS = {
  decisions: byAddress(Decision),
  accept: listOf(Acceptance),
  hold: listOf(Hold).optional(),
  keepLive: listOf(KeptLive).optional(),
  omit: listOf(Omission).optional(),
};

const EnvironmentSettings = z.strictObject({
  dir: Text.optional(),
  match: Words.optional(),
  backendConfig: Words.optional(),
  varFile: Words.optional(),
  workspace: Text.optional(),
  after: Text.optional(),
  ...ANSWERS,
});

const EnvironmentName = z
  .string()
  .regex(/^[A-Za-z0-9][\w.-]*$/, "a name may hold letters, digits, dots, dashes and underscores");

export const Settings = z
  .strictObject({
    version: z.literal("1", { error: "this tfmend reads version 1; a later one needs a newer tfmend" }).optional(),
    provider: Text.optional(),
    target: Text.optional(),
    terraform: Words.optional(),
    playbooks: Words.optional(),
    detect: z
      .union([z.enum(["aws", "workspace"]), z.strictObject({ env: Text }), z.strictObject({ command: Words })], {
        error: "expected aws, workspace, { env: NAME } or { command: [...] }",
      })
      .optional(),
    environments: z.preprocess(
      (section) => section ?? {},
      z.record(
        EnvironmentName,
        z.preprocess((section) => section ?? {}, EnvironmentSettings),
      ),
    ),
    ...ANSWERS,
    /** By a remote module's address, such as `module.zone`, or by a shared module's folder. */
    modules: z.preprocess((section) => section ?? {}, z.record(Text, ModuleDecision)).optional(),
  })
  .superRefine(({ environments }, context) => {
    const owners = new Map<string, string>();
    for (const [name, { after, match, dir = "." }] of Object.entries(environments)) {
      const fault = (key: string, message: string): void => {
        context.addIssue({ code: "custom", path: ["environments", name, key], message });
      };
      if (after !== undefined && !Object.hasOwn(environments, after))
        fault("after", `there is no environment ${after}`);
      else if (waitsForItself(name, environments)) fault("after", "the environments wait for each other in a circle");
      for (const identity of match ?? []) {
        // Environments in different folders may share an account, since the folder tells them apart.
        const key = `${posix.join(dir, "./")}\n${identity}`;
        const owner = owners.get(key);
        if (owner !== undefined) fault("match", `${owner} has the same identity, so the two cannot be told apart`);
        owners.set(key, name);
      }
    }
  });

function waitsForItself(name: string, environments: Record<string, { after?: string | undefined }>): boolean {
  let next = environments[name]?.after;
  for (let left = Object.keys(environments).length; next !== undefined && left > 0; left--) {
    if (next === name) return true;
    next = environments[next]?.after;
  }
  return false;
}

export type Settings = z.output<typeof Settings> & {
  /** Where the file lies. It is set only for a file that names the folders of its environments. */
  readonly folder?: string;
};
export type Decision = z.output<typeof Decision>;
export type Acceptance = z.output<typeof Acceptance>;
export type Hold = z.output<typeof Hold>;
export type KeptLive = z.output<typeof KeptLive>;
export type Omission = z.output<typeof Omission>;
export type ModuleDecision = z.output<typeof ModuleDecision>;

/** What the user has answered, by the sections of tfmend.yaml. */
export interface Answers {
  readonly decisions: Readonly<Record<string, Decision>>;
  readonly accept: readonly Acceptance[];
  readonly hold: readonly Hold[];
  readonly keepLive: readonly KeptLive[];
  readonly omit: readonly Omission[];
}

/** Both sets of answers. Of two decisions for one address, the later counts. */
export function joinAnswers(earlier: SomeAnswers, later: SomeAnswers = {}): Answers {
  return {
    decisions: { ...earlier.decisions, ...later.decisions },
    accept: [...(earlier.accept ?? []), ...(later.accept ?? [])],
    hold: [...(earlier.hold ?? []), ...(later.hold ?? [])],
    keepLive: [...(earlier.keepLive ?? []), ...(later.keepLive ?? [])],
    omit: [...(earlier.omit ?? []), ...(later.omit ?? [])],
  };
}

export type SomeAnswers = { readonly [Section in keyof Answers]?: Answers[Section] | undefined };
