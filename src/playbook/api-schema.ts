import * as z from "zod";
import { Condition, LogicName, Pattern, Sentence } from "./schema-parts.js";

const ApiPath = z
  .string()
  .regex(/^\/[\w/{}.-]*$/, "expected a path such as /zones/{zone_id}/dns_records")
  .describe("Braces name parts of the import ID. {scope} is accounts/ID or zones/ID.");

const Key = z.union([z.array(Pattern).min(1), z.strictObject({ when: Condition, fields: z.array(Pattern).min(1) })]);

const Search = z.strictObject({
  path: ApiPath.optional().describe("The collection. Without it, `get` less its last part."),
  paging: z
    .enum(["page", "cursor"])
    .optional()
    .describe("Needed for numbered pages without `perPage`, and for cursors with it."),
  perPage: z.int().positive().optional(),
  queries: z.array(z.record(z.string(), z.string())).optional().describe("The collection is listed once with each."),
  idField: Pattern.optional().describe("The field that ends the import ID, where that is not `id`."),
  unique: Pattern.optional().describe("A field that identifies an object by itself, tried first."),
  keys: z
    .array(Key)
    .optional()
    .describe("Sets of fields that must all be equal. The first set whose values are known is used."),
  mayBeEmpty: z.array(Pattern).optional().describe("Key fields where having no value is a value to match."),
  matcher: LogicName.optional().describe("Logic that keys cannot express."),
  narrow: z.array(Pattern).optional().describe("Fields that choose between several matches, in order."),
  fields: z.record(Pattern, z.array(Pattern)).optional().describe("For an API field, the attributes that may hold it."),
  ignoreCase: z.array(Pattern).optional(),
  skip: z.array(Condition).optional().describe("Objects that are never a match."),
  listsWhole: z
    .boolean()
    .optional()
    .describe("The list gives each object as `get` does, so one list can stand for many requests."),
  foreignItems: z
    .boolean()
    .optional()
    .describe("The list holds other scopes' objects too, so a match is fetched to confirm it."),
});

export const Api = z.strictObject({
  permission: Sentence.describe("The token permission that reading needs."),
  get: ApiPath,
  headers: z
    .record(z.string(), z.string())
    .optional()
    .describe("For each header, the part of the import ID that it carries."),
  raw: z.boolean().optional().describe("The reply is the object's content, with no envelope."),
  onCreate: z
    .enum(["overwrite", "duplicate", "fail"])
    .optional()
    .describe("What a create does where the object exists, if that does not follow from the request's method."),
  search: Search.optional(),
});

export type Api = z.output<typeof Api>;
export type Search = z.output<typeof Search>;
