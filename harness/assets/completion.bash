# Bash completion for machgate. It reads the commands and options from --help, so it cannot fall behind.
_machgate() {
    local word=${COMP_WORDS[COMP_CWORD]} choices=
    case ${COMP_WORDS[COMP_CWORD - 1]} in
        --bundled) choices="gate paper" ;;
        --linear-solver) choices="auto fft cholmod" ;;
        --language) choices="c fortran python" ;;
        --ci) choices="github gitlab" ;;
        --only) choices="named generated" ;;
        --format) choices="markdown csv latex" ;;
        --csv) choices="cells nodes" ;;
        *)
            if [ "$COMP_CWORD" = 1 ]; then
                choices="--help --version $("$1" --help | sed -n 's/^  \([a-z]\+\) .*/\1/p')"
            elif [[ $word == -* ]]; then
                choices=$("$1" "${COMP_WORDS[1]}" --help 2>/dev/null | sed -n 's/^  \(-., \)\?\(--[a-z-]*\).*/\2/p')
            fi
            ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _machgate machgate
