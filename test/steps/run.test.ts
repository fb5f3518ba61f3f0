import { execFileSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { delimiter } from "node:path";
import { expect, test } from "vitest";
import { parseState } from "../../src/state/parse-state.js";
import { apiError } from "../support/api.js";
import { BIN } from "../support/cli.js";
import { operator, SMALL } from "../support/estates/operator.js";
import { scratch } from "../support/files.js";
import { describeWithTerraform } from "../support/terraform.js";

/** With the ruleset at schema version 0, the repair has all three scripts. */
const state = JSON.stringify(
  JSON.parse(SMALL),
  (_, value) =>
    value?.type === "cloudflare_ruleset"
      ? { ...value, instances: [{ ...value.instances[0], schema_version: 0 }] }
      : value,
  2,
);

/**
 * Stand-ins for bash and terraform that kill tfmend's whole process group before or after the call that KILL_AT names.
 */
function killers() {
  const standIn = (name) => `#!/bin/sh
case "before ${name} $*" in $KILL_AT) kill -9 0 ;; esac
'${execFileSync("sh", ["-c", `command -v ${name}`])
    .toString()
    .trim()}' "$@" || exit
case "after ${name} $*" in $KILL_AT) kill -9 0 ;; esac
`;
  return scratch({ bash: standIn("bash"), terraform: standIn("terraform") });
}

describeWithTerraform("run", () => {
  test("resumes after a full disk, a kill at every boundary and inside a step, and a failed import", async () => {
    const me = await operator({ state });
    await me.ok("pull", "plan --no-rehearse", "approve");
    const pulled = me.read("pulled.tfstate");
    await me.refused("run", "no Cloudflare credentials", { env: { CLOUDFLARE_API_TOKEN: "" } });
    const expire = me.api.intercept(
      ({ path }) => path.endsWith("/tokens/verify") && apiError(401, "Invalid API Token", 1000),
    );
    await me.refused("run", "does not accept the credentials");
    expire();

    // No file may grow past 4 kB, and the state is larger.
    const full = await me.bash(["-c", 'ulimit -f 4; exec "$0" "$1" run', process.execPath, BIN]);
    expect([full.exitCode, me.read("working.tfstate")]).toEqual([1, pulled]);

    const PATH = killers() + delimiter + me.env.PATH;
    const points = [
      "before bash*01-state-rm*",
      "after terraform*state rm*",
      "after bash*01-state-rm*",
      "before bash*02-patch*",
      "after bash*02-patch*",
      "before bash*03-import*",
      "after terraform import*",
    ];
    for (const KILL_AT of points) {
      expect((await me.cli("run", { env: { PATH, KILL_AT }, detached: true })).signal, KILL_AT).toBe("SIGKILL");
      expect([existsSync(me.path("lock")), parseState(me.read("working.tfstate")).lineage]).toEqual([
        true,
        parseState(pulled).lineage,
      ]);
    }
    await me.refused("push --confirm test", "not been run to its end");

    const mend = me.api.intercept(({ path }) => path.includes("/ua_rules/") && apiError(403, "Denied"));
    await me.refused("run", "resumes where it stopped");
    mend();
    expect(
      (await me.cli("run", { env: { PATH, KILL_AT: "after bash*03-import*" }, detached: true })).stderr.match(
        /Imported .*/g,
      ),
    ).toHaveLength(1);
    await me.ok("run");

    const { instances } = parseState(me.read("working.tfstate"));
    expect(instances).toHaveLength(parseState(pulled).instances.length - 1);
    expect(
      instances.filter(({ type }) => /ruleset|user_agent|proxy/.test(type)).map(({ schemaVersion }) => schemaVersion),
    ).toEqual([1, 500, 500]);
    expect([
      me.read("pulled.tfstate"),
      me.backend.writes,
      readdirSync(me.path()).filter((name) => /tmp|lock/.test(name)),
    ]).toEqual([pulled, [], []]);
  });
});
