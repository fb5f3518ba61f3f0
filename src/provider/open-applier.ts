import { isObject, type JsonObject, type Path } from "../base/json.js";
import { UserError } from "../base/user-error.js";
import {
  APPLY,
  type ChangeRequest,
  CONFIGURE,
  isError,
  type Outcome,
  PLAN,
  READ,
  VALIDATE,
} from "./plugin/messages.js";
import { type Binary, type Plugin, PluginCrash, startPlugin } from "./plugin/plugin.js";
import { packValues, unpackValues } from "./plugin/wire-values.js";
import { type Expected, readSchemas, type Schemas } from "./read-schemas.js";
import type { Attributes } from "./shape.js";

/** One planned create or update, as a plan's JSON gives it. */
export interface PlannedChange {
  readonly type: string;
  readonly prior: JsonObject | null;
  readonly planned: JsonObject;
  readonly unknown: readonly Path[];
  /** What the configuration gives. */
  readonly config: JsonObject;
}

export type Applied =
  | { readonly kind: "done"; readonly state: JsonObject }
  /** `words` are the provider's own, and can quote a secret. */
  | { readonly kind: "error" | "crash"; readonly words: string }
  | { readonly kind: "hang" };

/** A provider that is configured, and so makes requests: to wherever its variables point it. */
export interface Applier {
  readonly schemas: Schemas;
  apply(change: PlannedChange): Promise<Applied>;
  refresh(type: string, state: JsonObject): Promise<Applied>;
  /** Plans a state that `apply` and a refresh gave, as the plan after the real apply would. */
  planAgain(change: PlannedChange, state: JsonObject): Promise<Applied>;
  validate(type: string, config: JsonObject): Promise<string[]>;
  /** Ends the process. A later call starts a fresh one. */
  close(): void;
}

/** It takes one call at a time, and starts the provider again after a crash. Giving `known` saves reading the schemas again. */
export async function openApplier(
  binary: Binary,
  expected: Expected,
  variables: Readonly<Record<string, string>>,
  known?: Schemas,
): Promise<Applier> {
  let running: Plugin | undefined;
  let schemas = known;
  const close = (): void => {
    running?.stop();
    running = undefined;
  };
  const start = async (): Promise<{ plugin: Plugin; schemas: Schemas }> => {
    const plugin = (running = await startPlugin(binary, variables));
    try {
      schemas ??= await readSchemas(plugin, binary, expected);
      await configure(plugin, binary, schemas);
      return { plugin, schemas };
    } catch (error) {
      close();
      throw error;
    }
  };
  const started = await start();
  const attributesOf = (type: string): Attributes => started.schemas.types.get(type)?.attributes ?? {};

  const attempt = async (call: (plugin: Plugin) => Promise<Outcome>): Promise<Applied> => {
    const plugin = running ?? (await start()).plugin;
    try {
      return toApplied(await call(plugin));
    } catch (error) {
      close();
      if (error instanceof PluginCrash) return { kind: "crash", words: error.message };
      if (error instanceof UserError && error.code === "provider-hangs") return { kind: "hang" };
      throw error;
    }
  };
  const toRequest = ({ type, prior, planned, unknown, config }: PlannedChange): ChangeRequest => ({
    type,
    prior: packValues(prior, attributesOf(type)),
    planned: packValues(planned, attributesOf(type), unknown),
    config: packValues(config, attributesOf(type)),
  });

  return {
    schemas: started.schemas,
    apply: (change) => attempt((plugin) => plugin.call(APPLY, toRequest(change))),
    refresh: (type, state) =>
      attempt((plugin) => plugin.call(READ, { type, state: packValues(state, attributesOf(type)) })),
    planAgain: (change, state) =>
      attempt((plugin) => plugin.call(PLAN, toRequest({ ...change, prior: state, planned: state, unknown: [] }))),
    validate: async (type, config) => {
      const plugin = running ?? (await start()).plugin;
      const { diagnostics } = await plugin.call(VALIDATE, { type, config: packValues(config, attributesOf(type)) });
      return diagnostics.filter(isError).map(({ summary, detail }) => `${summary}: ${detail}`);
    },
    close,
  };
}

/** With every setting null, the provider takes its address and credential from its variables. */
async function configure(plugin: Plugin, binary: Binary, { settings }: Schemas): Promise<void> {
  const request = { terraformVersion: "1.0.0", config: packValues({}, settings.attributes) };
  const reply = await plugin.call(CONFIGURE, request).catch((error: unknown) => {
    if (!(error instanceof PluginCrash)) throw error;
  });
  if (reply && !reply.diagnostics.some(isError)) return;
  throw new UserError("provider-not-configurable", `${binary.path} cannot be configured for a dry run.`, {
    help: binary.help,
  });
}

function toApplied({ value, diagnostics }: Outcome): Applied {
  const error = diagnostics.find(isError);
  if (error) return { kind: "error", words: `${error.summary}: ${error.detail}` };
  const state = unpackValues(value);
  return isObject(state) ? { kind: "done", state } : { kind: "error", words: "It returned no state" };
}
