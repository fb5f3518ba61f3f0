# shellcheck shell=bash disable=SC2034,SC2154
# How many of the given addresses are in a listing.
count_in() {
  local listing=$1
  shift
  printf '%s\n' "$@" | LC_ALL=C grep -a -c -F -x -f "$listing" || true
}

open_copy "$@"
need_terraform
all=(${removals[@]+"${removals[@]}"} ${returning[@]+"${returning[@]}"})
bare state list >"$work/before"

# The removal is the first step that raises the serial, and is done all at once. So a higher serial should mean that it
# is done, and doing it again would remove what has been imported since.
if [ "$serial" -gt "$planned_serial" ]; then
  [ "$(count_in "$work/before" ${removals[@]+"${removals[@]}"})" -eq 0 ] ||
    fail "The copy is at serial $serial, newer than the $planned_serial that this was planned for." "Plan again from this state."
  echo "The removals are already in this copy."
  exit 0
fi

back_up
bare state rm "${all[@]}" >/dev/null
bare state list >"$work/after"
gone=$(($(wc -l <"$work/before") - $(wc -l <"$work/after")))
if [ "$gone" -gt "${#all[@]}" ] || [ "$(count_in "$work/after" "${all[@]}")" -ne 0 ]; then
  fail "Terraform removed $gone instances instead of these ${#all[@]}. The copy is as it was." "Pull the state and plan again."
fi
publish
echo "Removed $gone of ${#all[@]}."
