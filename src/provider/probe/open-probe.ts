import { decode } from "@msgpack/msgpack";
import { isObject, type Json, type JsonObject } from "../../base/json.js";
import { UserError } from "../../base/user-error.js";
import { providerType } from "../../state/state.js";
import { binaryName } from "../find-installed.js";
import { findLost } from "../find-lost.js";
import { type Answer, isCurrent, type Provider, type Question, refusal, refusedByTerraform } from "../provider.js";
import { Releases } from "../releases.js";
import { toTypeSchema, type TypeSchema } from "../schema.js";
import { dropUnsupported } from "../shape.js";
import { GET_SCHEMAS, isError, MOVE, type Outcome, toSchemaBlock, UPGRADE } from "./messages.js";
import { type Binary, type Plugin, PluginCrash } from "./plugin.js";
import { readDiagnostics, withoutSecrets } from "./read-diagnostics.js";
import { openSession } from "./session.js";

export interface Probe extends Provider {
  readonly types: readonly string[];
  /** As `ask`, with the upgraded attributes, which hold secrets. */
  examine(question: Question): Promise<{ answer: Answer; after?: JsonObject }>;
}

/** The provider that a binary must be. */
export interface Expected {
  readonly source: string;
  readonly name: string;
  readonly releases?: Releases;
}

/** Asks a provider binary itself. It is never configured, so it can reach nothing. */
export async function openProbe(path: string, release: string, expected: Expected): Promise<Probe> {
  const binary = { path, help: binaryHelp(expected) };
  const session = openSession(binary);
  let schemas: Map<string, TypeSchema>;
  try {
    schemas = await readSchemas(session, binary, expected);
  } catch (error) {
    session.stop();
    throw error;
  }
  const examine: Probe["examine"] = async (question) => {
    const schema = schemas.get(question.to);
    if (!schema) return { answer: refusal("type-gone") };
    const refused = refusedByTerraform(question, schema);
    return refused ? { answer: refused } : call(session, question, schema, expected);
  };
  return {
    basis: "provider",
    release,
    types: [...schemas.keys()].sort(),
    schema: (type) => schemas.get(type),
    examine,
    ask: async (question) => (await examine(question)).answer,
    close: () => {
      session.stop();
    },
  };
}

function binaryHelp({ source, releases }: Expected): string {
  const alternative = releases ? ", or use the catalog with --no-probe" : "";
  return `Give --provider the ${binaryName(source)} binary from .terraform/providers${alternative}.`;
}

async function readSchemas(
  session: Plugin,
  binary: Binary,
  { source, name }: Expected,
): Promise<Map<string, TypeSchema>> {
  const fail = (problem: string): UserError =>
    new UserError("not-a-provider", `${binary.path} ${problem}.`, { help: binary.help });
  const { resources, diagnostics } = await session.call(GET_SCHEMAS, {}).catch((error: unknown) => {
    throw error instanceof PluginCrash ? fail("failed when asked for its schemas") : error;
  });
  if (diagnostics.some(isError)) throw fail("refused to give its schemas");
  if (!Object.keys(resources).some((type) => type.startsWith(`${providerType(source)}_`)))
    throw fail(`is a provider, but not ${name}'s`);
  return new Map(
    Object.entries(resources).map(([type, { version, block }]) => [
      type,
      toTypeSchema(Number(version.toString()), toSchemaBlock(block)),
    ]),
  );
}

async function call(
  session: Plugin,
  question: Question,
  schema: TypeSchema,
  { source, releases }: Expected,
): ReturnType<Probe["examine"]> {
  const { object, to } = question;
  const attributes = isCurrent(question, schema)
    ? dropUnsupported(object.attributes, schema.attributes)
    : object.attributes;
  const request = {
    type: object.type,
    version: object.schemaVersion,
    stored: { json: Buffer.from(JSON.stringify(attributes)) },
  };
  let outcome: Outcome;
  try {
    outcome = await (to === object.type
      ? session.call(UPGRADE, request)
      : session.call(MOVE, {
          ...request,
          to,
          provider: question.source ?? `registry.terraform.io/${source}`,
          private: Buffer.from(object.private ?? "", "base64"),
        }));
  } catch (error) {
    if (!(error instanceof PluginCrash)) throw error;
    return { answer: refusal("crashed", { diagnostic: withoutSecrets(error.message, question) }) };
  }
  const errors = outcome.diagnostics.filter(isError);
  const after = errors.length ? undefined : decodeValue(outcome.value);
  if (!isObject(after))
    return { answer: readDiagnostics(errors, question, [schema, releases?.previousSchema(object.type)]) };
  return { answer: { ok: true, lost: findLost(question, after) }, after };
}

function decodeValue(value: Outcome["value"]): Json {
  if (value?.msgpack.length) return toJson(decode(value.msgpack));
  return value?.json.length ? (JSON.parse(Buffer.from(value.json).toString()) as Json) : null;
}

/** In msgpack, a dynamic value is a pair of its type's JSON and the value, and an unknown one is an extension. */
function toJson(value: unknown): Json {
  if (Array.isArray(value)) {
    const [type, inner] = value as unknown[];
    if (type instanceof Uint8Array)
      return { type: JSON.parse(Buffer.from(type).toString()) as Json, value: toJson(inner) };
    return value.map(toJson);
  }
  if (typeof value === "string" || typeof value === "number" || typeof value === "boolean") return value;
  if (!isObject(value) || Object.getPrototypeOf(value) !== Object.prototype) return null;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, toJson(item)]));
}
