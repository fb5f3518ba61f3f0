# shellcheck shell=bash disable=SC2034,SC2154,SC2016
# Terragrunt always runs Terraform in its own cache, on the real backend. So it keeps running in the unit, where it works
# out the inputs and arguments, and is given a substitute for Terraform that changes into a scratch copy of that cache.
# This sets `root`, `data` and `selected` to Terraform's folder, data folder and Terraform workspace in the cache, and
# `wrapper` to a command that runs in the scratch copy.
redirect_terragrunt() {
  write_stand_in
  write_unit_command
  wrapper=("$work/in-unit")
  if ! "${wrapper[@]}" locate >/dev/null 2>"$work/unit.log" || [ ! -f "$work/module" ]; then
    cat "$work/unit.log" >&2
    fail "Terragrunt did not run Terraform for this unit." "Check that 'terragrunt run -- init' works here. Name its program with terraform_binary or TG_TF_PATH, not with --tf-path."
  fi
  { IFS= read -r root && IFS= read -r data && IFS= read -r selected; } <"$work/module"
}

# Writes the substitute for Terraform. It runs every call in the scratch copy, except those that Terragrunt makes for
# itself, such as for a dependency's outputs.
write_stand_in() {
  {
    printf '#!/usr/bin/env bash\nset -eu\nwork=%q plain=%q state_tool=%q\n' "$work" "$plain" "$state_tool"
    cat <<'END'
case $1 in
  init | output | version | -version | --version) exec "$plain" "$@" ;;
  workspace) [ -z "$TFMEND_CALL" ] || eval "set -- $TFMEND_CALL" ;;
esac
if [ "$1" = locate ]; then
  printf '%s\n' "$(pwd -P)" "${TF_DATA_DIR:-.terraform}" "${TF_WORKSPACE:-}" >"$work/module"
  exit
fi
cd "$work/tree$(head -n 1 "$work/module")"
unset TF_WORKSPACE TF_CLI_ARGS_init
[ -z "${TF_ENCRYPTION:-}" ] || TF_ENCRYPTION=$(node "$state_tool" unencrypt-variable)
TF_DATA_DIR=$PWD/.terraform exec "$plain" "$@"
END
  } >"$work/stand-in"
  chmod +x "$work/stand-in"
}

# Writes the command that runs Terragrunt in the unit, with the user's own environment. Terragrunt would add the real
# backend to an `init`, so it is asked for `workspace show` instead, and the substitute runs the call in TFMEND_CALL.
write_unit_command() {
  local name
  {
    printf '#!/usr/bin/env bash\nset -eu\ncd %q\nwrapper=(%s)\n' "$root" "$(printf '%q ' "${wrapper[@]}")"
    printf 'export TG_TF_PATH=%q TFMEND_CALL=\nunset TF_DATA_DIR TF_WORKSPACE\n' "$work/stand-in"
    for name in TF_DATA_DIR TF_WORKSPACE; do
      [ -z "${!name:-}" ] || printf 'export %s=%q\n' "$name" "${!name}"
    done
    cat <<'END'
[ -z "${TFMEND_ENCRYPTION:-}" ] || export TF_ENCRYPTION=$TFMEND_ENCRYPTION
arguments=()
for word in "$@"; do
  [[ $word != -var-file=[!/]* ]] || word=-var-file=$PWD/${word#*=}
  arguments+=("$word")
done
if [ "$1" = init ] || [ "$1" = locate ]; then
  TFMEND_CALL=$(printf '%q ' "${arguments[@]}")
  arguments=(workspace show)
fi
exec "${wrapper[@]}" "${arguments[@]}"
END
  } >"$work/in-unit"
  chmod +x "$work/in-unit"
  # The outputs of a dependency may be encrypted.
  export TFMEND_ENCRYPTION=${TF_ENCRYPTION:-}
}
