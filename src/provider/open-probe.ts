// The probe finds out what a provider release does with a state entry by asking the release's binary, with the calls
// that Terraform would make. For example, `tfmend analyse` has 5.22.0 move a stored `cloudflare_record` to
// `cloudflare_dns_record`, and gets either the new attributes or a refusal with the provider's error.
//
// The provider is never configured and gets no credentials, so it cannot reach its API.
import { isObject } from "../base/json.js";
import { findEmptiedAttributes, findLostWatchedValues } from "./find-lost-values.js";
import { describeDiagnostic, isError, MOVE, type StateResponse, UPGRADE, VALIDATE } from "./plugin/messages.js";
import { type Plugin, PluginCrash, UnimplementedCall } from "./plugin/plugin.js";
import { refusalFromErrors, withoutSecrets } from "./plugin/read-diagnostics.js";
import { openRestartingPlugin } from "./plugin/restarting-plugin.js";
import { decodeAsStateJson, encodeValues } from "./plugin/wire-values.js";
import {
  isAtCurrentVersion,
  type Provider,
  refusal,
  refusedByTerraform,
  type StateUpgradeRequest,
  type StateUpgradeWithAttributes,
} from "./provider.js";
import { describeBinary, type ExpectedProvider, type ProviderSchemas, readSchemas } from "./read-schemas.js";
import type { TypeSchema } from "./schema.js";
import { dropUnsupported } from "./shape.js";

export interface Probe extends Provider {
  /** The names of the release's resource types, sorted. */
  readonly types: readonly string[];
  readonly tryUpgradeWithAttributes: (request: StateUpgradeRequest) => Promise<StateUpgradeWithAttributes>;
}

/** Starts the provider binary at `path` and reads its schemas. The caller must `close` the probe. */
export async function openProbe(path: string, release: string, expected: ExpectedProvider): Promise<Probe> {
  const binary = describeBinary(path, expected);
  const plugin = openRestartingPlugin(binary);
  let schemas: ProviderSchemas;
  try {
    schemas = await readSchemas(plugin, binary, expected);
  } catch (error) {
    plugin.stop();
    throw error;
  }
  const upgrade = async (request: StateUpgradeRequest): Promise<StateUpgradeWithAttributes> => {
    // `to` is the type that the entry is to have.
    const schema = schemas.types.get(request.to);
    if (!schema) return { answer: refusal("type-gone") };
    const terraformRefusal = refusedByTerraform(request, schema);
    if (terraformRefusal) return { answer: terraformRefusal };
    return upgradeWithPlugin(plugin, request, schema, expected);
  };
  return {
    basis: "provider",
    release,
    binary: path,
    types: [...schemas.types.keys()].sort(),
    schema: (type) => schemas.types.get(type),
    dataSource: (type) => schemas.dataSource(type),
    settings: schemas.settings,
    tryUpgradeWithAttributes: upgrade,
    tryUpgrade: async (request) => (await upgrade(request)).answer,
    validate: async (type, configuration) => {
      const config = encodeValues(configuration, schemas.types.get(type)?.attributes ?? {});
      const { diagnostics } = await plugin.call(VALIDATE, { type, config });
      return diagnostics.filter(isError).map(describeDiagnostic);
    },
    close: () => {
      plugin.stop();
    },
  };
}

/** Has the provider upgrade or move one entry. A crash or an error of the provider becomes a refusal. */
async function upgradeWithPlugin(
  plugin: Plugin,
  request: StateUpgradeRequest,
  schema: TypeSchema,
  { source, releases }: ExpectedProvider,
): Promise<StateUpgradeWithAttributes> {
  const { object, to } = request;
  let response: StateResponse;
  try {
    response = await callUpgradeOrMove(plugin, request, schema, source);
  } catch (error) {
    // A provider without the call MoveResourceState cannot give any entry another type.
    if (error instanceof UnimplementedCall && to !== object.type) return { answer: refusal("no-mover") };
    if (!(error instanceof PluginCrash)) throw error;
    return { answer: refusal("crashed", { diagnostic: withoutSecrets(error.message, request) }) };
  }

  const errors = response.diagnostics.filter(isError);
  const after = errors.length ? undefined : decodeAsStateJson(response.value);
  // The provider may have decoded the entry with either the new or the old schema, so both can explain its error.
  if (!isObject(after))
    return { answer: refusalFromErrors(errors, request, [schema, releases?.oldSchemaOf(object.type)]) };
  return {
    answer: {
      ok: true,
      lost: findLostWatchedValues(request, after),
      emptied: findEmptiedAttributes(object.attributes, after),
    },
    after,
  };
}

/** Calls UpgradeResourceState if the entry keeps its type, and MoveResourceState if it gets another. */
function callUpgradeOrMove(
  plugin: Plugin,
  request: StateUpgradeRequest,
  schema: TypeSchema,
  defaultSource: string,
): Promise<StateResponse> {
  const { object, to } = request;
  // If the schema versions are equal, Terraform drops the attributes that the schema lacks before it makes the call.
  const attributes = isAtCurrentVersion(request, schema)
    ? dropUnsupported(object.attributes, schema.attributes)
    : object.attributes;
  const upgradeMessage = {
    type: object.type,
    version: object.schemaVersion,
    // Terraform 0.11 and older stored attributes as a flat map of strings, and not as JSON.
    stored: object.flat ? { flatmap: object.flat } : { json: Buffer.from(JSON.stringify(attributes)) },
  };
  if (to === object.type) return plugin.call(UPGRADE, upgradeMessage);
  return plugin.call(MOVE, {
    ...upgradeMessage,
    to,
    provider: request.source ?? `registry.terraform.io/${defaultSource}`,
    private: Buffer.from(object.private ?? "", "base64"),
  });
}
