import { inputName } from "./read-input.js";
import { shellQuote } from "../text/shell-quote.js";
import { UserError } from "../user-error.js";

interface Wrapping {
  readonly code: string;
  /** Tried on the first bytes, read as Latin-1. */
  readonly start: RegExp;
  readonly is: string;
  readonly help: (file: string) => string;
}

const WRAPPINGS: readonly Wrapping[] = [
  {
    code: "encrypted-git-crypt",
    start: /^\0GITCRYPT\0/,
    is: "encrypted by git-crypt",
    help: () => "Run `git-crypt unlock` in its repository, and try again.",
  },
  {
    code: "encrypted-age",
    start: /^(?:age-encryption\.org\/v1|\s*-----BEGIN AGE ENCRYPTED FILE-----)/,
    is: "encrypted by age",
    help: (file) => `Run \`age --decrypt -i KEY_FILE ${file}\`, and pipe it to tfmend with - as the file.`,
  },
  {
    code: "encrypted-gpg",
    // A message starts with a session key packet: for a public key at version 3 or 6, or for a passphrase at 4 to 6.
    // eslint-disable-next-line no-control-regex -- These are the packet's bytes.
    start: /^(?:\s*-----BEGIN PGP MESSAGE-----|(?:\x84.|\x85..|\xc1..?)[\x03\x06]|[\x8c\xc3].[\x04-\x06])/s,
    is: "encrypted by GPG",
    help: (file) => `Run \`gpg --decrypt ${file}\`, and pipe it to tfmend with - as the file.`,
  },
  {
    code: "git-lfs-pointer",
    start: /^version https:\/\/(?:git-lfs|hawser)\.github\.com\/spec\/v1/,
    is: "a Git LFS pointer, not the file itself",
    help: () => "Run `git lfs pull` in its repository, and try again.",
  },
];

/** Names the cause for a file that is encrypted or stands in for another, which would otherwise pass for bad text. */
export function refuseWrapped(bytes: Uint8Array, name: string): void {
  const start = Buffer.from(bytes.subarray(0, 100)).toString("latin1");
  const wrapping = WRAPPINGS.find((known) => known.start.test(start));
  if (!wrapping) return;
  const file = name === inputName("-") ? "FILE" : shellQuote(name);
  throw new UserError(wrapping.code, `${name} is ${wrapping.is}.`, { help: wrapping.help(file) });
}
