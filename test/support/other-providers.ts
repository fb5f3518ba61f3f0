import { existsSync, mkdirSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { describe } from "vitest";
import { scratch, writeFiles } from "./files.js";
import { startServer } from "./servers/loopback-server.js";
import { describeWithTerraform, PLATFORM } from "./terraform.js";

const FOLDER = process.env.TFMEND_TEST_OTHER_PROVIDERS;
const RELEASES = { helm: ["3.0.2"], random: ["2.3.1", "3.9.0"], tls: ["3.4.0", "4.2.1"] };
const BINARIES = Object.entries(RELEASES).flatMap(([name, versions]) =>
  versions.map((version) => ({ name, version, file: `terraform-provider-${name}_v${version}` })),
);

export function describeWithOtherProviders(title, define) {
  const missing = BINARIES.filter(({ file }) => !FOLDER || !existsSync(join(FOLDER, file)));
  if (missing.length === 0) return describeWithTerraform(title, define);
  const files = missing.map(({ file }) => file).join(", ");
  process.stderr.write(`SKIPPED: "${title}" needs a folder in TFMEND_TEST_OTHER_PROVIDERS that holds ${files}.\n`);
  return describe.skip(title, define);
}

/** The environment in which Terraform installs those binaries, and nothing else. */
export function otherProvidersEnv() {
  const folder = scratch();
  for (const { name, version, file } of BINARIES) {
    const release = join(folder, "mirror/registry.terraform.io/hashicorp", name, version, PLATFORM);
    mkdirSync(release, { recursive: true });
    symlinkSync(resolve(FOLDER, file), join(release, file));
  }
  const mirror = JSON.stringify(join(folder, "mirror"));
  writeFiles(folder, { terraformrc: `provider_installation {\n  filesystem_mirror {\n    path = ${mirror}\n  }\n}\n` });
  return { TF_CLI_CONFIG_FILE: join(folder, "terraformrc") };
}

/** As much of a Kubernetes API as Helm needs to read these releases, which it keeps in Secrets. */
export function startCluster(names) {
  return startServer(({ path, query }) => {
    if (path === "/version") return { body: { major: "1", minor: "31", gitVersion: "v1.31.0" } };
    if (!path.endsWith("/secrets")) return { status: 404, body: {} };
    const selector = (query.labelSelector ?? "").split(",");
    const items = names.filter((name) => selector.includes(`name=${name}`)).map(releaseSecret);
    return { body: { kind: "SecretList", apiVersion: "v1", metadata: {}, items } };
  });
}

function releaseSecret(name) {
  const deployed = "2024-05-01T10:00:00Z";
  const release = {
    name,
    namespace: "default",
    version: 1,
    info: { first_deployed: deployed, last_deployed: deployed, status: "deployed" },
    chart: { metadata: { apiVersion: "v2", name: "web", version: "1.0.0" } },
  };
  const packed = gzipSync(JSON.stringify(release)).toString("base64");
  return {
    metadata: { name: `sh.helm.release.v1.${name}.v1`, namespace: "default", labels: { name, owner: "helm" } },
    data: { release: Buffer.from(packed).toString("base64") },
  };
}
