// The schema of the `api` key of a type's playbook, which says how to read one live object and how to search for one:
//
//   api:
//     permission: "Account: DNS Firewall Read"
//     get: /accounts/{account_id}/dns_firewall/{dns_firewall_id}
//     search: { paging: page, keys: [[name]] }
//
// A `Pattern` is a dotted attribute name, such as `user.email`. A `LogicName` names a function in the provider's pack.
import * as z from "zod";
import { Condition, LogicName, Pattern, Sentence } from "./schema-parts.js";

const ApiPath = z
  .string()
  .regex(/^\/[\w/{}.-]*$/, "expected a path such as /zones/{zone_id}/dns_records")
  .describe(
    "An API path, such as /zones/{zone_id}/dns_records/{dns_record_id}. Each name in braces is a part " +
      "of the import ID. {scope} is accounts/ID or zones/ID.",
  );

/** Fields that together identify an object, such as `[type, domain]`. With `when`, they apply only to some objects. */
const SearchKey = z.union([
  z.array(Pattern).min(1),
  z.strictObject({ when: Condition, fields: z.array(Pattern).min(1) }),
]);

/** The kinds of text that can be spelled in several ways. As a `host`, "Example.COM." equals "example.com". */
const KeySpelling = z.enum(["host", "url", "address", "template", "trimmed", "pem"]);

/** A reply other than 404 which means that the object does not exist. */
const NotFoundReply = z.union([
  z.strictObject({ status: z.int().min(400).max(499) }),
  z.strictObject({
    says: Sentence.describe(
      "Words that the error message contains, in upper or lower case, such as `object does not exist`.",
    ),
  }),
]);

const SearchPlaybook = z.strictObject({
  path: ApiPath.optional().describe(
    "The path of the collection. The default is `get` without its last part, such as " +
      "/zones/{zone_id}/dns_records.",
  ),
  paging: z
    .enum(["page", "cursor"])
    .optional()
    .describe(
      "How the list is paged. The default is `page` if `perPage` is set, so you need this only for " +
        "numbered pages without `perPage`, or for cursors with it.",
    ),
  // The page size to ask for.
  perPage: z.int().positive().optional(),
  queries: z
    .array(z.record(z.string(), z.string()))
    .optional()
    .describe(
      "The queries to list the collection with. It is listed once for each. Example: `[{ is_deleted: " + '"false" }]`.',
    ),
  items: Pattern.optional().describe(
    "The field of the result that holds the list, if the result is not the list itself. Example: " + "`buckets`.",
  ),
  idField: Pattern.optional().describe(
    "The field whose value is the last part of the import ID, if that is not `id`. Example: `uid`.",
  ),
  unique: Pattern.optional().describe(
    "A field that identifies an object on its own. It is tried before `keys`. Example: `client_id`.",
  ),
  keys: z
    .array(SearchKey)
    .optional()
    .describe(
      "Sets of fields that must all be equal for an object to match. The first set whose values are " +
        "known is used. Example: `[[type, domain], [domain]]`.",
    ),
  mayBeEmpty: z
    .array(Pattern)
    .optional()
    .describe(
      "The fields of `keys` for which an empty value is compared too, and does not count as unknown. " +
        "Example: `[name]`.",
    ),
  matcher: LogicName.optional().describe(
    "The name of the pack's logic that finds the match, if `keys` cannot express how. Example: " + "`dns-record`.",
  ),
  narrow: z
    .array(Pattern)
    .optional()
    .describe("The fields that decide between several matches, tried in order. Example: `[priority]`."),
  fields: z
    .record(Pattern, z.array(Pattern))
    .optional()
    .describe(
      "For each API field with another name in Terraform, the attributes that may hold its value. " +
        "Example: `{ user.email: [email] }`.",
    ),
  // The fields that are compared like host names: in lower case, and without a dot at the end.
  ignoreCase: z.array(Pattern).optional(),
  spelling: z
    .record(Pattern, KeySpelling)
    .optional()
    .describe(
      "For each field that the API may spell differently, the kind of text that it holds. Example: `{ " +
        "domain: url }`.",
    ),
  apiAdds: z
    .record(Pattern, z.string().min(1))
    .optional()
    .describe(
      "For each list to which the API adds values of its own, how those values end. Example: `{ hosts: .ssl.example }`.",
    ),
  skip: z
    .array(Condition)
    .optional()
    .describe("Conditions for objects that never match. Example: `[{ attribute: status, equals: deleted }]`."),
  listsWhole: z
    .boolean()
    .optional()
    .describe(
      "True if the list returns each object exactly as `get` does. One listing can then replace many " + "requests.",
    ),
  foreignItems: z
    .boolean()
    .optional()
    .describe(
      "True if the list also holds objects of other zones or accounts. Each match is then fetched to " + "confirm it.",
    ),
});

export const ApiPlaybook = z.strictObject({
  permission: Sentence.describe("The token permission that is needed to read the object. Example: `Zone: Zone Read`."),
  get: ApiPath,
  headers: z
    .record(z.string(), z.string())
    .optional()
    .describe(
      "For each request header, the part of the import ID that is its value. Example: `{ " +
        "cf-r2-jurisdiction: jurisdiction }`.",
    ),
  raw: z
    .boolean()
    .optional()
    .describe("True if the reply is the object's content, such as a script, without the API's JSON envelope."),
  listOnly: z
    .boolean()
    .optional()
    .describe("True if the API does not answer a GET of the `get` path. The object is then read from its list."),
  builtIn: z
    .boolean()
    .optional()
    .describe(
      "True if the service itself provides these objects, as it does predefined DLP profiles. One that " +
        "is not found is then never treated as new.",
    ),
  notFound: z
    .array(NotFoundReply)
    .optional()
    .describe(
      "The replies other than 404 which mean that the object does not exist. Example: `[{ status: 400 " + "}]`.",
    ),
  onCreate: z
    .enum(["overwrite", "duplicate", "fail"])
    .optional()
    .describe(
      "What a create does if the object exists already. Set it only if that does not follow from the " +
        "request's method: PUT and PATCH overwrite.",
    ),
  search: SearchPlaybook.optional(),
});

export type ApiPlaybook = z.output<typeof ApiPlaybook>;
export type SearchPlaybook = z.output<typeof SearchPlaybook>;
export type KeySpelling = z.output<typeof KeySpelling>;
