# shellcheck shell=bash disable=SC2034,SC2154
# Makes a scratch copy of the root module under $work, with the local file $local_backend_state as its backend, and enters it.
# The user's own folder gets no override file, so their commands can never land on a copy.
# Its arguments are those of a plan.
enter_scratch_folder() {
  local root data selected shown=${wrapper[*]}
  case $(uname -s) in
    MINGW* | MSYS* | CYGWIN*) fail "This needs symbolic links, which this shell only imitates." "Run it under WSL." ;;
  esac
  root=$(pwd -P)
  data=${TF_DATA_DIR:-.terraform}
  selected=${TF_WORKSPACE:-}
  [ "${#render_unit[@]}" -eq 0 ] || redirect_terragrunt
  [[ $data == /* ]] || data=$root/$data
  [ -n "$workspace" ] || workspace=${selected:-$(cat "$data/environment" 2>/dev/null || echo default)}

  mirror "$root" "$work/tree"
  cd "$work/tree$root" || exit 1
  export TF_DATA_DIR=$PWD/.terraform TF_IN_AUTOMATION=1 TF_INPUT=0
  unset TF_WORKSPACE TF_CLI_ARGS_init
  mkdir .terraform
  [ ! -d "$data/modules" ] || cp -R "$data/modules" .terraform/modules

  # Outside the default workspace, the local backend ignores `path`.
  printf 'terraform {\n  backend "local" {\n    path          = ".tfmend-state/default/terraform.tfstate"\n    workspace_dir = ".tfmend-state"\n  }\n}\n' \
    >zzzz_tfmend_override.tf
  printf '%s' "$workspace" >.terraform/environment
  local_backend_state=$PWD/.tfmend-state/$workspace/terraform.tfstate
  mkdir -p "$(dirname "$local_backend_state")"
  canary=tfmend-canary-$$-$RANDOM
  printf '{"version":4,"terraform_version":"1.0.0","serial":1,"lineage":"%s","resources":[]}\n' "$canary" >"$local_backend_state"

  drop_encryption
  choose_variables "$@"
  init_scratch_folder "$data/providers" || {
    cat "$work/init.log" >&2
    fail "Terraform cannot initialise this configuration." "Run this from the root module, after 'terraform init -upgrade' has worked there."
  }
  check_scratch_folder
}

# The state copy is not encrypted, and its plan must be readable. An override file cannot turn off `enforced`, so the
# encryption is removed from the files of the scratch copy.
drop_encryption() {
  [ -n "${TF_ENCRYPTION:-}" ] || grep -q -s -E '^[[:space:]]*encryption[[:space:]]*\{|"encryption"[[:space:]]*:' ./*.tf ./*.tofu ./*.tf.json ./*.tofu.json || return 0
  command -v node >/dev/null || fail "Node.js is not on the PATH, and an encrypted state needs it." "Install Node.js 20 or later."
  node "$state_tool" unencrypt-files
  [ -z "${TF_ENCRYPTION:-}" ] || TF_ENCRYPTION=$(node "$state_tool" unencrypt-variable)
}

# OpenTofu evaluates variables in module sources from 1.8 on, so `init` and `state pull` need them. Terraform would refuse them.
choose_variables() {
  variables=()
  while [ $# -gt 0 ]; do
    case $1 in
      -var | -var-file) variables+=("$1" "${2:-}") ;;
      -var=* | -var-file=*) variables+=("$1") ;;
    esac
    shift
  done
  [ "${#variables[@]}" -eq 0 ] || [[ $("$plain" version 2>/dev/null) =~ OpenTofu\ v(1\.([89]|[1-9][0-9])|[2-9])\. ]] || variables=()
}

# The providers that are installed already need no download. A wrapper may hold what the program alone lacks.
init_scratch_folder() {
  local init=(init -no-color ${variables[@]+"${variables[@]}"})
  if [ -d "$1" ]; then
    "$plain" "${init[@]}" -plugin-dir="$1" >/dev/null 2>&1 && return
    [ "${#render_unit[@]}" -gt 0 ] && "${wrapper[@]}" "${init[@]}" -plugin-dir="$1" >/dev/null 2>&1 && return
  fi
  "$plain" "${init[@]}" >/dev/null 2>"$work/init.log" && return
  [ "${wrapper[*]}" != "$plain" ] && "${wrapper[@]}" "${init[@]}" >/dev/null 2>>"$work/init.log"
}

# Links everything around the root module too, so that paths such as ../modules still lead where they did.
mirror() {
  local folder=$1 child entry links
  mkdir -p "$2$1"
  shopt -s dotglob nullglob
  for entry in "$1"/*; do
    case ${entry##*/} in
      .terraform | .tfmend | .terragrunt-cache | .terraform.tfstate.lock.info | *.tfstate | *.tfstate.*) ;;
      *) if [ -f "$entry" ]; then cp "$entry" "$2$1/"; else ln -s "$entry" "$2$1/"; fi ;;
    esac
  done
  while [ -n "$folder" ]; do
    child=$folder folder=${folder%/*} links=()
    for entry in "$folder"/*; do [ "$entry" = "$child" ] || links+=("$entry"); done
    [ "${#links[@]}" -eq 0 ] || ln -s "${links[@]}" "$2$folder/" 2>/dev/null || true
  done
  shopt -u dotglob nullglob
}

check_scratch_folder() {
  local seen installed
  # A wrapper may change folder or pick a backend by itself. Unless it reads the marked state here, it gets no further.
  seen=$("${wrapper[@]}" state pull ${variables[@]+"${variables[@]}"} 2>"$work/pull.log") || cat "$work/pull.log" >&2
  [[ $seen == *"$canary"* ]] ||
    fail "$shown does not read the local copy, so it might write to the real backend." "It must run Terraform in the current folder, and not set a backend, a workspace or TF_ENCRYPTION of its own."
  installed=$("$plain" version -no-color | sed -n "s|^+ provider .*/$provider_type v||p" | tr -d '\r')
  [ "$installed" = "$target" ] ||
    fail "The installed $provider_name provider is ${installed:-none}, and this was planned for $target." "Set version = \"$target\" and run 'terraform init -upgrade', or plan again with --to."
}
