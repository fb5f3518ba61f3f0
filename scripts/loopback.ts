import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join, resolve } from "node:path";
import type { Json } from "../src/base/json.js";
import { PLATFORM } from "../src/provider/find-installed.js";

export interface LoopbackApi {
  /** Points a provider, and tfmend, at this server alone. */
  readonly env: Record<string, string>;
  /** The path of every request so far, as it was sent. */
  readonly paths: string[];
  close(): void;
}

/** An API that answers each path with `resultFor`, or with 404 where that gives nothing. */
export async function serveApi(resultFor: (path: string) => Json | undefined): Promise<LoopbackApi> {
  const paths: string[] = [];
  const server = createServer((request, response) => {
    const path = (request.url ?? "").replace(/^\/+/, "/").replace(/\?.*/, "");
    const result = resultFor(path);
    paths.push(path);
    response.writeHead(result === undefined ? 404 : 200, { "content-type": "application/json" });
    response.end(JSON.stringify({ success: result !== undefined, errors: [], messages: [], result: result ?? null }));
  });
  await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
  const env = {
    CLOUDFLARE_BASE_URL: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    CLOUDFLARE_API_TOKEN: "0".repeat(40),
  };
  return {
    env,
    paths,
    close: () => {
      server.close().closeAllConnections();
    },
  };
}

/** Puts a mirror with this binary into `folder`, and gives the environment in which Terraform installs from it. */
export function mirrorProvider(folder: string, binary: string, release: string): Record<string, string> {
  const mirror = join(folder, ".mirror");
  const place = join(mirror, "registry.terraform.io/cloudflare/cloudflare", release, PLATFORM);
  mkdirSync(place, { recursive: true });
  symlinkSync(resolve(binary), join(place, `terraform-provider-cloudflare_v${release}`));
  writeFileSync(
    join(mirror, "config"),
    `provider_installation {\n  filesystem_mirror {\n    path = ${JSON.stringify(mirror)}\n  }\n}\n`,
  );
  return { TF_CLI_CONFIG_FILE: join(mirror, "config"), CHECKPOINT_DISABLE: "1" };
}

/** Makes `folder` a root module that requires this binary, and gives the environment in which Terraform installs it. */
export function requireProvider(folder: string, binary: string, release: string): Record<string, string> {
  writeFileSync(
    join(folder, "versions.tf"),
    `terraform {\n  required_providers {\n    cloudflare = { source = "cloudflare/cloudflare" }\n  }\n}\n`,
  );
  return mirrorProvider(folder, binary, release);
}
