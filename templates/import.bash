# shellcheck shell=bash disable=SC2034,SC2154
# An import makes 2 requests, and an API may allow as few as 1,200 in 5 minutes.
batch_size=${TFMEND_IMPORT_BATCH:-500}
batch_seconds=${TFMEND_IMPORT_SECONDS:-300}

# Sets `pending` to the given pairs whose address is not in the copy yet.
keep_pending() {
  pending=()
  while [ $# -gt 0 ]; do
    [[ $present == *$'\n'"$1"$'\n'* ]] || pending+=("$1" "$2")
    shift 2
  done
}

import_singly() {
  while [ $# -gt 0 ]; do
    cp "$scratch" "$local_backend_state"
    "${wrapper[@]}" import "${arguments[@]}" "$1" "$2" >/dev/null ||
      fail "The import of $1 failed. The copy keeps those before it." "Fix the cause, and run this again."
    # An import also upgrades every other entry that it reads. With Node.js at hand, those stay as they were.
    if command -v node >/dev/null; then
      node "$here/state-tool.mjs" take-imports "$local_backend_state" "$scratch" "$1" "$2"
    else
      cp "$local_backend_state" "$scratch"
    fi
    publish
    printf 'Imported %s\n' "$1"
    shift 2
  done
}

# One plan reads all the objects. It is never applied: only the imported instances are taken from the saved plan.
import_batch() {
  local status=0
  cp "$scratch" "$local_backend_state" || return 1
  node "$here/state-tool.mjs" import-blocks "$@" >zzzz_tfmend_imports.tf || return 1
  if [ -f "$here/moved.tf" ] && { "$moved_is_exact" || ! grep -q -s '^moved' ./*.tf ./*.tofu; }; then
    cp "$here/moved.tf" zzzz_tfmend_moved.tf
  fi
  "${wrapper[@]}" plan "${arguments[@]}" -refresh=false -out="$work/batch.plan" >/dev/null 2>"$work/plan.log" &&
    node "$here/state-tool.mjs" take-imports "$work/batch.plan" "$scratch" "$@" 2>>"$work/plan.log" || status=1
  rm -f zzzz_tfmend_imports.tf zzzz_tfmend_moved.tf "$work/batch.plan"
  return "$status"
}

open_copy "$@"
shift
arguments+=("$@")
need_terraform
if "$follows_others" && [ "$serial" -eq "$planned_serial" ]; then
  fail "The earlier scripts have not run on this copy." "Run them first, in the order of their numbers."
fi
present=$'\n'$(bare state list)$'\n'
keep_pending ${lone_imports[@]+"${lone_imports[@]}"}
lone=(${pending[@]+"${pending[@]}"})
keep_pending ${imports[@]+"${imports[@]}"}
if [ $((${#lone[@]} + ${#pending[@]})) -eq 0 ]; then
  echo "The imports are already in this copy."
  exit 0
fi

state_tool=$here/state-tool.mjs
enter_scratch_folder "${arguments[@]}"
back_up
next_window=0
for ((first = 0; first < ${#pending[@]}; first += 2 * batch_size)); do
  batch=("${pending[@]:first:2*batch_size}")
  if [ "$SECONDS" -lt "$next_window" ]; then
    echo "Waiting $((next_window - SECONDS)) seconds for $provider_name's rate limit."
    sleep $((next_window - SECONDS))
  fi
  if [ "${#batch[@]}" -le 10 ] || ! command -v node >/dev/null; then
    import_singly "${batch[@]}"
  elif import_batch "${batch[@]}"; then
    publish
    echo "Imported $((${#batch[@]} / 2)) in one batch."
  else
    echo "The batch did not work, so these are imported one by one. The cause: $(grep -a -i -m 1 'error' "$work/plan.log" || true)"
    import_singly "${batch[@]}"
  fi
  next_window=$((SECONDS + batch_seconds))
done
import_singly ${lone[@]+"${lone[@]}"}
