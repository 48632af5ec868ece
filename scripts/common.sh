# Set-up that the other scripts share. All that it prints goes to standard error.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# Prints the comment at the top of the script.
usage() {
    sed -n '2,/^[^#]/s/^# //p' "$0" >&2
    exit 2
}

# need GROUP...: installs the missing Debian packages of those groups in scripts/packages.
need() {
    command -v dpkg-query >/dev/null || return 0
    local group package missing=() as_root=()
    for group in "$@"; do
        for package in $(awk -v group="$group" '$1 == group { print $2 }' "$root/scripts/packages"); do
            [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] ||
                missing+=("$package")
        done
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    echo "Installing ${missing[*]}" >&2
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq >&2 </dev/null
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 </dev/null
}

# build DIRECTORY TARGET [CMAKE OPTION...]: silent unless it fails. The lock lets both ends of a
# pipe go through scripts/run.
build() {
    local directory=$1 target=$2
    shift 2
    mkdir -p "$directory"
    (
        flock 9
        need build
        if [ $# -gt 0 ] || [ ! -f "$directory/cmake_install.cmake" ]; then
            echo "Building in $directory" >&2
            [ -f "$directory/CMakeCache.txt" ] || set -- -G Ninja "$@"
            quietly "$directory" cmake -S "$root" -B "$directory" "$@"
        fi
        quietly "$directory" cmake --build "$directory" --parallel "$(nproc)" --target "$target"
    ) 9>"$directory/.lock"
}

quietly() {
    local log=$1/build.log
    shift
    "$@" >"$log" 2>&1 </dev/null || {
        cat "$log" >&2
        exit 2
    }
}
