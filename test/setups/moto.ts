import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer, request } from "node:http";
import { MOTO } from "../support/programs.js";

const signedFor = (service) => ({
  authorization: `AWS4-HMAC-SHA256 Credential=test/20250101/us-east-1/${service}/aws4_request, SignedHeaders=host, Signature=0`,
});

/** Dummy keys, and nothing that would make the SDK look for others. */
export const AWS_ENV = {
  AWS_ACCESS_KEY_ID: "test",
  AWS_SECRET_ACCESS_KEY: "test",
  AWS_EC2_METADATA_DISABLED: "true",
  AWS_CONFIG_FILE: "/dev/null",
  AWS_SHARED_CREDENTIALS_FILE: "/dev/null",
};

/** S3 and DynamoDB on loopback. Terraform reaches them through `line`, which a test can cut. */
export async function startMoto() {
  const child = spawn(MOTO.path, ["-H", "127.0.0.1", "-p", "0"], { stdio: ["ignore", "ignore", "pipe"] });
  const url = await new Promise((resolve, reject) => {
    child.stderr.on("data", (data) => {
      const [address] = /http:\/\/127\.0\.0\.1:\d+/.exec(data) ?? [];
      if (address) resolve(address);
    });
    child.on("exit", () => reject(new Error("moto did not start")));
  });
  const line = await startLine(url);

  const s3 = async (method, path, body) =>
    (await fetch(`${url}/${path}`, { method, body, headers: signedFor("s3") })).text();
  const dynamo = async (action, body) => {
    const target = { "x-amz-target": `DynamoDB_20120810.${action}`, "content-type": "application/x-amz-json-1.0" };
    const headers = { ...signedFor("dynamodb"), ...target };
    return (
      await fetch(url, { method: "POST", headers, body: JSON.stringify({ TableName: "locks", ...body }) })
    ).json();
  };
  await dynamo("CreateTable", {
    KeySchema: [{ AttributeName: "LockID", KeyType: "HASH" }],
    AttributeDefinitions: [{ AttributeName: "LockID", AttributeType: "S" }],
    BillingMode: "PAY_PER_REQUEST",
  });

  return {
    s3,
    dynamo,
    line,
    /** A backend block that leaves the bucket to -backend-config. */
    hcl: (locking) => `terraform {
  backend "s3" {
    key                         = "edge.tfstate"
    region                      = "us-east-1"
    endpoints                   = { s3 = "${line.url}", dynamodb = "${line.url}", sts = "${line.url}", iam = "${line.url}" }
    use_path_style              = true
    skip_metadata_api_check     = true
    skip_credentials_validation = true
    skip_requesting_account_id  = true
    max_retries                 = 1
    ${locking}
  }
}
`,
    async close() {
      line.close();
      child.kill();
      await once(child, "exit");
    },
  };
}

/** A proxy. After `cut("before")` or `cut("after")` it goes dead around the next write of a state, until `mend`. */
async function startLine(target) {
  let moment;
  let isDead = false;
  const server = createServer((incoming, outgoing) => {
    const isWrite = incoming.method === "PUT" && /\.tfstate(?:\?|$)/.test(incoming.url);
    isDead ||= isWrite && moment === "before";
    if (isDead) return outgoing.destroy();
    const forwarded = request(
      target + incoming.url,
      { method: incoming.method, headers: incoming.headers },
      (reply) => {
        isDead ||= isWrite && moment === "after";
        if (isDead) return outgoing.destroy();
        reply.pipe(outgoing.writeHead(reply.statusCode, reply.headers));
      },
    );
    incoming.pipe(forwarded.on("error", () => outgoing.destroy()));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    cut: (when) => (moment = when),
    mend: () => ([moment, isDead] = [undefined, false]),
    close: () => server.close().closeAllConnections(),
  };
}
