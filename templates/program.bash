# shellcheck shell=bash disable=SC2034,SC2154
# The program that this folder was initialised with. Without a lock file, the files and the state $1 give a hint.
folder_program() {
  if grep -q -s -E '"tofu init"|^provider "registry\.opentofu\.org/' .terraform.lock.hcl; then
    echo tofu
  elif ! command -v tofu >/dev/null; then
    echo terraform
  elif ! command -v terraform >/dev/null; then
    echo tofu
  elif [ -f .terraform.lock.hcl ]; then
    echo terraform
  elif compgen -G './*.tofu' >/dev/null || { [ -f "$1" ] && grep -q -F 'provider[\"registry.opentofu.org/' "$1"; }; then
    echo tofu
  else
    echo terraform
  fi
}

# The program that the wrapper runs.
wrapped_program() {
  local last=${wrapper[${#wrapper[@]} - 1]} named
  if [ "${#render_unit[@]}" -gt 0 ]; then
    named=${TG_TF_PATH:-$("${render_unit[@]}" 2>/dev/null | sed -n 's/.*"terraform_binary": *"\([^"]*\)".*/\1/p')}
    echo "${named:-$(command -v tofu || echo terraform)}"
  elif [[ ${last##*/} =~ ^(terraform|tofu)([-_]?v?[0-9][0-9.]*)?$ ]] && command -v "$last" >/dev/null; then
    echo "$last"
  else
    case $("${wrapper[@]}" version 2>/dev/null </dev/null) in
      *"OpenTofu v"*) echo tofu ;;
      *"Terraform v"*) echo terraform ;;
      *) folder_program "${state:-}" ;;
    esac
  fi
}

# Sets `plain` to terraform or tofu itself. Each drops the other's fields from a state, so neither stands in for the other.
need_terraform() {
  plain=$(wrapped_program)
  [[ $plain != */* || $plain == /* ]] || plain=$PWD/$plain
  command -v "$plain" >/dev/null ||
    fail "$plain is not on the PATH, and it is the program that writes this state." "Install it, or give its path under 'terraform:' in tfmend.yaml."
}

if [ "${#wrapper[@]}" -eq 0 ]; then
  if [ -f terragrunt.hcl ] && { [ -d .terragrunt-cache ] || [ ! -d .terraform ]; }; then
    wrapper=(terragrunt run --) render_unit=(terragrunt render --json)
  else
    wrapper=("$(folder_program "${1:-}")")
  fi
fi
export TG_TF_FORWARD_STDOUT=true TG_LOG_LEVEL=error TG_NO_TIPS=true
