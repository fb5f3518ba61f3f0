// `tfmend guard` searches the arguments of an unfamiliar program for a command such as `terraform apply`, because any
// program may start another. These programs are exempt, so that `grep terraform apply.log` and `echo terraform apply`
// are allowed.
import { wordSet } from "../words.js";

const TEXT_ONLY_PROGRAMS = wordSet(`
  echo printf cat bat less more head tail tee wc sort uniq cut tr diff cmp sed awk jq yq
  grep egrep fgrep rg ag ack ls tree stat file du cp mv rm ln mkdir touch chmod chown tar zip unzip
  git gh glab man tldr which type whereis history pgrep shellcheck shfmt sha256sum shasum code vi vim nano open
  test [ : true false export declare local readonly typeset`);

/** Whether a program's arguments count as text or file names, and not as a command. */
export function isTextOnlyProgram(name: string): boolean {
  return TEXT_ONLY_PROGRAMS.has(name);
}
