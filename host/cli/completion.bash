# Bash completion for kilndem. Commands and options come from its own help.
# shellcheck shell=bash
_kilndem() {
  local word=${COMP_WORDS[COMP_CWORD]} choices=
  case ${COMP_WORDS[COMP_CWORD - 1]} in
  --device) choices="auto gpu cpu reference" ;;
  --precision) choices="mixed double" ;;
  --to) choices="vtk csv" ;;
  *)
    if [ "$COMP_CWORD" -eq 1 ]; then
      choices="--help --version $("$1" --help | awk '/^  [a-z]/ { print $1 }')"
    elif [[ $word == -* ]]; then
      choices=$("$1" "${COMP_WORDS[1]}" --help 2>/dev/null | awk '/^  --/ { print $1 }')
    fi
    ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _kilndem kilndem
