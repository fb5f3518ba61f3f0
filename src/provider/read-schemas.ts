import { basename } from "node:path";
import { UserError } from "../base/user-error.js";
import { impliedProvider } from "../state/address.js";
import { providerType } from "../state/state.js";
import { binaryName } from "./find-installed.js";
import { GET_SCHEMAS, isError, toSchemaBlock } from "./plugin/messages.js";
import { type Binary, type Plugin, PluginCrash } from "./plugin/plugin.js";
import { Releases } from "./releases.js";
import { toTypeSchema, type TypeSchema } from "./schema.js";

/** The provider that a binary must be. */
export interface Expected {
  readonly source: string;
  readonly name: string;
  readonly releases?: Releases;
}

export interface Schemas {
  /** Of the provider's own settings. */
  readonly settings: TypeSchema;
  readonly types: ReadonlyMap<string, TypeSchema>;
  dataSource(type: string): TypeSchema | undefined;
}

export function describeBinary(path: string, { source, releases }: Expected): Binary {
  const alternative = releases ? ", or use the catalog with --no-probe" : "";
  return { path, help: `Give --provider the ${binaryName(source)} binary from .terraform/providers${alternative}.` };
}

export async function readSchemas(plugin: Plugin, binary: Binary, { source, name }: Expected): Promise<Schemas> {
  const fail = (problem: string): UserError =>
    new UserError("not-a-provider", `${binary.path} ${problem}.`, { help: binary.help });
  const { provider, resources, dataSources, diagnostics } = await plugin
    .call(GET_SCHEMAS, {})
    .catch((error: unknown) => {
      throw error instanceof PluginCrash ? fail("failed when asked for its schemas") : error;
    });
  if (diagnostics.some(isError)) throw fail("refused to give its schemas");
  if (!isBinaryOf(source, binary, Object.keys(resources))) throw fail(`is a provider, but not ${name}'s`);
  const types = Object.entries(resources).map(
    ([type, { version, block }]) => [type, toTypeSchema(Number(version.toString()), toSchemaBlock(block))] as const,
  );
  const dataSource = (type: string): TypeSchema | undefined =>
    Object.hasOwn(dataSources, type) ? toTypeSchema(0, toSchemaBlock(dataSources[type]?.block ?? null)) : undefined;
  return { settings: toTypeSchema(0, toSchemaBlock(provider?.block ?? null)), types: new Map(types), dataSource };
}

/** Not every provider's types start with its name: those of google-beta start with google_, and others follow no rule. */
function isBinaryOf(source: string, { path }: Binary, types: readonly string[]): boolean {
  const name = providerType(source);
  const isNamedForIt = basename(path).toLowerCase().split("_")[0] === binaryName(source);
  const prefixes = [name, name.replace(/-.*/, "")];
  return isNamedForIt || types.some((type) => prefixes.includes(impliedProvider(type)));
}
