// Runs a provider binary for the dry run, in which `verify` has the real provider apply a Terraform plan against a
// local server. This file makes the calls that Terraform would make: configure, apply, refresh and plan. For example,
// `apply` for an update of a DNS record makes the provider send `PUT /zones/ZONE/dns_records/ID`.
//
// The provider sends real HTTP requests, so the caller must pass environment variables that point it at the local
// server.
import { isObject, type JsonObject, type Path } from "../base/json.js";
import { UserError } from "../base/user-error.js";
import {
  APPLY,
  type ChangeRequest,
  CONFIGURE,
  describeDiagnostic,
  isError,
  PLAN,
  READ,
  type StateResponse,
  VALIDATE,
} from "./plugin/messages.js";
import { type Plugin, PluginCrash, type ProviderBinary, startPlugin } from "./plugin/plugin.js";
import { decodeAsPlanJson, encodeValues } from "./plugin/wire-values.js";
import { type ExpectedProvider, type ProviderSchemas, readSchemas } from "./read-schemas.js";
import type { AttributeShapes } from "./shape.js";

/** One planned create or update, with its values in the form of a Terraform plan's JSON. */
export interface PlannedChange {
  readonly type: string;
  /** The attributes before the change, or null for a create. */
  readonly prior: JsonObject | null;
  readonly planned: JsonObject;
  /** The paths of the planned values that are "known after apply". */
  readonly unknown: readonly Path[];
  /** The arguments that the configuration sets. */
  readonly config: JsonObject;
}

export interface FailedProviderCall {
  readonly kind: "error" | "crash";
  /** The provider's error message. It is not masked, and can quote a secret. */
  readonly message: string;
}

/**
 * How an apply, a refresh or a plan of one resource instance ended. `state` has the attributes that the provider
 * returned, and `hang` means that the provider did not answer in time.
 */
export type ProviderCallResult =
  { readonly kind: "done"; readonly state: JsonObject } | FailedProviderCall | { readonly kind: "hang" };

/** A provider that is configured, and so sends requests to the address in its environment variables. */
export interface ConfiguredProvider {
  readonly schemas: ProviderSchemas;
  apply(change: PlannedChange): Promise<ProviderCallResult>;
  /** Reads the live object, as Terraform's refresh does. `state` has the instance's present attributes. */
  refresh(type: string, state: JsonObject): Promise<ProviderCallResult>;
  /** Plans the instance from this state, and proposes to the provider that nothing changes. */
  plan(change: PlannedChange, state: JsonObject): Promise<ProviderCallResult>;
  /**
   * Plans the instance as the first plan after the real apply would. It takes the states from `apply` and `refresh`.
   */
  planAgain(change: PlannedChange, applied: JsonObject, refreshed: JsonObject): Promise<ProviderCallResult>;
  /** Returns the provider's errors for a resource block with these arguments. */
  validate(type: string, config: JsonObject): Promise<string[]>;
  /** Ends the provider's process. A later call starts a new one. */
  close(): void;
}

/**
 * Starts a provider with the environment variables in `variables`, and configures it. If it crashes in an apply, a
 * refresh or a plan, the next call starts it again. The caller must make one call at a time. If `knownSchemas` is
 * given, the schemas are not read again.
 */
export async function openConfiguredProvider(
  binary: ProviderBinary,
  expected: ExpectedProvider,
  variables: Readonly<Record<string, string>>,
  knownSchemas?: ProviderSchemas,
): Promise<ConfiguredProvider> {
  let runningPlugin: Plugin | undefined;
  let schemas = knownSchemas;
  const close = (): void => {
    runningPlugin?.stop();
    runningPlugin = undefined;
  };
  const start = async (): Promise<{ plugin: Plugin; schemas: ProviderSchemas }> => {
    const plugin = await startPlugin(binary, variables);
    runningPlugin = plugin;
    try {
      schemas ??= await readSchemas(plugin, binary, expected);
      await configure(plugin, binary, schemas);
      return { plugin, schemas };
    } catch (error) {
      close();
      throw error;
    }
  };
  const firstStart = await start();
  const attributesOf = (type: string): AttributeShapes => firstStart.schemas.types.get(type)?.attributes ?? {};

  /** Makes one call, and reports a crash or a timeout as its result. */
  const callForResult = async (call: (plugin: Plugin) => Promise<StateResponse>): Promise<ProviderCallResult> => {
    const plugin = runningPlugin ?? (await start()).plugin;
    try {
      return toCallResult(await call(plugin));
    } catch (error) {
      close();
      if (error instanceof PluginCrash) return { kind: "crash", message: error.message };
      if (error instanceof UserError && error.code === "provider-hangs") return { kind: "hang" };
      throw error;
    }
  };
  const toRequest = ({ type, prior, planned, unknown, config }: PlannedChange): ChangeRequest => ({
    type,
    prior: encodeValues(prior, attributesOf(type)),
    planned: encodeValues(planned, attributesOf(type), unknown),
    config: encodeValues(config, attributesOf(type)),
  });

  return {
    schemas: firstStart.schemas,
    apply: (change) => callForResult((plugin) => plugin.call(APPLY, toRequest(change))),
    refresh: (type, state) =>
      callForResult((plugin) => plugin.call(READ, { type, state: encodeValues(state, attributesOf(type)) })),
    plan: (change, state) =>
      callForResult((plugin) => plugin.call(PLAN, toRequest({ ...change, prior: state, planned: state, unknown: [] }))),
    planAgain: (change, applied, refreshed) =>
      callForResult(async (plugin) => {
        const planned = proposedValues(change.config, refreshed);
        const request = toRequest({ ...change, prior: applied, planned, unknown: [] });
        // The refresh is repeated, so that its result reaches the plan exactly as the provider encoded it. Decoding and
        // encoding it changes a null in a dynamic attribute enough to hide a crash.
        const reread = await plugin.call(READ, { type: change.type, state: request.prior });
        if (!reread.value || reread.diagnostics.some(isError)) return reread;
        return plugin.call(PLAN, { ...request, prior: reread.value });
      }),
    validate: async (type, config) => {
      const plugin = runningPlugin ?? (await start()).plugin;
      const { diagnostics } = await plugin.call(VALIDATE, { type, config: encodeValues(config, attributesOf(type)) });
      return diagnostics.filter(isError).map(describeDiagnostic);
    },
    close,
  };
}

/**
 * Returns the values that Terraform would propose to the provider. They are the state's, except that a configured
 * argument which the refresh has lost is proposed again. Provider 5.22.0 crashes on that for a zone setting's `value`.
 */
function proposedValues(config: JsonObject, state: JsonObject): JsonObject {
  const lostArguments = Object.entries(config).filter(([name, value]) => value !== null && state[name] === null);
  return { ...state, ...Object.fromEntries(lostArguments) };
}

/**
 * Sends an empty `provider` block, so that the provider takes the API's address and its credential from its
 * environment.
 */
async function configure(plugin: Plugin, binary: ProviderBinary, { settings }: ProviderSchemas): Promise<void> {
  const request = { terraformVersion: "1.0.0", config: encodeValues({}, settings.attributes) };
  // A crash leaves `response` undefined, and is reported like an error of the provider.
  const response = await plugin.call(CONFIGURE, request).catch((error: unknown) => {
    if (!(error instanceof PluginCrash)) throw error;
  });
  if (response && !response.diagnostics.some(isError)) return;
  throw new UserError("provider-not-configurable", `${binary.path} cannot be configured for a dry run.`, {
    help: binary.help,
  });
}

function toCallResult({ value, diagnostics }: StateResponse): ProviderCallResult {
  const error = diagnostics.find(isError);
  if (error) return { kind: "error", message: describeDiagnostic(error) };
  const state = decodeAsPlanJson(value);
  return isObject(state) ? { kind: "done", state } : { kind: "error", message: "It returned no state" };
}
