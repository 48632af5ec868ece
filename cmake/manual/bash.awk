function offer(placeholder, text) {
    return sprintf("words='%s' files=%s", choices(placeholder, text),
                   takes_file(placeholder) ? "yes" : "no")
}

END {
    printf "# Bash completion for %s, made from its --help.\n_%s() {\n", version, name
    print "    local current=$2 previous=$3 words files"
    print "    # Bash splits --flag=value at the sign."
    print "    [[ $previous != = ]] || previous=${COMP_WORDS[COMP_CWORD - 2]}"
    print "    case $previous in"
    for (k = 1; k <= flag_count; k++) {
        flags = flags (k > 1 ? " " : "") flag[k]
        if (value[k] != "")
            printf "    %s) %s ;;\n", flag[k], offer(value[k], meaning[k])
    }
    print "    *)"
    printf "        %s\n", offer(operand, "")
    printf "        [[ $current != -* ]] || words='%s' files=no\n", flags
    print "        ;;\n    esac"
    print "    mapfile -t COMPREPLY < <("
    print "        compgen -W \"$words\" -- \"$current\""
    print "        [[ $files = no ]] || compgen -f -- \"$current\""
    print "    )\n}"
    printf "complete -o filenames -F _%s %s\n", name, name
}
