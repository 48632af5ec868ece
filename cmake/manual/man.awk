function roff(text) {
    gsub(/\\/, "\\e", text)
    gsub(/-/, "\\-", text)
    gsub(/'/, "\\(aq", text)
    gsub(/\^/, "\\(ha", text)
    return text ~ /^\./ ? "\\&" text : text
}

# The summary, up to its first punctuation.
function purpose(    text) {
    text = summary[1] " " summary[2]
    sub(/( and)?[,.].*/, "", text)
    return tolower(substr(text, 1, 1)) substr(text, 2)
}

function write_summary(    k, indented, was_indented) {
    for (k = 1; k <= summary_count; k++) {
        indented = summary[k] ~ /^ /
        if (indented != was_indented)
            print indented ? ".PP\n.EX" : ".EE\n.PP"
        print roff(summary[k])
        was_indented = indented
    }
    if (indented)
        print ".EE"
}

END {
    printf ".TH %s 1 \"\" \"%s\" \"User Commands\"\n", toupper(name), version
    printf ".SH NAME\n%s \\- %s\n", name, roff(purpose())
    printf ".SH SYNOPSIS\n.B %s\n%s\n.SH DESCRIPTION\n", name, roff(usage)
    write_summary()
    print ".SH OPTIONS"
    for (k = 1; k <= flag_count; k++)
        printf ".TP\n\\fB%s\\fR%s\n%s\n", roff(flag[k]),
            value[k] == "" ? "" : " \\fI" roff(value[k]) "\\fR", roff(meaning[k])
    printf ".SH EXIT STATUS\n%s\n.SH FILES\nUnder the prefix of the installation:\n", exit_codes
    print ".TP\n.I share/doc/rkfind\nThe manual."
    print ".TP\n.I share/rkfind/specs\nExample searches and problems."
    print ".TP\n.I share/rkfind/schemes\nCopies of the bundled schemes."
    print ".SH EXAMPLES\n.EX"
    for (k = 1; k <= example_count; k++)
        print roff(example[k])
    print ".EE\n.SH SEE ALSO"
    count = split(commands, command, ";")
    for (k = 1; k <= count; k++)
        if (command[k] != name)
            printf ".BR %s (1)%s\n", command[k], ++listed < count - 1 ? "," : ""
}
