import { expect, test } from "vitest";
import { checkToken } from "../../src/cloudflare/api/check-token.js";
import { apiError } from "../support/api.js";
import { connected, success } from "../support/lookups.js";

const INVALID = apiError(401, "Invalid API Token", 1000);
const ZONE = success({ account: { id: "a" } });

test.each([
  ["active", ZONE, success({ id: "t", status: "active" })],
  ["refused", ZONE, success({ id: "t", status: "expired" })],
  ["refused", apiError(403, "Invalid access token", 9109), INVALID],
  ["refused", INVALID, INVALID],
  ["unknown", apiError(403, "Unauthorized to access requested resource", 9109), INVALID],
])("an account's token, with only a zone in the state, is %s: %#", async (kind, zone, verify) => {
  const { api, client } = await connected();
  api.intercept(({ path }) => ({ "/zones/z": zone, "/accounts/a/tokens/verify": verify })[path] ?? INVALID);
  expect(await checkToken(client, { token: "t" }, [{ attributes: { zone_id: "z" } }])).toMatchObject({ kind });
});
