import { isObject } from "../base/json.js";
import { findEmptied, findLost } from "./find-lost.js";
import { isError, MOVE, type Outcome, UPGRADE, VALIDATE } from "./plugin/messages.js";
import { type Plugin, PluginCrash, Unimplemented } from "./plugin/plugin.js";
import { readDiagnostics, withoutSecrets } from "./plugin/read-diagnostics.js";
import { openSession } from "./plugin/session.js";
import { decodeValue, packValues } from "./plugin/wire-values.js";
import { type Examine, isCurrent, type Provider, type Question, refusal, refusedByTerraform } from "./provider.js";
import { describeBinary, type Expected, readSchemas, type Schemas } from "./read-schemas.js";
import type { TypeSchema } from "./schema.js";
import { dropUnsupported } from "./shape.js";

export interface Probe extends Provider {
  readonly types: readonly string[];
  readonly examine: Examine;
}

/** Asks a provider binary itself. It is never configured, so it can reach nothing. */
export async function openProbe(path: string, release: string, expected: Expected): Promise<Probe> {
  const binary = describeBinary(path, expected);
  const session = openSession(binary);
  let all: Schemas;
  try {
    all = await readSchemas(session, binary, expected);
  } catch (error) {
    session.stop();
    throw error;
  }
  const { types: schemas } = all;
  const examine: Examine = async (question) => {
    const schema = schemas.get(question.to);
    if (!schema) return { answer: refusal("type-gone") };
    const refused = refusedByTerraform(question, schema);
    return refused ? { answer: refused } : call(session, question, schema, expected);
  };
  return {
    basis: "provider",
    release,
    binary: path,
    types: [...schemas.keys()].sort(),
    schema: (type) => schemas.get(type),
    dataSource: (type) => all.dataSource(type),
    settings: all.settings,
    examine,
    ask: async (question) => (await examine(question)).answer,
    validate: async (type, configuration) => {
      const config = packValues(configuration, schemas.get(type)?.attributes ?? {});
      const { diagnostics } = await session.call(VALIDATE, { type, config });
      return diagnostics.filter(isError).map(({ summary, detail }) => `${summary}: ${detail}`);
    },
    close: () => {
      session.stop();
    },
  };
}

async function call(
  session: Plugin,
  question: Question,
  schema: TypeSchema,
  { source, releases }: Expected,
): ReturnType<Examine> {
  const { object, to } = question;
  const attributes = isCurrent(question, schema)
    ? dropUnsupported(object.attributes, schema.attributes)
    : object.attributes;
  const request = {
    type: object.type,
    version: object.schemaVersion,
    stored: object.flat ? { flatmap: object.flat } : { json: Buffer.from(JSON.stringify(attributes)) },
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
    if (error instanceof Unimplemented && to !== object.type) return { answer: refusal("no-mover") };
    if (!(error instanceof PluginCrash)) throw error;
    return { answer: refusal("crashed", { diagnostic: withoutSecrets(error.message, question) }) };
  }
  const errors = outcome.diagnostics.filter(isError);
  const after = errors.length ? undefined : decodeValue(outcome.value);
  if (!isObject(after))
    return { answer: readDiagnostics(errors, question, [schema, releases?.previousSchema(object.type)]) };
  return {
    answer: { ok: true, lost: findLost(question, after), emptied: findEmptied(object.attributes, after) },
    after,
  };
}
