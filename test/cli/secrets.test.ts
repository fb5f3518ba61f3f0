import { join } from "node:path";
import { expect, test } from "vitest";
import { sample } from "../../scripts/catalog/samples.js";
import { findValues, valueAt } from "../../src/base/json.js";
import { cloudflare } from "../../src/cloudflare/pack.js";
import { loadPlaybook } from "../../src/playbook/load-playbook.js";
import { apiError } from "../support/api.js";
import { tfmend } from "../support/cli.js";
import { operator, SMALL, snapshot } from "../support/estates/operator.js";
import { scratch, writeFiles } from "../support/files.js";
import { change, planJson } from "../support/plans.js";
import { entry, stateText } from "../support/states.js";
import { describeWithTerraform } from "../support/terraform.js";
import { writeProvider } from "../support/write-provider.js";

const MARKER = "planted-marker";
const leaks = (texts) =>
  Object.entries(texts)
    .filter(([, text]) => text.includes(MARKER))
    .map(([name]) => name);

/** An instance of every v4 type that has a sensitive attribute, with the marker in each of them. */
async function everySecret() {
  const playbook = await loadPlaybook(cloudflare);
  return Object.entries(cloudflare.releases.catalog(cloudflare.releases.lastOldRelease).types).flatMap(
    ([type, { version, attributes: shape, sensitive }]) => {
      const { secrets = [], rereadable = {} } = playbook.forType(type);
      const attributes = sample({ object: shape }, type, () => "1");
      const paths = [...sensitive, ...secrets, ...Object.keys(rereadable)].flatMap((pattern) =>
        findValues(attributes, pattern),
      );
      for (const { path, value } of paths)
        valueAt(attributes, path.slice(0, -1))[path.at(-1)] = typeof value === "string" ? MARKER : { key: MARKER };
      return paths.length ? [entry(`${type}.a`, attributes, { schema_version: version })] : [];
    },
  );
}

test("no secret of any v4 type reaches a report, a repair or a verification", async () => {
  const entries = await everySecret();
  expect(entries.length).toBeGreaterThan(25);
  const state = stateText(entries);
  const plan = planJson(
    entries.map(({ address, attributes }) =>
      change(
        address,
        ["update"],
        attributes,
        JSON.parse(JSON.stringify(attributes).replaceAll(MARKER, `new-${MARKER}`)),
      ),
    ),
  );
  const cwd = scratch({
    state,
    plan,
    cut: state.slice(0, state.indexOf(MARKER) + 20),
    broken: state.replace(`"${MARKER}"`, MARKER),
  });
  const commands = [
    ...["text --verbose", "json", "markdown"].flatMap((format) => [
      `analyse state --format ${format}`,
      `verify plan --state state --format ${format}`,
    ]),
    ...["--to 5.8.4", "--strategy reimport", "--emit blocks"].map(
      (flags, index) => `plan state --offline --out out${index} ${flags}`,
    ),
    ...[
      "analyse cut",
      "analyse broken",
      "analyse plan",
      "verify state",
      "plan --offline --from-plan broken",
      "explain state",
      "analyse state --playbook state",
    ],
  ];
  const outputs = {};
  for (const command of commands) outputs[command] = (await tfmend(command.split(" "), { cwd })).all;
  expect(leaks({ ...outputs, ...snapshot(cwd, /^(state|plan|cut|broken)$/) })).toEqual([]);
});

describeWithTerraform("with Terraform", () => {
  test("a marker in the state's secrets and in the token is nowhere but in the state copies, on good and failing paths", async () => {
    const {
      secret,
      tunnel_token: token,
      id,
    } = JSON.parse(SMALL).resources.find(({ type }) => type === "cloudflare_tunnel").instances[0].attributes;
    const state = SMALL.replace(secret, `${MARKER}-secret`).replace(token, `${MARKER}-tunnel`);
    const wrapper = `#!/bin/sh\ncase "$*" in $FAIL_AT) echo "Error: $CLOUDFLARE_API_TOKEN $(cat "$ECHO")" >&2; exit 1 ;; esac\nexec terraform "$@"\n`;
    const me = await operator({ state, files: { "tf.sh": wrapper } });
    const { "tfmend.yaml": settings, "main.tf": main } = snapshot(me.folder);
    writeFiles(me.folder, {
      "tfmend.yaml": `${settings}terraform: ./tf.sh\n`,
      "main.tf": main.replace(/base64encode\(.*\)/, "var.secret"),
      "secret.tf": 'variable "secret" {}\n',
    });
    Object.assign(me.env, {
      CLOUDFLARE_API_TOKEN: `${MARKER}-token`,
      TF_VAR_secret: `${MARKER}-secret`,
      CLOUDFLARE_LOG: "debug",
      ECHO: join(scratch({ echo: `${MARKER}-secret` }), "echo"),
    });

    const outputs = {};
    const attempt = async (command, exitCode, env) => {
      const result = await me.cli(command, { env, input: `Error: invalid ID ${MARKER}` });
      expect(result.exitCode, result.all).toBe(exitCode);
      Object.assign(outputs, { [`${command} ${exitCode}`]: result.all }, workspaceFiles(me));
    };
    await attempt("pull", 0);
    await attempt("doctor", 0);
    const provider = writeProvider(scratch(), { echoOn: id });
    outputs.echo = (
      await tfmend(["analyse", "--verbose", "--provider", provider], { cwd: me.folder, env: me.env })
    ).all;
    const mend = me.api.intercept(({ headers }) => apiError(400, `Refused ${headers.authorization}`));
    await attempt("plan", 1);
    await attempt("doctor", 2);
    mend();
    await attempt("plan", 2, { FAIL_AT: "plan*" });
    await attempt("plan", 0);
    await attempt("approve", 1);
    await attempt(`approve --digest ${me.digest()}`, 0);
    await attempt("run", 1, { FAIL_AT: "import*" });
    await attempt("run", 0);
    await attempt("verify", 2, { FAIL_AT: "plan*" });
    await attempt("verify --verbose", 0);
    for (const command of ["push", "rollback"]) {
      await attempt(`${command} --confirm test`, 1, { FAIL_AT: "state p*" });
      await attempt(`${command} --confirm test`, 1, { FAIL_AT: "state push*" });
      await attempt(`${command} --confirm test`, 0);
    }
    for (const [command, exitCode] of [
      ["status", 0],
      ["explain", 2],
      ["guard", 2],
      ["reset", 0],
    ])
      await attempt(command, exitCode);
    expect(leaks(outputs)).toEqual([]);
  });
});

/** The workspace's files, other than the copies of the state. */
function workspaceFiles({ folder }) {
  return snapshot(join(folder, ".tfmend"), /\.tfstate/);
}
