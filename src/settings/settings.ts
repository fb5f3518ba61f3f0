// The schema of tfmend.yaml, which names the environments and records the user's answers to tfmend's questions:
//
//   detect: aws
//   environments:
//     test: { match: "123456789012", varFile: test.tfvars }
//     prod: { match: "210987654321", varFile: prod.tfvars, after: test }
//   decisions:
//     cloudflare_worker_secret.key: { action: forget }
//
// docs/configuration.md explains each key. The file is parsed so that every scalar reaches these schemas as a string. A
// section with nothing in it arrives as null, which is why several schemas start with `section ?? {}`.
import { posix } from "node:path";
import * as z from "zod";
import { formatAddress, parseAddress } from "../state/address.js";

const Text = z.string({ error: "expected a value" }).trim().min(1, "expected a value");
/** A list of strings. A single string counts as a list of one: `varFile: a.tfvars` is `varFile: [a.tfvars]`. */
const TextList = z.union([Text.transform((word) => [word]), z.array(Text).min(1)], {
  error: "expected a list of words, such as [./tf.sh]",
});

/** An address. It is formatted again as Terraform prints it, so that it can be compared as text. */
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

function mapByAddress<Value extends z.ZodType>(value: Value): z.ZodType<Record<string, z.output<Value>>> {
  return z.preprocess((section) => section ?? {}, z.record(AddressText, value));
}

/**
 * The user's choice of what the repair does with a state entry:
 * - `forget` removes the entry, and the object stays live. `into` names the resource that takes over its content.
 * - `keep` leaves the entry to the provider.
 * - `move` gives the entry the address `to`.
 * - `reimport` removes the entry and imports the object again, with the import ID `id` if one is given.
 */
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

/** A change that the user accepts, so that `verify` does not block it. `change` is the attribute, such as `ttl`. */
const Acceptance = z.strictObject({
  address: AddressText,
  change: Text,
  /** The fingerprints of the values that the user saw. Without them, any change to the attribute is accepted. */
  values: TextList.optional(),
  reason: z.string({ error: "say why this change is acceptable" }).trim().min(1, "say why this change is acceptable"),
});

/** An `ignore_changes` that the user chose for a block, so that Terraform does not write the live object. */
const Hold = z.strictObject({
  address: AddressText,
  /** The items of the block's `ignore_changes`, such as `policies`. */
  ignore: TextList,
  reason: Text,
  /** The provider release that was installed when the hold was recorded, such as 5.22.0. */
  release: Text.optional(),
});

/**
 * An attribute (`change`) whose live value the user wants to keep, as after an edit in the dashboard. `fix` writes that
 * value into the configuration.
 */
const KeepLiveItem = z.strictObject({ address: AddressText, change: Text });

/**
 * An argument that `fix` takes out, because the target provider refuses its value. If the argument is required, it gets
 * the value of `instead`.
 */
const Omission = z.strictObject({ address: AddressText, argument: Text, instead: Text.optional() });

/**
 * What to do with a module that cannot simply be converted in place. `copy` and `release` are for a remote module.
 * `take-along` and `leave-copy` are for a local module that other root modules call too.
 */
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

/** The sections that record the user's answers. They can appear at the top of the file and under each environment. */
const ANSWER_SECTIONS = {
  decisions: mapByAddress(Decision),
  accept: listOf(Acceptance),
  hold: listOf(Hold).optional(),
  keepLive: listOf(KeepLiveItem).optional(),
  omit: listOf(Omission).optional(),
};

const EnvironmentSettings = z.strictObject({
  /** The environment's root module, relative to tfmend.yaml. */
  dir: Text.optional(),
  /** The identities, as `detect` finds them, that mean this environment. The default is the environment's name. */
  match: TextList.optional(),
  /** What the user gives `terraform init` as -backend-config. It is used only to recognise the wrong backend. */
  backendConfig: TextList.optional(),
  varFile: TextList.optional(),
  /** The Terraform workspace. */
  workspace: Text.optional(),
  /** The environment that must be upgraded and applied before this one. */
  after: Text.optional(),
  ...ANSWER_SECTIONS,
});

const EnvironmentName = z
  .string()
  .regex(/^[A-Za-z0-9][\w.-]*$/, "a name may hold letters, digits, dots, dashes and underscores");

export const Settings = z
  .strictObject({
    version: z.literal("1", { error: "this tfmend reads version 1; a later one needs a newer tfmend" }).optional(),
    /** The provider to upgrade, such as cloudflare/cloudflare. */
    provider: Text.optional(),
    /** The release of that provider to go to, such as 5.22.0. */
    target: Text.optional(),
    /** The command that runs Terraform, such as `[./tf.sh]`. */
    terraform: TextList.optional(),
    /** The paths of the user's own descriptions of resource types. */
    playbooks: TextList.optional(),
    /**
     * How to read the user's identity, such as their AWS account, which is compared with each environment's `match`.
     */
    detect: z
      .union([z.enum(["aws", "workspace"]), z.strictObject({ env: Text }), z.strictObject({ command: TextList })], {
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
    ...ANSWER_SECTIONS,
    /**
     * The key is a remote module's address, such as `module.zone`, or the folder of a shared module or Terragrunt unit.
     */
    modules: z.preprocess((section) => section ?? {}, z.record(Text, ModuleDecision)).optional(),
  })
  .superRefine(({ environments }, context) => {
    const environmentByIdentity = new Map<string, string>();
    for (const [name, { after, match, dir = "." }] of Object.entries(environments)) {
      const addIssue = (key: string, message: string): void => {
        context.addIssue({ code: "custom", path: ["environments", name, key], message });
      };
      if (after !== undefined && !Object.hasOwn(environments, after))
        addIssue("after", `there is no environment ${after}`);
      else if (waitsForItself(name, environments))
        addIssue("after", "the environments wait for each other in a circle");
      for (const identity of match ?? []) {
        // Environments in different folders may have the same identity, because the folder tells them apart. Joining
        // "./" makes `prod`, `./prod` and `prod/` the same key.
        const key = `${posix.join(dir, "./")}\n${identity}`;
        const earlierName = environmentByIdentity.get(key);
        if (earlierName !== undefined)
          addIssue("match", `${earlierName} has the same identity, so the two cannot be told apart`);
        environmentByIdentity.set(key, name);
      }
    }
  });

/** Returns whether following `after` from an environment leads back to it. */
function waitsForItself(name: string, environments: Record<string, { after?: string | undefined }>): boolean {
  let next = environments[name]?.after;
  // The steps are limited, because the chain may lead into a circle that does not include this environment.
  for (let stepsLeft = Object.keys(environments).length; next !== undefined && stepsLeft > 0; stepsLeft--) {
    if (next === name) return true;
    next = environments[next]?.after;
  }
  return false;
}

export type Settings = z.output<typeof Settings> & {
  /** The absolute path of the folder that contains the file. It is set only if an environment has a `dir`. */
  readonly folder?: string;
};
export type Decision = z.output<typeof Decision>;
export type Acceptance = z.output<typeof Acceptance>;
export type Hold = z.output<typeof Hold>;
export type KeepLiveItem = z.output<typeof KeepLiveItem>;
export type Omission = z.output<typeof Omission>;
export type ModuleDecision = z.output<typeof ModuleDecision>;

/** The answers that the user has recorded. Each field is the section of tfmend.yaml with that name. */
export interface Answers {
  readonly decisions: Readonly<Record<string, Decision>>;
  readonly accept: readonly Acceptance[];
  readonly hold: readonly Hold[];
  readonly keepLive: readonly KeepLiveItem[];
  readonly omit: readonly Omission[];
}

/**
 * Merges two sets of answers by appending their lists. If both have a decision for an address, that of `later` wins.
 */
export function joinAnswers(earlier: PartialAnswers, later: PartialAnswers = {}): Answers {
  return {
    decisions: { ...earlier.decisions, ...later.decisions },
    accept: [...(earlier.accept ?? []), ...(later.accept ?? [])],
    hold: [...(earlier.hold ?? []), ...(later.hold ?? [])],
    keepLive: [...(earlier.keepLive ?? []), ...(later.keepLive ?? [])],
    omit: [...(earlier.omit ?? []), ...(later.omit ?? [])],
  };
}

/** `Answers` in which any section may be missing. */
export type PartialAnswers = { readonly [Section in keyof Answers]?: Answers[Section] | undefined };
