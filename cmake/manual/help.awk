# Reads what print_help in src/cli/common/arguments.c prints, for the writers beside this file.

NR == 1 {
    name = $2
    operand = $3
    usage = substr($0, index($0, operand))
    section = "summary"
    next
}
/^$/ { next }
/^(Options|Examples):$/ { section = $0; next }
sub(/^Exit codes: /, "") { exit_codes = $0; next }
section == "summary" { summary[++summary_count] = $0 }
section == "Examples:" { example[++example_count] = substr($0, 3) }
section == "Options:" {
    # A value follows its flag after one space, and the text after more.
    match($0, /^  --[^ ]+( [^ ]+)?/)
    text = substr($0, RLENGTH + 1)
    split(substr($0, 1, RLENGTH), parts, " ")
    sub(/^ +/, "", text)
    flag[++flag_count] = parts[1]
    value[flag_count] = parts[2]
    meaning[flag_count] = text
}
END {
    if (!flag_count || !summary_count || !example_count || !exit_codes) {
        print "--help is not laid out as help.awk expects" > "/dev/stderr"
        exit 1
    }
}

function takes_file(placeholder) { return placeholder ~ /FILE|SCHEME|SPEC|PROBLEM/ }

# The words to offer for a value: the bundled schemes, or its text where that is a plain list.
function choices(placeholder, text) {
    if (placeholder ~ /SCHEME/)
        return schemes
    if (text !~ /^([a-z]+, )*[a-z]+ or [a-z]+\.$/)
        return ""
    gsub(/,| or|\./, "", text)
    return text
}
