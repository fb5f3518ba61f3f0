# shellcheck shell=bash disable=SC2034,SC2154
# Builds a shadow of the root module under $work, whose backend is the local file $shadow_state, and changes into it.
# The user's own folder gets no override file, so their commands can never land on a copy.
enter_shadow() {
  local root data
  case $(uname -s) in
    MINGW* | MSYS* | CYGWIN*) fail "This needs symbolic links, which this shell only imitates." "Run it under WSL." ;;
  esac
  root=$(pwd -P)
  data=${TF_DATA_DIR:-.terraform}
  [[ $data == /* ]] || data=$root/$data
  [ -n "$workspace" ] || workspace=${TF_WORKSPACE:-$(cat "$data/environment" 2>/dev/null || echo default)}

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
  shadow_state=$PWD/.tfmend-state/$workspace/terraform.tfstate
  mkdir -p "$(dirname "$shadow_state")"
  canary=tfmend-canary-$$-$RANDOM
  printf '{"version":4,"terraform_version":"1.0.0","serial":1,"lineage":"%s","resources":[]}\n' "$canary" >"$shadow_state"

  { [ -d "$data/providers" ] && "$plain" init -no-color -plugin-dir="$data/providers" >/dev/null 2>&1; } ||
    "$plain" init -no-color >/dev/null 2>"$work/init.log" ||
    { [ "${wrapper[*]}" != "$plain" ] && "${wrapper[@]}" init -no-color >/dev/null 2>>"$work/init.log"; } ||
    {
      cat "$work/init.log" >&2
      fail "Terraform cannot initialise this configuration." "Run this from the root module, after 'terraform init -upgrade' has worked there."
    }
  check_shadow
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

check_shadow() {
  local seen installed
  # A wrapper may change folder or pick a backend by itself. Unless it reads the marked state here, it gets no further.
  seen=$("${wrapper[@]}" state pull 2>/dev/null) || true
  [[ $seen == *"$canary"* ]] ||
    fail "${wrapper[*]} does not read the local copy, so it might write to the real backend." "It must run Terraform in the current folder, and not set a backend or workspace of its own."
  installed=$("$plain" version -no-color | sed -n "s|^+ provider .*/$provider_type v||p" | tr -d '\r')
  [ "$installed" = "$target" ] ||
    fail "The installed $provider_name provider is ${installed:-none}, and this was planned for $target." "Set version = \"$target\" and run 'terraform init -upgrade', or plan again with --to."
}
