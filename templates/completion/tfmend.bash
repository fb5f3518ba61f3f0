# shellcheck shell=bash
# Completion for tfmend in bash 3.2 or later. Load it with: eval "$(tfmend completion bash)"

# Sets `kind` and `offers` to what may follow a command and one more word.
_tfmend_look_up() {
  case $1 in
    # TABLE
    *) kind=none offers=() ;;
  esac
}

_tfmend() {
  local command=tfmend flag='' position=1 current=${COMP_WORDS[COMP_CWORD]} kind offers word
  for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    # bash splits --flag=value into three words.
    if [ "$word" = = ]; then continue; fi
    if [ -n "$flag" ]; then
      flag=''
      continue
    fi
    _tfmend_look_up "$command $word"
    if [ "$kind" = command ]; then
      command=${offers[0]}
    elif [[ $word != -?* ]]; then
      position=$((position + 1))
    elif [ "$kind" != none ]; then
      flag=$word
    fi
  done

  if [ -n "$flag" ]; then
    [ "$current" != = ] || current=''
    _tfmend_look_up "$command $flag"
  elif [[ $current == -* ]]; then
    _tfmend_look_up "$command -"
  elif [[ ${COMP_WORDS[COMP_CWORD - 1]} == *[\<\>] ]]; then
    kind=files
  else
    _tfmend_look_up "$command #$position"
    [ "$kind" != none ] || _tfmend_look_up "$command -"
  fi

  COMPREPLY=()
  while IFS= read -r word; do COMPREPLY+=("$word"); done < <(
    case $kind in
      files) compgen -f -- "$current" ;;
      folders) compgen -d -- "$current" ;;
      *) compgen -W "${offers[*]-}" -- "$current" ;;
    esac
  )
  # Otherwise a folder named like a command would put a slash after the command. bash 3.2 has no compopt.
  if [ "$kind" = words ]; then compopt +o filenames 2>/dev/null || true; fi
}

complete -o filenames -F _tfmend tfmend
