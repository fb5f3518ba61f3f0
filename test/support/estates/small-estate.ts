import { copyFileSync, cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { startApi } from "../api.js";
import { fixture, scratch } from "../files.js";
import { terraformEnv, terraformIn } from "../terraform.js";

export const readStore = (estate) => JSON.parse(readFileSync(fixture(estate, "api-store.json"), "utf8"));

/**
 * fixtures/small in a scratch folder, not yet initialised: the `config` ("v4" or "v5"), the v4 state as
 * terraform.tfstate, and an API that holds the objects. With `empty` there is no state and no object. Other options
 * are those of `terraformEnv`.
 */
export async function smallEstate(config, { empty = false, ...provider } = {}) {
  const folder = scratch();
  cpSync(fixture("small", config), folder, { recursive: true });
  if (!empty) copyFileSync(fixture("small/v4.tfstate"), join(folder, "terraform.tfstate"));
  const api = await startApi(empty ? {} : readStore("small"));
  onTestFinished(api.close);
  const env = { ...terraformEnv(provider), ...api.env };
  return { folder, api, env, terraform: terraformIn(folder, env) };
}
