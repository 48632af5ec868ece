# Assertions for tests of the commands. A test sources this file, and ends with `finish`.
set -u
PATH=$RK_BIN:$PATH
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch" || exit 1
passed=0 failed=0 last=""

# expect DESCRIPTION COMMAND...: the command succeeds.
expect() {
    if "${@:2}"; then
        passed=$((passed + 1))
    else
        failed=$((failed + 1))
        echo "FAILED: $1, after: $last"
        head -n 40 out err
    fi
}

# run CODE COMMAND...: the command exits with CODE. Its output stays in the files out and err.
run() {
    last="${*:2}"
    "${@:2}" >out 2>err
    local code=$?
    expect "exit code $1, not $code" test "$code" = "$1"
}

prints() { expect "prints '$1'" grep -qF -- "$1" out; }
omits() { expect "omits '$1'" test "$(grep -cF -- "$1" out)" = 0; }
complains() { expect "complains '$1'" grep -qF -- "$1" err; }

skip() {
    echo "skipped: $1"
    exit 77
}

finish() {
    echo "$passed passed, $failed failed"
    [ "$failed" = 0 ] && [ "$passed" != 0 ]
}
