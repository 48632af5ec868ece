# usage: generate.sh PROGRAM DIRECTORY 'COMMAND;...'
set -eu
here=$(dirname "$0") program=$1 directory=$2 commands=$3
name=$(basename "$program")
help=$("$program" --help)
version=$("$program" --version)
list=$("$(dirname "$program")/rkexport" --list)
schemes=$(printf '%s\n' "$list" | awk 'NR > 1 { printf "%s%s", (NR > 2 ? " " : ""), $1 }')

write() {
    mkdir -p "$(dirname "$2")"
    printf '%s\n' "$help" | awk -v version="$version" -v schemes="$schemes" -v commands="$commands" \
        -f "$here/help.awk" -f "$here/$1.awk" >"$2"
}
write man "$directory/man1/$name.1"
write bash "$directory/bash/$name"
write zsh "$directory/zsh/_$name"
