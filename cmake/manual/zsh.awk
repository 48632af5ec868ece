function action(placeholder, text,    words) {
    words = choices(placeholder, text)
    if (!takes_file(placeholder))
        return words == "" ? " " : "(" words ")"
    return words == "" ? "_files" : "{compadd " words "; _files}"
}

function quoted(text) {
    gsub(/\[|\]|:/, "\\\\&", text)
    gsub(/'/, "'\"'\"'", text)
    return text
}

END {
    printf "#compdef %s\n# Zsh completion for %s, made from its --help.\n", name, version
    print "_arguments -S \\"
    for (k = 1; k <= flag_count; k++)
        if (value[k] == "")
            printf "    '%s[%s]' \\\n", flag[k], quoted(meaning[k])
        else
            printf "    '*%s=[%s]:%s:%s' \\\n", flag[k], quoted(meaning[k]), quoted(value[k]),
                action(value[k], meaning[k])
    printf "    '*:file:%s'\n", action(operand, "")
}
