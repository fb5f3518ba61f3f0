// A state that is kept in git is often encrypted, or is only a Git LFS pointer. This file recognises those formats by
// their first bytes, so that the user is told what to do, and not only that the file cannot be parsed:
//
//   prod.tfstate is encrypted by git-crypt. Run `git-crypt unlock` in its repository, and try again.
import { shellQuote } from "../text/shell-quote.js";
import { UserError } from "../user-error.js";
import { inputName } from "./read-input.js";

interface UnreadableFormat {
  /** The `code` of the `UserError`. */
  readonly code: string;
  /** Matches the first bytes of such a file, read as Latin-1. */
  readonly signature: RegExp;
  /** Completes the sentence "FILE is ...". */
  readonly description: string;
  readonly help: (file: string) => string;
}

const UNREADABLE_FORMATS: readonly UnreadableFormat[] = [
  {
    code: "encrypted-git-crypt",
    signature: /^\0GITCRYPT\0/,
    description: "encrypted by git-crypt",
    help: () => "Run `git-crypt unlock` in its repository, and try again.",
  },
  {
    code: "encrypted-age",
    signature: /^(?:age-encryption\.org\/v1|\s*-----BEGIN AGE ENCRYPTED FILE-----)/,
    description: "encrypted by age",
    help: (file) => `Run \`age --decrypt -i KEY_FILE ${file}\`, and pipe it to tfmend with - as the file.`,
  },
  {
    code: "encrypted-gpg",
    // A binary GPG message starts with a session key packet. Its version is 3 or 6 if the message is encrypted to a
    // public key, and 4 to 6 if it is encrypted with a passphrase.
    // eslint-disable-next-line no-control-regex -- These are the packet's bytes.
    signature: /^(?:\s*-----BEGIN PGP MESSAGE-----|(?:\x84.|\x85..|\xc1..?)[\x03\x06]|[\x8c\xc3].[\x04-\x06])/s,
    description: "encrypted by GPG",
    help: (file) => `Run \`gpg --decrypt ${file}\`, and pipe it to tfmend with - as the file.`,
  },
  {
    code: "git-lfs-pointer",
    signature: /^version https:\/\/(?:git-lfs|hawser)\.github\.com\/spec\/v1/,
    description: "a Git LFS pointer, not the file itself",
    help: () => "Run `git lfs pull` in its repository, and try again.",
  },
];

/** Throws a `UserError` if the bytes are in one of the formats above. `name` is the file's name for the message. */
export function refuseEncryptedOrPointer(bytes: Uint8Array, name: string): void {
  const firstBytes = Buffer.from(bytes.subarray(0, 100)).toString("latin1");
  const format = UNREADABLE_FORMATS.find(({ signature }) => signature.test(firstBytes));
  if (!format) return;
  // Standard input has no path to put in the suggested command.
  const file = name === inputName("-") ? "FILE" : shellQuote(name);
  throw new UserError(format.code, `${name} is ${format.description}.`, { help: format.help(file) });
}
