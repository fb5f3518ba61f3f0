import * as z from "zod";
import type { Json } from "../../base/json.js";

/**
 * The envelope is the JSON that Cloudflare's API puts around a result: `{ success: true, errors: [], result: ... }`.
 */
export const Envelope = z.object({
  success: z.boolean(),
  errors: z.array(z.object({ code: z.number().optional(), message: z.string().optional() })).nullish(),
  result: z.custom<Json>().optional(),
  /** Tells how to get the next page of a list. Which fields it has depends on the endpoint. */
  result_info: z
    .object({
      page: z.number().nullish(),
      total_pages: z.number().nullish(),
      total_count: z.number().nullish(),
      cursor: z.string().nullish(),
      next_page_token: z.string().nullish(),
      cursors: z.object({ after: z.string().nullish() }).nullish(),
    })
    .nullish(),
});
export type Envelope = z.output<typeof Envelope>;
