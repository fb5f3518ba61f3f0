// The check that `tfmend verify` makes after an apply. An empty Terraform plan cannot show the loss of a field that the
// provider does not read. So each written object is read again, and compared with the API's reply in the record that
// was saved before the apply. For example, if a load balancer had `rules` and now has none, and nothing predicted that,
// the result is "blocked: Since the record was made, the live object has lost rules, ...".
import { ApiError } from "../base/api-error.js";
import { isObject, type Json } from "../base/json.js";
import { formatCount } from "../base/text/words.js";
import { UserError } from "../base/user-error.js";
import type { Service } from "../pack/service.js";
import type { Playbook } from "../playbook/playbook.js";
import { parseAddress } from "../state/address.js";
import type { Change, Plan } from "../terraform-plan/plan.js";
import { TypeFacts } from "../type-facts/type-facts.js";
import { assessUnexpected } from "./after-apply/assess-unexpected.js";
import { unexpectedDifferences } from "./after-apply/compare-replies.js";
import { hashSecrets } from "./after-apply/hash-secrets.js";
import type { ApplyRecord, RecordedObject } from "./apply-record.js";
import type { ChangeContext } from "./change-context.js";
import { LiveObjects, type LiveRead } from "./dry-run/live-objects.js";
import { type Evidence, evidenceFromCatalog } from "./evidence.js";
import { DifferenceDescriber } from "./values/difference-describer.js";
import type { AfterApplyResult, Assessment, Level } from "./verification.js";

/** Reads the recorded objects again, and compares the API's replies. It runs neither Terraform nor the provider. */
export async function checkApplied(
  record: ApplyRecord,
  playbook: Playbook,
  say: (line: string) => void,
): Promise<AfterApplyResult> {
  const { objects, at: recordedAt } = record;
  const { pack } = playbook;
  if (objects.length === 0)
    return { assessments: [], summary: "The apply was to write over no live object, so there was nothing to compare." };
  if (!pack.service?.hasCredentials()) {
    const reason = "What the apply did to it was not checked, since there is no token to read it with.";
    const assessments = objects.map((object) => assessWholeObject(object, "review", reason));
    return { assessments, summary: "The record was not compared with the live objects." };
  }

  const liveReads = await readAgain(objects, playbook, pack.service, say);
  // Only the schemas are needed, and the catalog has them. The "" is the reason for having no dry run, which is not
  // shown here.
  const evidence = evidenceFromCatalog(pack, record.release, "");
  return {
    assessments: objects.flatMap((object, index) => judgeObject(object, liveReads[index], playbook, evidence)),
    summary: `${formatCount(objects.length, "written object")} compared with what the API said at ${recordedAt}.`,
  };
}

/** Returns what the API has now for each recorded object, in the same order. */
async function readAgain(
  objects: readonly RecordedObject[],
  playbook: Playbook,
  service: Service,
  say: (line: string) => void,
): Promise<LiveRead[]> {
  const onWait = (seconds: number): void => {
    say(`Waiting ${formatCount(seconds, "second")} for ${playbook.pack.name}'s rate limit.`);
  };
  const client = await service.connect(onWait, playbook);
  const liveObjects = new LiveObjects(client, playbook);
  const read = ({ address, path, headers = {}, isUpload }: RecordedObject): Promise<LiveRead> => {
    // An uploaded object, such as a Worker's script, can take several requests to read. The type's playbook names the
    // code that makes them.
    const { upload: uploadName = "" } = playbook.forType(parseAddress(address)?.type ?? "");
    const upload = isUpload && playbook.pack.logic.upload[uploadName];
    return upload ? liveObjects.readUploaded(upload, path) : liveObjects.read({ path, headers });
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

/** Returns an assessment for each unexpected difference, or a single one if the object is gone or cannot be read. */
function judgeObject(
  object: RecordedObject,
  live: LiveRead | undefined,
  playbook: Playbook,
  evidence: Evidence,
): Assessment[] {
  if (live?.kind === "unreadable")
    return [assessWholeObject(object, "review", `What the apply did to it was not checked. ${live.why}.`)];
  if (live?.kind !== "found") {
    const reason = `GET ${object.path} no longer finds it. The record has what it held, to create it again from.`;
    return [assessWholeObject(object, "blocked", reason)];
  }
  // The record has hashes in place of secrets, so the new reply needs the same hashes to be comparable.
  const newReply = hashSecrets(live.result, object.hashed, object.salt);
  const context = contextForReplies(object, newReply, playbook, evidence);
  const differences = unexpectedDifferences(object, newReply, context);
  return differences.map((difference) => assessUnexpected(difference, object, context));
}

function assessWholeObject({ address }: RecordedObject, level: Level, reason: string): Assessment {
  return { address, level, change: "object", reason, isAfterApply: true };
}

/**
 * Presents the two replies as a planned update from the recorded reply to the new one, because the code that says
 * what a value means is written for a planned update.
 */
function contextForReplies(
  object: RecordedObject,
  newReply: Json,
  playbook: Playbook,
  evidence: Evidence,
): ChangeContext {
  const address = parseAddress(object.address);
  if (!address) {
    throw new UserError("bad-record", "The record names something that is not a resource address.", {
      help: "Put back the file that `verify` wrote.",
    });
  }
  const change: Change = {
    label: object.address,
    address,
    provider: playbook.pack.source,
    action: "update",
    before: isObject(object.reply) ? object.reply : {},
    after: isObject(newReply) ? newReply : {},
    unknown: [],
    sensitive: [],
  };
  const facts = new TypeFacts(playbook, evidence.schemaOf(address.type), change);
  const plan: Plan = {
    changes: [change],
    vanished: [],
    errored: false,
    sourceOf: () => ({ kind: "opaque" }),
  };
  // The secrets in both replies are hashed already, so the describer gets none to mask.
  return { facts, describer: new DifferenceDescriber(facts, []), plan, original: undefined, coveringInstances: [] };
}
