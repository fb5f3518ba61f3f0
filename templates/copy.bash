# shellcheck shell=bash disable=SC2034,SC2154
# The first value of a key in the state's header.
header() {
  LC_ALL=C grep -a -o -m 1 "\"$1\": *\"\{0,1\}[^\",]*" "$state" | sed -n '1s/^[^:]*: *"\{0,1\}//p' | tr -d '\r' || true
}

# Checks the copy, and puts a scratch copy of it into $scratch. Terraform only ever sees that one.
open_copy() {
  [ $# -ge 1 ] || fail "No state was given." "Run: bash $0 STATE_COPY"
  [ -f "$1" ] || fail "$1 is not a file." "Give a copy of the pulled state."
  [ "$unresolved" -eq 0 ] ||
    fail "The repair is not complete: REVIEW.md lists $unresolved unresolved." "Decide each in tfmend.yaml, and plan again."
  here=$(cd "$(dirname "$0")" && pwd -P)
  state=$(cd "$(dirname "$1")" && pwd -P)/$(basename "$1")
  serial=$(header serial)
  [[ $serial =~ ^[0-9]+$ && $(head -c 1 "$state") == "{" ]] ||
    fail "$1 is not a state as Terraform writes it." "Save the output of 'terraform state pull' as plain UTF-8, with nothing around it."
  [ -z "$lineage" ] || [ "$(header lineage)" = "$lineage" ] ||
    fail "$1 has another lineage than $lineage, so it is not the state that this was planned for." "Check the environment, or plan again."
  [ "$serial" -ge "$planned_serial" ] ||
    fail "$1 is at serial $serial, older than the $planned_serial that this was planned for." "Pull the state and plan again."
  check_identity

  work=$(mktemp -d "${TFMEND_SCRATCH:-${TMPDIR:-/tmp}}/tfmend.XXXXXX")
  trap 'rm -rf "$work" "$state.$$.tmp"' EXIT
  trap 'exit 130' INT TERM HUP
  mkdir "$work/bare"
  scratch=$work/bare/terraform.tfstate
  cp "$state" "$scratch"
  chmod 600 "$scratch"
  opened=$(cksum <"$scratch")
}

back_up() {
  local backup=$state.serial-$serial.backup
  if [ ! -e "$backup" ]; then
    cp "$scratch" "$state.$$.tmp"
    mv "$state.$$.tmp" "$backup"
  fi
}

# Terraform in a folder with no configuration, and so with no backend but the scratch copy.
bare() {
  env -u TF_WORKSPACE -u TF_DATA_DIR -u TF_ENCRYPTION -u TF_CLI_ARGS -u TF_CLI_ARGS_state -u TF_CLI_ARGS_state_rm -u TF_CLI_ARGS_state_list \
    "$plain" -chdir="$work/bare" "$@"
}

# Puts the scratch copy in the copy's place, in one step.
publish() {
  [ "$(cksum <"$state")" = "$opened" ] || fail "$state was changed while this script ran." "Run one script at a time."
  cp "$scratch" "$state.$$.tmp"
  mv -f "$state.$$.tmp" "$state"
  opened=$(cksum <"$state")
}
