#compdef tfmend
# Completion for tfmend in zsh. Load it after compinit with: eval "$(tfmend completion zsh)"

# Sets `kind` and `offers` to what may follow a command and one more word.
_tfmend_look_up() {
  case $1 in
    # TABLE
    *) kind=none offers=() ;;
  esac
}

_tfmend() {
  local command=tfmend flag='' position=1 kind word
  local -a offers
  for word in "${(@)words[2,CURRENT-1]}"; do
    if [[ -n $flag ]]; then
      flag=''
      continue
    fi
    _tfmend_look_up "$command $word"
    if [[ $kind == command ]]; then
      command=$offers[1]
    elif [[ $word != -?* ]]; then
      position=$((position + 1))
    elif [[ $kind != none ]]; then
      flag=$word
    fi
  done

  if [[ -n $flag ]]; then
    _tfmend_look_up "$command $flag"
  elif compset -P 1 '--*='; then
    _tfmend_look_up "$command ${IPREFIX%=}"
  elif [[ $PREFIX == -* ]]; then
    _tfmend_look_up "$command -"
  else
    _tfmend_look_up "$command #$position"
    [[ $kind != none ]] || _tfmend_look_up "$command -"
  fi

  case $kind in
    files) _files ;;
    folders) _files -/ ;;
    *) _describe tfmend offers ;;
  esac
}

# Saved as _tfmend in a folder of $fpath, this file is itself called to complete.
if [[ $funcstack[1] == _tfmend ]]; then _tfmend "$@"; else compdef _tfmend tfmend; fi
