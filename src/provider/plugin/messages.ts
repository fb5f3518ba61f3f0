import protobuf from "protobufjs";
import type { Json } from "../../base/json.js";
import type { SchemaBlock } from "../schema.js";

export const PROTOCOLS = [5, 6] as const;
export type Protocol = (typeof PROTOCOLS)[number];

/**
 * The fields that the probe uses, and no others. Decoding skips the rest. The two protocols differ in one of them:
 * only 6 has nested attributes, and 5 uses that number for something else.
 */
const definitions = (protocol: Protocol): string => `
  syntax = "proto3";
  message Empty {}
  message Value { bytes msgpack = 1; bytes json = 2; }
  message Stored { bytes json = 1; map<string, string> flatmap = 2; }
  message Diagnostic { int32 severity = 1; string summary = 2; string detail = 3; }
  message Upgrade { string type = 1; int64 version = 2; Stored stored = 3; }
  message Move { string provider = 1; string type = 2; int64 version = 3; Stored stored = 4; string to = 5; bytes private = 6; }
  message Outcome { Value value = 1; repeated Diagnostic diagnostics = 2; }
  message Attribute { string name = 1; bytes type = 2; bool required = 4; bool optional = 5; bool computed = 6; bool sensitive = 7; ${protocol === 6 ? "Nested nested = 10;" : ""} }
  message Nested { repeated Attribute attributes = 1; int32 nesting = 3; }
  message InnerBlock { string name = 1; Block block = 2; int32 nesting = 3; }
  message Block { repeated Attribute attributes = 2; repeated InnerBlock blocks = 3; }
  message Schema { int64 version = 1; Block block = 2; }
  message Schemas { Schema provider = 1; map<string, Schema> resources = 2; map<string, Schema> dataSources = 3; repeated Diagnostic diagnostics = 4; }
  message Configure { string terraformVersion = 1; Value config = 2; }
  message Configured { repeated Diagnostic diagnostics = 1; }
  message Validate { string type = 1; Value config = 2; }
  message Read { string type = 1; Value state = 2; }
  message Change { string type = 1; Value prior = 2; Value planned = 3; Value config = 4; }
  message Applied { Value value = 1; repeated Diagnostic diagnostics = 3; }
  message Planned { Value value = 1; repeated Diagnostic diagnostics = 4; }
`;
const roots = new Map<Protocol, protobuf.Root>();

export interface Diagnostic {
  severity: number;
  summary: string;
  detail: string;
}

export interface Outcome {
  value: { msgpack: Uint8Array; json: Uint8Array } | null;
  diagnostics: Diagnostic[];
}

interface Attribute {
  name: string;
  type: Uint8Array;
  required: boolean;
  optional: boolean;
  computed: boolean;
  sensitive: boolean;
  nested?: { attributes: Attribute[]; nesting: number } | null;
}

interface Block {
  attributes: Attribute[];
  blocks?: { name: string; block: Block | null; nesting: number }[];
}

interface Schemas {
  provider: { block: Block | null } | null;
  resources: Record<string, { version: number | { toString(): string }; block: Block | null }>;
  dataSources: Record<string, { block: Block | null }>;
  diagnostics: Diagnostic[];
}

interface Upgrade {
  type: string;
  version: number;
  stored: { json: Uint8Array } | { flatmap: Readonly<Record<string, string>> };
}

export interface Packed {
  msgpack: Uint8Array;
}

export interface ChangeRequest {
  type: string;
  prior: Packed;
  planned: Packed;
  config: Packed;
}

export interface Call<Request, Response> {
  path: string;
  encode: (request: Request) => Buffer;
  decode: (bytes: Buffer) => Response;
}

/** One call, as each protocol spells it. */
export type Method<Request, Response> = (protocol: Protocol) => Call<Request, Response>;

const NAMES_IN_5: Readonly<Record<string, string>> = {
  GetProviderSchema: "GetSchema",
  ConfigureProvider: "Configure",
  ValidateResourceConfig: "ValidateResourceTypeConfig",
};

function method<Request extends object, Response>(
  name: string,
  request: string,
  response: string,
): Method<Request, Response> {
  const callIn = (protocol: Protocol): Call<Request, Response> => {
    const root = roots.get(protocol) ?? protobuf.parse(definitions(protocol)).root;
    roots.set(protocol, root);
    const [requestType, responseType] = [root.lookupType(request), root.lookupType(response)];
    return {
      path: `/tfplugin${protocol}.Provider/${protocol === 5 ? (NAMES_IN_5[name] ?? name) : name}`,
      encode: (message) => Buffer.from(requestType.encode(message).finish()),
      decode: (bytes) => responseType.decode(bytes) as Response,
    };
  };
  const calls: Partial<Record<Protocol, Call<Request, Response>>> = {};
  return (protocol) => (calls[protocol] ??= callIn(protocol));
}

export const GET_SCHEMAS = method<object, Schemas>("GetProviderSchema", "Empty", "Schemas");
export const UPGRADE = method<Upgrade, Outcome>("UpgradeResourceState", "Upgrade", "Outcome");
export const MOVE = method<Upgrade & { provider: string; to: string; private: Uint8Array }, Outcome>(
  "MoveResourceState",
  "Move",
  "Outcome",
);

export const CONFIGURE = method<{ terraformVersion: string; config: Packed }, { diagnostics: Diagnostic[] }>(
  "ConfigureProvider",
  "Configure",
  "Configured",
);
export const VALIDATE = method<{ type: string; config: Packed }, { diagnostics: Diagnostic[] }>(
  "ValidateResourceConfig",
  "Validate",
  "Configured",
);
export const READ = method<{ type: string; state: Packed }, Outcome>("ReadResource", "Read", "Outcome");
export const PLAN = method<ChangeRequest, Outcome>("PlanResourceChange", "Change", "Planned");
export const APPLY = method<ChangeRequest, Outcome>("ApplyResourceChange", "Change", "Applied");

export function isError({ severity }: Diagnostic): boolean {
  return severity === 1;
}

const NESTING = ["single", "single", "list", "set", "map"];

export function toSchemaBlock(block: Block | null): SchemaBlock {
  const mode = (nesting: number): string => NESTING[nesting] ?? "single";
  const attributes = (block?.attributes ?? []).map(
    ({ name, type, required, optional, computed, sensitive, nested }) => {
      const shape = nested
        ? { nested_type: { ...toSchemaBlock(nested), nesting_mode: mode(nested.nesting) } }
        : { type: JSON.parse(Buffer.from(type).toString()) as Json };
      return [name, { required, optional, computed, sensitive, ...shape }] as const;
    },
  );
  const blocks = (block?.blocks ?? []).map(
    (inner) => [inner.name, { block: toSchemaBlock(inner.block), nesting_mode: mode(inner.nesting) }] as const,
  );
  return { attributes: Object.fromEntries(attributes), block_types: Object.fromEntries(blocks) };
}
