import {
  appendFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import { memberOf, parseBlocks } from "../../src/hcl/syntax.js";
import { PLATFORM } from "../../src/provider/find-installed.js";
import { startApi } from "../support/api.js";
import { run, tfmend } from "../support/cli.js";
import { httpsFront } from "../support/servers/https-front.js";
import { answerQuestions } from "./answer.js";

export const ACCOUNT_ID = "a11ce0000000000000000000000000a1";
export const ZONE_ID = "20e00000000000000000000000000001";
const ZONE = {
  id: ZONE_ID,
  name: "example.com",
  account: { id: ACCOUNT_ID },
  status: "active",
  type: "full",
  paused: false,
  plan: { name: "Free Website", legacy_id: "free" },
  name_servers: ["ada.ns.example.net", "bob.ns.example.net"],
};
const DNS_WRITE = { id: "4".repeat(32), name: "DNS Write", scopes: ["com.cloudflare.api.account.zone"] };
const START = {
  [`/accounts/${ACCOUNT_ID}`]: { id: ACCOUNT_ID, name: "Example", type: "standard", settings: {} },
  [`/zones/${ZONE_ID}`]: ZONE,
  [`/user/tokens/permission_groups/${DNS_WRITE.id}`]: DNS_WRITE,
};
const REQUIREMENT =
  'terraform {\n  required_providers {\n    cloudflare = {\n      source  = "cloudflare/cloudflare"\n      version = "~> 4.0"\n    }\n  }\n}\n';
const CLOSED_PORT = "http://127.0.0.1:9";

/** A step that did not end as it should. */
export class Stopped extends Error {}

/**
 * A copy of a v4 folder, the real providers, and an API on loopback that holds one account, its zone example.com and a permission group, with
 * whatever the folder's api.json adds. Every other address leads to a closed port. `rootModule` is the folder inside it to work in.
 */
export async function openRig(
  source,
  { previous, target, others, into, variables = [], rootModule = ".", addsRequirement = true },
) {
  const folder = join(into, "root", rootModule);
  cpSync(source, join(into, "root"), { recursive: true });
  if (addsRequirement) requireProviderIn(folder);
  const seed = existsSync(join(folder, "api.json")) ? JSON.parse(readFileSync(join(folder, "api.json"), "utf8")) : {};
  const api = await startApi({ ...START, ...seed });
  const front = await httpsFront(into, new URL(api.url).port);
  const env = {
    ...mirrorOf(into, { "5.22.0": target }, others),
    ...api.env,
    ...front.env,
    HTTPS_PROXY: CLOSED_PORT,
    HTTP_PROXY: CLOSED_PORT,
    NO_PROXY: "127.0.0.1",
    TF_INPUT: "0",
    TF_CLI_ARGS: "-no-color",
    GOGC: "400",
    CLOUDFLARE_RETRIES: "0",
    XDG_CACHE_HOME: into,
  };
  // The one v4 binary stands in for whichever v4 the folder pins, and no v5 is on offer until the upgrade.
  const pinned = Object.values(textsIn(folder)).flatMap((text) => text.match(/\b4\.\d+\.\d+\b/g) ?? []);
  const oldMirror = mirrorOf(
    join(into, "v4"),
    Object.fromEntries(["4.52.5", ...pinned].map((one) => [one, previous])),
    others,
  );
  const finished = (name, allowed) => (result) => {
    appendFileSync(join(into, "log.txt"), `$ ${name}\n${result.all}\n\n`);
    if (!allowed.includes(result.exitCode)) throw new Stopped(`${name}: ${result.all.trim().slice(-1500)}`);
    return result;
  };
  return {
    folder,
    api,
    env,
    variables,
    singleResources: (parseBlocks(textsIn(folder)["."]) ?? [])
      .filter((block) => block.type === "resource" && !memberOf(block, "for_each"))
      .map(({ labels }) => labels.map(({ name }) => name).join(".")),
    terraform: (args, allowed = [0], options = {}) =>
      run("terraform", args, { cwd: folder, env, ...options }).then(finished(`terraform ${args[0]}`, allowed)),
    previousMirror: oldMirror,
    installPrevious: ({ cwd = folder } = {}) =>
      run("terraform", ["init"], { cwd, env: { ...env, ...oldMirror } }).then(finished("terraform init", [0])),
    tfmend: (args, allowed = [0]) => tfmend(args, { cwd: folder, env }).then(finished(`tfmend ${args[0]}`, allowed)),
    answering: (args, allowed = [0], answers = {}) =>
      answerQuestions(args, { cwd: folder, env, ...answers }).then(finished(`tfmend ${args[0]}`, allowed)),
    close: () => Promise.all([front.close(), api.close()]),
  };
}

/** The configuration of each folder, as one text. */
function textsIn(root) {
  const files = readdirSync(root, { recursive: true }).filter(
    (path) => path.endsWith(".tf") && !path.includes(".terraform/"),
  );
  const texts = { ".": "" };
  for (const path of files)
    texts[dirname(path)] = `${texts[dirname(path)] ?? ""}${readFileSync(join(root, path), "utf8")}\n`;
  return texts;
}

/** In each module that uses the provider without saying where it comes from. */
export function requireProviderIn(root) {
  for (const [folder, text] of Object.entries(textsIn(root))) {
    const usesIt = folder === "." || text.includes('"cloudflare_');
    if (usesIt && !/cloudflare\/cloudflare/i.test(text)) writeFileSync(join(root, folder, "required.tf"), REQUIREMENT);
  }
}

/** `others` is a mirror of further providers. */
export function mirrorOf(into, binaries, others) {
  const mirror = join(into, "mirror");
  for (const [release, binary] of Object.entries(binaries)) {
    const place = join(mirror, "registry.terraform.io/cloudflare/cloudflare", release, PLATFORM);
    mkdirSync(place, { recursive: true });
    symlinkSync(resolve(binary), join(place, `terraform-provider-cloudflare_v${release}`));
  }
  const blocks = [mirror, ...(others ? [others] : [])].map(
    (path) => `  filesystem_mirror {\n    path = ${JSON.stringify(path)}\n  }\n`,
  );
  writeFileSync(join(into, "terraformrc"), `provider_installation {\n${blocks.join("")}}\n`);
  return { TF_CLI_CONFIG_FILE: join(into, "terraformrc") };
}
