import { ApiError } from "../base/api-error.js";
import { isObject, type Json } from "../base/json.js";
import { count } from "../base/text/words.js";
import { UserError } from "../base/user-error.js";
import type { Service } from "../pack/service.js";
import type { Playbook } from "../playbook/playbook.js";
import { parseAddress } from "../state/address.js";
import type { Change } from "../terraform-plan/plan.js";
import { TypeFacts } from "../type-facts/type-facts.js";
import { unexpectedDifferences } from "./after-apply/compare-replies.js";
import { describeOutcome } from "./after-apply/describe-outcome.js";
import { hashSecrets } from "./after-apply/hash-secrets.js";
import type { ApplyRecord, RecordedObject } from "./apply-record.js";
import { type Live, LiveObjects } from "./dry-run/live-objects.js";
import { type Evidence, fromCatalog } from "./evidence.js";
import type { Update } from "./update.js";
import { Wording } from "./values/describe-difference.js";
import type { AfterApply, Assessment } from "./verification.js";

/** Reads the recorded objects again, and compares the API's replies. It asks neither Terraform nor the provider. */
export async function checkApplied(
  record: ApplyRecord,
  playbook: Playbook,
  say: (line: string) => void,
): Promise<AfterApply> {
  const { objects, at } = record;
  const { pack } = playbook;
  if (objects.length === 0)
    return { assessments: [], summary: "The apply was to write over no live object, so there was nothing to compare." };
  if (!pack.service?.hasCredentials()) {
    const reason = "What the apply did to it was not checked, since there is no token to read it with.";
    const assessments = objects.map((object) => aboutObject(object, "review", reason));
    return { assessments, summary: "The record was not compared with the live objects." };
  }

  const lives = await readAgain(objects, playbook, pack.service, say);
  const catalog = fromCatalog(pack, record.release, "");
  return {
    assessments: objects.flatMap((object, index) => judgeObject(object, lives[index], playbook, catalog)),
    summary: `${count(objects.length, "written object")} compared with what the API said at ${at}.`,
  };
}

async function readAgain(
  objects: readonly RecordedObject[],
  playbook: Playbook,
  service: Service,
  say: (line: string) => void,
): Promise<Live[]> {
  const onWait = (seconds: number): void => {
    say(`Waiting ${count(seconds, "second")} for ${playbook.pack.name}'s rate limit.`);
  };
  const client = await service.connect(onWait, playbook);
  const live = new LiveObjects(client, playbook);
  const read = ({ address, path, headers = {}, isUpload }: RecordedObject): Promise<Live> => {
    const { upload: name = "" } = playbook.forType(parseAddress(address)?.type ?? "");
    const upload = isUpload && playbook.pack.logic.upload[name];
    return upload ? live.readUploaded(upload, path) : live.read({ path, headers });
  };
  try {
    return await Promise.all(objects.map(read));
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    if (error.kind === "unauthenticated") throw service.explain(error);
    throw new UserError("api-failed", `The written objects could not be read again. ${error.message}.`, {
      help: "The record is kept. Try again.",
    });
  } finally {
    client.close();
  }
}

function judgeObject(
  object: RecordedObject,
  live: Live | undefined,
  playbook: Playbook,
  catalog: Evidence,
): Assessment[] {
  if (live?.kind === "unreadable")
    return [aboutObject(object, "review", `What the apply did to it was not checked. ${live.why}.`)];
  if (live?.kind !== "found") {
    const reason = `GET ${object.path} no longer finds it. The record has what it held, to create it again from.`;
    return [aboutObject(object, "blocked", reason)];
  }
  const reply = hashSecrets(live.result, object.hashed, object.salt);
  const update = asUpdate(object, reply, playbook, catalog);
  return unexpectedDifferences(object, reply, update).map((one) => describeOutcome(one, object, update));
}

function aboutObject({ address }: RecordedObject, level: Assessment["level"], reason: string): Assessment {
  return { address, level, change: "object", reason, isAfterApply: true };
}

/** The rules that say what a value means are written for a planned update, so the two replies take the place of one. */
function asUpdate(object: RecordedObject, reply: Json, playbook: Playbook, catalog: Evidence): Update {
  const address = parseAddress(object.address);
  if (!address) {
    throw new UserError("bad-record", "The record names something that is no address of a resource.", {
      help: "Put back the file that `verify` wrote.",
    });
  }
  const change: Change = {
    label: object.address,
    address,
    provider: playbook.pack.source,
    action: "update",
    before: isObject(object.reply) ? object.reply : {},
    after: isObject(reply) ? reply : {},
    unknown: [],
    sensitive: [],
  };
  const facts = new TypeFacts(playbook, catalog.schemaOf(address.type), change);
  const plan: Update["plan"] = {
    changes: [change],
    vanished: [],
    errored: false,
    sourceOf: () => ({ kind: "opaque" }),
  };
  return { facts, wording: new Wording(facts, []), plan, original: undefined, covering: [] };
}
