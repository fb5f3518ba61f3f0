// Chooses the `help:` line for a failed `terraform state pull` or `terraform state push`. Terraform's errors have no
// codes, so they are recognised by their text. A push that fails with "Error acquiring the state lock", for example,
// gets the advice to wait for the lock. In each list, the first pattern that matches counts.
type Advice = readonly [errorPattern: RegExp, help: string];

export const LEFTOVER_LOCK_HELP =
  "An interrupted write can leave your lock on the backend: the next plan shows its ID, and `terraform force-unlock ID` releases it.";

const PULL_ADVICE: readonly Advice[] = [
  [
    /does not have the expected content/,
    "The state in S3 and its checksum in DynamoDB disagree, as they do after a write that was cut between the two. If no run is under way, set the Digest of the table's item that ends in -md5 to the checksum calculated above, and try again.",
  ],
  [
    /encrypt|decrypt/i,
    "The state is encrypted. Use OpenTofu, with the key that your plans have: in the configuration, in TF_ENCRYPTION, or in the `varFile` of tfmend.yaml.",
  ],
  [/variable/i, "Give the variables that the backend needs in the `varFile` of tfmend.yaml, or as TF_VAR_ variables."],
];

const PUSH_ADVICE: readonly Advice[] = [
  [
    /-ignore-remote-version/,
    "HCP Terraform takes a state only from a release that suits the workspace's own. Use that release here.",
  ],
  [
    /cannot (?:import|overwrite) .*serial/s,
    "Someone wrote to the backend a moment ago. Run `tfmend pull --discard`, and plan again.",
  ],
  [
    /acquiring the state lock/,
    "Wait until whoever holds the backend's lock is done, then try again. If the lock is your own, from an interrupted push, `terraform force-unlock ID` releases it.",
  ],
  [/releasing the state lock/, `Fix the cause, then try again. ${LEFTOVER_LOCK_HELP}`],
];

export function helpForFailedPull(errors: string): string {
  const defaultHelp =
    "Check that `terraform init` has been run here for this environment, and that you may read its backend.";
  return findHelp(PULL_ADVICE, errors) ?? defaultHelp;
}

export function helpForFailedPush(errors: string): string {
  return findHelp(PUSH_ADVICE, errors) ?? "Fix the cause, then try again.";
}

function findHelp(advice: readonly Advice[], errors: string): string | undefined {
  return advice.find(([errorPattern]) => errorPattern.test(errors))?.[1];
}
