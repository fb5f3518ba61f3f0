import * as z from "zod";
import { Condition, LogicName, Pattern, Sentence } from "./schema-parts.js";

const ApiPath = z
  .string()
  .regex(/^\/[\w/{}.-]*$/, "expected a path such as /zones/{zone_id}/dns_records")
  .describe("Braces name parts of the import ID. {scope} is accounts/ID or zones/ID.");

const Key = z.union([z.array(Pattern).min(1), z.strictObject({ when: Condition, fields: z.array(Pattern).min(1) })]);

const Spelling = z.enum(["host", "url", "address", "template", "trimmed", "pem"]);

const NotFound = z.union([
  z.strictObject({ status: z.int().min(400).max(499) }),
  z.strictObject({ says: Sentence.describe("Words of the error message, in any case.") }),
]);

const Search = z.strictObject({
  path: ApiPath.optional().describe("The collection. Without it, `get` less its last part."),
  paging: z
    .enum(["page", "cursor"])
    .optional()
    .describe("Needed for numbered pages without `perPage`, and for cursors with it."),
  perPage: z.int().positive().optional(),
  queries: z.array(z.record(z.string(), z.string())).optional().describe("The collection is listed once with each."),
  items: Pattern.optional().describe("The field of the result that holds the list, where the result is not the list."),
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
  spelling: z
    .record(Pattern, Spelling)
    .optional()
    .describe("For a field that the API respells, what kind of text it is."),
  apiAdds: z
    .record(Pattern, z.string().min(1))
    .optional()
    .describe("For a list field, the ending of the values that the API adds to it."),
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
  listOnly: z.boolean().optional().describe("The API answers no GET at `get`, so the object is read from its list."),
  builtIn: z
    .boolean()
    .optional()
    .describe("The service provides these objects, so one that is not found is never new."),
  notFound: z.array(NotFound).optional().describe("The replies, besides 404, that say the object is not there."),
  onCreate: z
    .enum(["overwrite", "duplicate", "fail"])
    .optional()
    .describe("What a create does where the object exists, if that does not follow from the request's method."),
  search: Search.optional(),
});

export type Api = z.output<typeof Api>;
export type Search = z.output<typeof Search>;
export type KeySpelling = z.output<typeof Spelling>;
