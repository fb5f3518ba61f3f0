import { createHash } from "node:crypto";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { scratch, writeFiles } from "../support/files.js";
import { ACCOUNTS, keyboard, SMALL } from "../support/estates/operator.js";
import { describeWith, MOTO } from "../support/programs.js";
import { smallEstate } from "../support/estates/small-estate.js";
import { awsEnv, terraformIn } from "../support/terraform.js";
import { AWS_ENV, startMoto } from "./moto.js";

const PUSH = "push --confirm test";
const COLLEAGUE = JSON.stringify({ ID: "colleague-lock", Operation: "OperationTypeApply", Who: "colleague@laptop" });
const LOCKING = { DynamoDB: 'dynamodb_table = "locks"', use_lockfile: "use_lockfile = true" };

describeWith([MOTO], "S3", () => {
  let moto;
  beforeAll(async () => void (moto = await startMoto()));
  afterAll(() => moto.close());

  async function onS3(locking, files) {
    const { folder, api, env: base } = await smallEstate("v5");
    rmSync(join(folder, "terraform.tfstate"));
    writeFiles(folder, { "backend.tf": moto.hcl(LOCKING[locking]), ...files });
    const env = { ...base, ...awsEnv(ACCOUNTS.test), ...AWS_ENV };
    const terraform = terraformIn(folder, env);
    return Object.assign(keyboard(folder, env, "test"), {
      api,
      terraform,
      store: (text) => terraform("state", "push", "-force", join(scratch({ text }), "text")),
    });
  }

  test.each(Object.keys(LOCKING))(
    "with %s and a bucket for each environment, nothing is lost to the wrong bucket, a lock, a colleague or a cut connection",
    async (locking) => {
      const [bucket, other] = ["one", "two"].map((word) => `${locking.toLowerCase().replace("_", "-")}-${word}`);
      const object = `${bucket}/edge.tfstate`;
      const me = await onS3(locking, {
        "test.s3.tfbackend": `bucket = "${bucket}"\n`,
        "tfmend.yaml": `detect: aws
environments:
  test: { match: "${ACCOUNTS.test}", varFile: test.tfvars, backendConfig: test.s3.tfbackend }
  prod: { match: "${ACCOUNTS.prod}", backendConfig: bucket=${other}, after: test }
`,
      });
      const stored = () => moto.s3("GET", object);
      const unlock = async () => {
        const { stderr } = await me.cli(PUSH);
        expect(stderr).toContain("terraform force-unlock ID");
        await me.terraform("force-unlock", "-force", /ID: +(\S+)/.exec(stderr)[1]);
      };
      for (const name of [bucket, other]) await moto.s3("PUT", name);
      await me.terraform("init", "-backend-config=test.s3.tfbackend");
      await me.store(SMALL);
      await me.refused("pull", `-backend-config=bucket=${other}`, {
        env: { STAND_IN_AWS_ACCOUNT: ACCOUNTS.prod },
      });
      await me.ok("pull", "plan", "approve", "run", "verify");
      const pulled = await stored();
      // The checksum in DynamoDB belongs to the state, and only an administrator sets it apart from a write.
      const setChecksum = (text) => {
        const Digest = { S: createHash("md5").update(text).digest("hex") };
        return moto.dynamo("PutItem", { Item: { LockID: { S: `${object}-md5` }, Digest } });
      };

      if (locking === "DynamoDB")
        await moto.dynamo("PutItem", { Item: { LockID: { S: object }, Info: { S: COLLEAGUE } } });
      else await moto.s3("PUT", `${object}.tflock`, Buffer.from(COLLEAGUE));
      expect((await me.cli(PUSH)).stderr).toMatch(/wrote nothing[^]*colleague@laptop[^]*help: Wait until/);
      await me.terraform("force-unlock", "-force", "colleague-lock");
      expect(await stored()).toBe(pulled);

      await me.store(pulled.replace('"outputs": {', '"outputs": { "theirs": { "value": 1, "type": "number" }'));
      expect((await me.cli(PUSH)).stderr).toMatch(/written since the pull[^]*\+ output\.theirs[^]*pull --discard/);
      expect(await stored()).toContain("theirs");
      await moto.s3("PUT", object, Buffer.from(pulled));
      await setChecksum(pulled);

      moto.line.cut("before");
      await me.refused(PUSH, "run the same command again");
      moto.line.mend();
      expect([await stored(), (await me.ok("status --env test")).stdout]).toEqual([
        pulled,
        expect.stringContaining("push interrupted"),
      ]);
      await unlock();

      moto.line.cut("after");
      await me.refused(PUSH, "run the same command again");
      moto.line.mend();
      const written = await stored();
      if (locking === "DynamoDB") {
        await me.refused(PUSH, "set the Digest");
        await setChecksum(written);
      }
      expect((await me.ok(PUSH)).stderr).toMatch(/The earlier push got through.*force-unlock/);
      expect(await stored()).toBe(written);

      const locked = await me.bash(["-c", "terraform plan -no-color -var-file=test.tfvars"]);
      await me.terraform("force-unlock", "-force", /ID: +(\S+)/.exec(locked.stderr)[1]);
      await me.terraform("apply", "-auto-approve", "-var-file=test.tfvars");
      expect((await me.ok("verify")).stdout).toContain("applied and clean");
      expect(me.api.writes()).toEqual([]);
    },
  );

  test("with workspaces, only the environment's own object is written, and a rollback restores it", async () => {
    const me = await onS3("DynamoDB", {
      "tfmend.yaml": "environments:\n  test: { workspace: blue, varFile: test.tfvars }\n  prod: { workspace: green }\n",
    });
    const stored = async (workspace) => JSON.parse(await moto.s3("GET", `shared/env:/${workspace}/edge.tfstate`));
    await moto.s3("PUT", "shared");
    await me.terraform("init", "-backend-config=bucket=shared");
    for (const workspace of ["blue", "green"]) {
      await me.terraform("workspace", "new", workspace);
      await me.store(SMALL);
    }
    const [blue, green] = [await stored("blue"), await stored("green")];

    await me.ok("pull --env test", "plan --env test");
    await me.ok(
      ...[`approve --digest ${me.digest()}`, "run", "verify", PUSH].map((command) => `${command} --env test`),
    );
    expect((await stored("blue")).resources).not.toEqual(blue.resources);
    await me.ok("rollback --env test --confirm test");
    expect([(await stored("blue")).resources, await stored("green")]).toEqual([blue.resources, green]);
  });
});
