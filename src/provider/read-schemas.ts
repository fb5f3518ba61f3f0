// The first call to any provider binary that tfmend starts: it reads the schemas, and checks that the binary is the
// right provider. For example, if `--provider` names the binary of `hashicorp/random`, the error is "PATH is a
// provider, but not Cloudflare's."
import { basename } from "node:path";
import { UserError } from "../base/user-error.js";
import { impliedProvider } from "../state/address.js";
import { providerType } from "../state/state.js";
import { binaryName } from "./find-installed.js";
import { GET_SCHEMAS, isError, toSchemaBlock } from "./plugin/messages.js";
import { type Plugin, PluginCrash, type ProviderBinary } from "./plugin/plugin.js";
import { Releases } from "./releases.js";
import { toTypeSchema, type TypeSchema } from "./schema.js";

/** The provider that a binary is expected to be. A `Pack`, which is all that tfmend knows of a provider, fits this. */
export interface ExpectedProvider {
  /** The provider's address, such as `cloudflare/cloudflare`. */
  readonly source: string;
  /** The provider's name in messages. */
  readonly name: string;
  /** The stored measurements (catalogs) of the provider's releases, if tfmend has any. */
  readonly releases?: Releases;
}

export interface ProviderSchemas {
  /** The schema of the `provider` block. */
  readonly settings: TypeSchema;
  /** The schema of each resource type. */
  readonly types: ReadonlyMap<string, TypeSchema>;
  dataSource(type: string): TypeSchema | undefined;
}

/** Pairs a binary's path with the help that the user gets if the binary turns out to be unusable. */
export function describeBinary(path: string, { source, releases }: ExpectedProvider): ProviderBinary {
  const alternative = releases ? ", or use the catalog with --no-probe" : "";
  return { path, help: `Give --provider the ${binaryName(source)} binary from .terraform/providers${alternative}.` };
}

/** Asks a running provider for its schemas. Throws if it returns none, or is not the expected provider. */
export async function readSchemas(
  plugin: Plugin,
  binary: ProviderBinary,
  { source, name }: ExpectedProvider,
): Promise<ProviderSchemas> {
  const notAProvider = (problem: string): UserError =>
    new UserError("not-a-provider", `${binary.path} ${problem}.`, { help: binary.help });
  const response = await plugin.call(GET_SCHEMAS, {}).catch((error: unknown) => {
    throw error instanceof PluginCrash ? notAProvider("failed when asked for its schemas") : error;
  });
  const { provider, resources, dataSources, diagnostics } = response;
  if (diagnostics.some(isError)) throw notAProvider("refused to give its schemas");
  if (!isBinaryOf(source, binary, Object.keys(resources))) throw notAProvider(`is a provider, but not ${name}'s`);

  const types = new Map<string, TypeSchema>();
  for (const [type, { version, block }] of Object.entries(resources)) {
    // `version` is an int64, which protobufjs may decode as an object and not as a number.
    types.set(type, toTypeSchema(Number(version.toString()), toSchemaBlock(block)));
  }
  // A schema version matters only for resource types, so the other schemas get version 0.
  const dataSource = (type: string): TypeSchema | undefined =>
    Object.hasOwn(dataSources, type) ? toTypeSchema(0, toSchemaBlock(dataSources[type]?.block ?? null)) : undefined;
  return { settings: toTypeSchema(0, toSchemaBlock(provider?.block ?? null)), types, dataSource };
}

/**
 * Whether a binary is the provider `source`, by its file name or by the names of its resource types. The types alone
 * cannot decide it: those of google-beta start with `google_`, and those of some providers follow no rule.
 */
function isBinaryOf(source: string, { path }: ProviderBinary, types: readonly string[]): boolean {
  const name = providerType(source);
  // The release follows the underscore: `terraform-provider-cloudflare_v5.22.0`.
  const hasExpectedFileName = basename(path).toLowerCase().split("_")[0] === binaryName(source);
  // For `google-beta`, these are `google-beta` and `google`.
  const typePrefixes = [name, name.replace(/-.*/, "")];
  return hasExpectedFileName || types.some((type) => typePrefixes.includes(impliedProvider(type)));
}
