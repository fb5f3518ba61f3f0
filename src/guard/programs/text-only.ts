import { wordSet } from "../words.js";

const TEXT_ONLY_PROGRAMS = wordSet(`
  echo printf cat bat less more head tail tee wc sort uniq cut tr diff cmp sed awk jq yq
  grep egrep fgrep rg ag ack ls tree stat file du cp mv rm ln mkdir touch chmod chown tar zip unzip
  git gh glab man tldr which type whereis history pgrep shellcheck shfmt sha256sum shasum code vi vim nano open
  test [ : true false export declare local readonly typeset`);

/**
 * Whether a program treats its arguments as text or file names, so that `grep terraform apply` does not run Terraform.
 */
export function isTextOnlyProgram(name: string): boolean {
  return TEXT_ONLY_PROGRAMS.has(name);
}
