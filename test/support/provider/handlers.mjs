import { Buffer } from "node:buffer";
import { setImmediate } from "node:timers";
import { connect, NotFound } from "./api-client.mjs";
import { apply, importById, read } from "./lifecycle.mjs";
import { misbehave } from "./misbehave.mjs";
import { plan } from "./plan.mjs";
import { Refusal } from "./refusal.mjs";
import { typesOf } from "./releases.mjs";
import { optional, toBlock } from "./schema.mjs";
import { move, upgrade } from "./upgrade.mjs";
import { pack, unpack } from "./values.mjs";

const PROVIDER = { api_token: optional("string", { sensitive: true }) };
const GONE = { severity: 2, summary: "Resource not found", detail: "The resource will be removed from state." };

/** The protocol's calls, by name. */
export function createHandlers(options) {
  const types = typesOf(options.version);
  let call;

  const withType = (handle) => (request) => {
    const type = types[request.typeName];
    if (!type) {
      const detail = `No resource type named "${request.typeName}" was found in the provider.`;
      throw new Refusal("Resource Type Not Found", detail);
    }
    return handle(type, request);
  };
  const converting = (convert) =>
    withType(async (type, request) => {
      const text = Buffer.from(request.raw.json).toString();
      return { state: pack(type.schema, await misbehave(options, text, (stored) => convert(type, stored, request))) };
    });

  return {
    GetProviderSchema: () => ({
      provider: { block: toBlock(PROVIDER) },
      resourceSchemas: Object.fromEntries(
        Object.entries(types).map(([name, type]) => [name, { version: type.version, block: toBlock(type.schema) }]),
      ),
      capabilities: { schemaOptional: true, moveResourceState: true },
    }),
    ValidateProviderConfig: () => ({}),
    ValidateResourceConfig: () => ({}),
    ConfigureProvider({ config }) {
      const token = unpack(PROVIDER, config).api_token ?? process.env.CLOUDFLARE_API_TOKEN;
      call = connect(process.env.CLOUDFLARE_BASE_URL, token);
      return {};
    },
    UpgradeResourceState: converting((type, stored, { version }) => upgrade(type, stored, version)),
    MoveResourceState: converting(move),
    ReadResource: withType(async (type, { state }) => {
      try {
        return { state: pack(type.schema, await read(type, call, unpack(type.schema, state))) };
      } catch (error) {
        if (!(error instanceof NotFound)) throw error;
        return { state: pack(type.schema, null), diagnostics: [GONE] };
      }
    }),
    PlanResourceChange: withType(({ schema }, request) => {
      const [prior, proposed, config] = [request.prior, request.proposed, request.config].map((v) => unpack(schema, v));
      const { planned, replaced } = plan(schema, { prior, proposed, config });
      const requiresReplace = replaced.map((attributeName) => ({ steps: [{ attributeName }] }));
      return { state: pack(schema, planned), requiresReplace };
    }),
    ApplyResourceChange: withType(async (type, { prior, planned }) => {
      const [old, wanted] = [unpack(type.schema, prior), unpack(type.schema, planned)];
      const unsentOf = (values) => options.unsent && { [options.unsent]: values[options.unsent] };
      const applied = await apply(type, call, old, wanted && { ...wanted, ...unsentOf(old) });
      const state = applied && { ...applied, ...unsentOf(wanted) };
      return { state: pack(type.schema, state && (await misbehave(options, JSON.stringify(state), () => state))) };
    }),
    ImportResourceState: withType(async (type, { typeName, id }) => ({
      imported: [{ typeName, state: pack(type.schema, await importById(type, call, id)) }],
    })),
    StopProvider: () => ({}),
    Shutdown() {
      setImmediate(() => process.exit(0));
      return {};
    },
  };
}
