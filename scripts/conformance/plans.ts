import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { cloudflare } from "../../src/cloudflare/pack.js";
import { explainError } from "../../src/explain/explain-error.js";
import { readErrors } from "../../src/explain/read-errors.js";
import type { Playbook } from "../../src/playbook/playbook.js";
import { openCatalog } from "../../src/provider/open-catalog.js";
import { buildRepair, openResolver } from "../../src/repair/build-repair.js";
import { stepsOf } from "../../src/repair/repair.js";
import { readState } from "../../src/state/parse-state.js";
import { parsePlan } from "../../src/terraform-plan/read-plan.js";
import { evidenceFromCatalog } from "../../src/verify/evidence.js";
import { verifyPlan } from "../../src/verify/verify-plan.js";
import { readJson } from "../truth.js";
import { inputsFor } from "./actions.js";
import { expectThat } from "./tally.js";

const WOULD_CREATE = [
  `cloudflare_dns_record.txt["it's"]`,
  "cloudflare_load_balancer_monitor.default",
  "cloudflare_ruleset.redirects",
  "cloudflare_ruleset.waf",
  ...["always_use_https", "min_tls_version", "ssl", "zero_rtt"].map((name) => `cloudflare_zone_setting.this_${name}`),
  'module.site["shop.example.com"].cloudflare_dns_record.this',
];

/** Every recorded plan gives this policy a session of 24 hours, where it had none of its own. */
const POLICY = "cloudflare_zero_trust_access_policy.reusable";

/** For each recorded plan, the addresses that must be blocked. */
const BLOCKED: Readonly<Record<string, readonly string[]>> = {
  repaired: [POLICY],
  "as-converted": [
    POLICY,
    "cloudflare_zero_trust_access_application.admin",
    "cloudflare_zero_trust_device_custom_profile.engineers",
    "cloudflare_zero_trust_gateway_policy.gambling",
    "cloudflare_zero_trust_gateway_policy.malware",
  ],
  // The pool would be given the second monitor.
  "would-create": [POLICY, ...WOULD_CREATE, "cloudflare_load_balancer_pool.default"],
  "secrets-lost": [POLICY, "cloudflare_zero_trust_access_service_token.ci"],
  destructive: [POLICY, "cloudflare_list.blocked", "cloudflare_list_item.blocked", "cloudflare_r2_bucket.assets"],
};

const ERRORS = {
  "edge/plans/error-no-schema.txt": 3,
  "edge/plans/error-ruleset-version-0.txt": 2,
  "edge/plans/error-ruleset-version-0.jsonl": 2,
  "early-v5/error-plan.txt": 5,
  "early-v5/error-plan.jsonl": 5,
};

/** `verify`, `plan --from-plan` and `explain` on the real provider's plans. */
export async function checkPlans(truth: string, playbook: Playbook): Promise<void> {
  const original = await readState(join(truth, "edge/v4.tfstate"));
  for (const [name, expected] of Object.entries(BLOCKED)) {
    const plan = parsePlan(readFileSync(join(truth, "edge/plans", `${name}.json`)), name, false);
    const { verdict, changes } = verifyPlan(plan, {
      original,
      playbook,
      decided: () => undefined,
      accepted: [],
      evidence: evidenceFromCatalog(cloudflare, "5.22.0", ""),
    });
    const at = (wanted: string): string[] =>
      changes.filter(({ level }) => level === wanted).map(({ address }) => address);
    expectThat(
      at("blocked").sort().join() === [...expected].sort().join() && at("review").length === 0,
      `the plan ${name} blocks ${at("blocked").join()}`,
    );
    console.log(`Plan ${name}: ${verdict}; ${at("blocked").length} blocked, ${at("review").length} to review.`);
  }
  for (const [file, amount] of Object.entries(ERRORS)) {
    const explained = readErrors(readFileSync(join(truth, file), "utf8")).map((error) => explainError(error, playbook));
    expectThat(
      explained.length === amount && explained.every(({ address, error }) => address && error),
      `${file} is not explained whole`,
    );
  }
  console.log(`Errors: ${Object.keys(ERRORS).length} logs checked.`);
  await checkAdoption(truth, playbook);
}

async function checkAdoption(truth: string, playbook: Playbook): Promise<void> {
  const store = join(truth, "edge/api-store.json");
  const api = spawn(process.execPath, [join(truth, "../tools/fake-cloudflare.mjs"), "--store", store, "--read-only"], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  try {
    const [url] = (await once(api.stdout, "data")) as [Buffer];
    Object.assign(process.env, { CLOUDFLARE_BASE_URL: url.toString().trim(), CLOUDFLARE_API_TOKEN: "loopback" });
    const paths = Object.keys(readJson(store) as object);
    const results = new Set<string>();
    for (const file of ["would-create.json", "would-create.txt", "would-create.ansi.txt"]) {
      const inputs = inputsFor(openCatalog(cloudflare.releases, "5.22.0"), playbook);
      const plan = parsePlan(readFileSync(join(truth, "edge/plans", file)), file, true);
      const planning = {
        state: undefined,
        analysis: { results: [], leftAlone: 0, warnings: [], unchecked: [] },
        plan,
        inputs,
        runner: { varFiles: [] },
        sharesConfiguration: false,
      };
      const imports = stepsOf((await buildRepair(planning, openResolver(inputs, false))).repair, "import");
      const real = imports.filter(({ id }) => paths.some((path) => path.endsWith(`/${id.split("/").at(-1) ?? ""}`)));
      expectThat(
        real.map(({ address }) => address).join() === WOULD_CREATE.join(),
        `${file} does not give the nine imports`,
      );
      results.add(JSON.stringify(imports));
      console.log(`${file}: ${real.length} imports.`);
    }
    expectThat(results.size === 1, "the three forms of the plan give different imports");
  } finally {
    api.kill();
  }
}
