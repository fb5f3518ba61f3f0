import { oneLine } from "../base/text/words.js";
import { Job } from "./job.js";
import { maskSecrets } from "./write/unified-diff.js";

/** A resource that the new release does not take, and for which tfmend has no edit. The user must choose a way on. */
export interface Refusal {
  /** Without keys. */
  readonly address: string;
  readonly problem: string;
}

export function refusalsOf(job: Job): Refusal[] {
  return job.refused.flatMap(({ piece, problem }) => {
    const isOurs = piece.type === "resource" && job.isOurs(piece.label(0));
    const addresses = isOurs && !piece.isDeleted ? job.sources.addressesOf(piece) : [];
    return addresses.map((address) => ({ address, problem: oneLine(maskSecrets(problem, job.secrets)) }));
  });
}
