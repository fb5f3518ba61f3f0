// The parts of Terraform's plugin protocol, versions 5 and 6, that tfmend uses to talk to a provider binary over gRPC.
// Each exported method can be passed to a running provider. For example,
// `plugin.call(UPGRADE, { type, version, stored })` calls `/tfplugin6.Provider/UpgradeResourceState`, and returns the
// upgraded attributes of a state entry.
import protobuf from "protobufjs";
import type { Json } from "../../base/json.js";
import type { SchemaAttribute, SchemaBlock } from "../schema.js";

export const PROTOCOLS = [5, 6] as const;
export type Protocol = (typeof PROTOCOLS)[number];

/**
 * Returns the protobuf definitions of the fields that tfmend uses. Decoding skips all other fields. Only the field
 * numbers must match Terraform's, so the names are shorter. The two protocols differ in field 10 of `Attribute`: it
 * holds nested attributes in protocol 6, and something else in protocol 5.
 */
const protobufDefinitions = (protocol: Protocol): string => `
  syntax = "proto3";
  message Empty {}
  message Value { bytes msgpack = 1; bytes json = 2; }
  message Stored { bytes json = 1; map<string, string> flatmap = 2; }
  message Diagnostic { int32 severity = 1; string summary = 2; string detail = 3; }
  message Upgrade { string type = 1; int64 version = 2; Stored stored = 3; }
  message Move { string provider = 1; string type = 2; int64 version = 3; Stored stored = 4; string to = 5; bytes private = 6; }
  message StateResponse { Value value = 1; repeated Diagnostic diagnostics = 2; }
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
const parsedDefinitions = new Map<Protocol, protobuf.Root>();

/** An error or a warning of the provider. */
export interface Diagnostic {
  severity: number;
  summary: string;
  detail: string;
}

/** The response to an upgrade, a move, a refresh, a plan or an apply. `value` holds the instance's new attributes. */
export interface StateResponse {
  value: { msgpack: Uint8Array; json: Uint8Array } | null;
  diagnostics: Diagnostic[];
}

interface Attribute {
  name: string;
  /** The bytes of the type's JSON, such as `["set","string"]`. It is not used if the attribute has `nested`. */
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

interface SchemasResponse {
  provider: { block: Block | null } | null;
  /** `version` is an int64, which protobufjs may decode as an object and not as a number. */
  resources: Record<string, { version: number | { toString(): string }; block: Block | null }>;
  dataSources: Record<string, { block: Block | null }>;
  diagnostics: Diagnostic[];
}

interface UpgradeRequest {
  type: string;
  version: number;
  /** The entry's attributes. `flatmap` is the form in which Terraform 0.11 and older stored them. */
  stored: { json: Uint8Array } | { flatmap: Readonly<Record<string, string>> };
}

/** The attributes of one instance, as `encodeValues` writes them. */
export interface EncodedValues {
  msgpack: Uint8Array;
}

/** The request to plan or apply one instance: its state (`prior`), its planned values, and its block's arguments. */
export interface ChangeRequest {
  type: string;
  prior: EncodedValues;
  planned: EncodedValues;
  config: EncodedValues;
}

/** What the gRPC client needs to make one call. */
export interface GrpcCall<Request, Response> {
  path: string;
  encode: (request: Request) => Buffer;
  decode: (bytes: Buffer) => Response;
}

/** One method of a provider. Its gRPC path and its messages depend on the protocol that the provider speaks. */
export type Method<Request, Response> = (protocol: Protocol) => GrpcCall<Request, Response>;

/** Protocol 5's name for each method that protocol 6 renamed. */
const NAMES_IN_PROTOCOL_5: Readonly<Record<string, string>> = {
  GetProviderSchema: "GetSchema",
  ConfigureProvider: "Configure",
  ValidateResourceConfig: "ValidateResourceTypeConfig",
};

/**
 * Defines a method by its name in protocol 6 and the names of its two messages. The definitions are parsed on first
 * use.
 */
function defineMethod<Request extends object, Response>(
  name: string,
  requestMessage: string,
  responseMessage: string,
): Method<Request, Response> {
  const buildCall = (protocol: Protocol): GrpcCall<Request, Response> => {
    const root = parsedDefinitions.get(protocol) ?? protobuf.parse(protobufDefinitions(protocol)).root;
    parsedDefinitions.set(protocol, root);
    const requestType = root.lookupType(requestMessage);
    const responseType = root.lookupType(responseMessage);
    const nameInProtocol = protocol === 5 ? (NAMES_IN_PROTOCOL_5[name] ?? name) : name;
    return {
      path: `/tfplugin${protocol}.Provider/${nameInProtocol}`,
      encode: (message) => Buffer.from(requestType.encode(message).finish()),
      decode: (bytes) => responseType.decode(bytes) as Response,
    };
  };
  const calls: Partial<Record<Protocol, GrpcCall<Request, Response>>> = {};
  return (protocol) => (calls[protocol] ??= buildCall(protocol));
}

export const GET_SCHEMAS = defineMethod<object, SchemasResponse>("GetProviderSchema", "Empty", "Schemas");
export const UPGRADE = defineMethod<UpgradeRequest, StateResponse>("UpgradeResourceState", "Upgrade", "StateResponse");
export const MOVE = defineMethod<UpgradeRequest & { provider: string; to: string; private: Uint8Array }, StateResponse>(
  "MoveResourceState",
  "Move",
  "StateResponse",
);

export const CONFIGURE = defineMethod<
  { terraformVersion: string; config: EncodedValues },
  { diagnostics: Diagnostic[] }
>("ConfigureProvider", "Configure", "Configured");
export const VALIDATE = defineMethod<{ type: string; config: EncodedValues }, { diagnostics: Diagnostic[] }>(
  "ValidateResourceConfig",
  "Validate",
  "Configured",
);
export const READ = defineMethod<{ type: string; state: EncodedValues }, StateResponse>(
  "ReadResource",
  "Read",
  "StateResponse",
);
export const PLAN = defineMethod<ChangeRequest, StateResponse>("PlanResourceChange", "Change", "Planned");
export const APPLY = defineMethod<ChangeRequest, StateResponse>("ApplyResourceChange", "Change", "Applied");

const ERROR_SEVERITY = 1;

export function isError({ severity }: Diagnostic): boolean {
  return severity === ERROR_SEVERITY;
}

export function describeDiagnostic({ summary, detail }: Diagnostic): string {
  return `${summary}: ${detail}`;
}

/**
 * The names of the protocol's nesting modes, by number. 0 means "invalid", and counts as "single", as does any number
 * that is not listed.
 */
const NESTING_MODES = ["single", "single", "list", "set", "map"];

function nestingMode(nesting: number): string {
  return NESTING_MODES[nesting] ?? "single";
}

/** Converts a block from the protocol's form to the form that `terraform providers schema -json` prints. */
export function toSchemaBlock(block: Block | null): SchemaBlock {
  const attributes = (block?.attributes ?? []).map(
    (attribute) => [attribute.name, toSchemaAttribute(attribute)] as const,
  );
  const blocks = (block?.blocks ?? []).map(
    (nested) =>
      [nested.name, { block: toSchemaBlock(nested.block), nesting_mode: nestingMode(nested.nesting) }] as const,
  );
  return { attributes: Object.fromEntries(attributes), block_types: Object.fromEntries(blocks) };
}

function toSchemaAttribute({ type, required, optional, computed, sensitive, nested }: Attribute): SchemaAttribute {
  const traits = { required, optional, computed, sensitive };
  if (!nested) return { ...traits, type: JSON.parse(Buffer.from(type).toString()) as Json };
  return { ...traits, nested_type: { ...toSchemaBlock(nested), nesting_mode: nestingMode(nested.nesting) } };
}
