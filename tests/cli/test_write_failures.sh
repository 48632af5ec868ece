# A full disk, a limit on the size of files or a closed pipe gives exit code 2 and a message. It
# leaves no half-written file, and an earlier file as it was.
source "$RK_SOURCE_DIR/tests/support/cli.sh"
[ -c /dev/full ] || skip "there is no /dev/full"
problem=$RK_SOURCE_DIR/specs/circle.ivp
search=(rkfind --stages 3 --order 6)

to_full_disk() { "$@" >/dev/full; }
to_closed_output() { "$@" >&-; }

# The reading end is closed before the command starts.
mkfifo pipe
to_closed_pipe() (
    exec 3<>pipe 4>pipe 3<&-
    exec "$@" >&4
)

# Files may hold KIB kibibytes. The command's two streams pass through pipes, which have no limit.
within() (
    set -o pipefail
    { (ulimit -f "$1" && exec "${@:2}") 2>&1 >&3 | cat >&2; } 3>&1 | cat
)

check_standard_output() {
    run 2 to_full_disk "$@"
    complains "No space left on device"
    run 2 to_closed_pipe "$@"
    complains "Broken pipe"
    run 2 to_closed_output "$@"
    complains "Bad file descriptor"
}

# check_file NAME COMMAND...: the command takes the path as its last argument.
check_file() {
    local path=files/$1
    shift
    rm -rf files && mkdir files
    run 2 "$@" /dev/full
    complains "cannot write /dev/full: No space left on device"
    for limit in 1 0; do
        run 2 within $limit "$@" "$path"
        complains "cannot write $path: File too large"
        expect "leaves no file" test -z "$(ls -A files)"
        echo earlier >"$path"
        run 2 within $limit "$@" "$path"
        expect "keeps the earlier file" test "$(cat "$path")" = earlier
        rm "$path"
        expect "leaves no other file" test -z "$(ls -A files)"
    done
    run 2 "$@" "missing/$path"
    complains "No such file or directory"
    run 0 "$@" "$path"
    expect "leaves the one file" test "$(echo files/*)" = "$path"
    expect "the limit cut it short" test "$(wc -c <"$path")" -gt 1024
}

for command in rkfind rkverify rkexport rkint; do
    check_standard_output $command --help
    check_standard_output $command --version
done
check_standard_output "${search[@]}"
check_standard_output "${search[@]}" --json
check_standard_output "${search[@]}" --emit singular
check_standard_output rkfind --stages 2 --order 5
check_standard_output rkverify rk4 heun
check_standard_output rkverify rk4 missing.rk
check_standard_output rkverify rk4 --json
check_standard_output rkverify rk4 --refine 20
check_standard_output rkverify rk4 --plot -
check_standard_output rkverify --list
check_standard_output rkexport rk4 --to c
check_standard_output rkexport gauss-8 --to json --digits 1000
check_standard_output rkexport --list
check_standard_output rkint "$problem"
check_standard_output rkint "$problem" --json
check_standard_output rkint "$problem" --tube -
check_standard_output rkint "$problem" --plot -

check_file state rkfind --stages 4 --order 8 --symmetric --symplectic --stage-order 4 --checkpoint
check_file regions.svg rkverify rk4 --plot
check_file scheme.c rkexport gauss-8 --to c --output
check_file tube.csv rkint "$problem" --tube
check_file tube.svg rkint "$problem" --plot

# One output that fails leaves nothing of another half-written.
rm -rf files && mkdir files
run 2 rkint "$problem" --tube /dev/full --plot files/tube.svg
expect "leaves no file" test -z "$(ls -A files)"
run 0 rkint "$problem" --tube whole.csv
run 2 rkint "$problem" --tube files/tube.csv --plot /dev/full
expect "the tube is whole" cmp -s whole.csv files/tube.csv
# A file must not take the place of a closed standard output.
for k in $(seq 60); do
    printf "%s' = 1\n%s(0) = 0.1\n" state_with_a_long_name_$k{,}
done >long-report.ivp
echo "t in [0, 1]" >>long-report.ivp
run 0 rkint long-report.ivp --tube whole.csv
expect "the report overflows a buffer" test "$(wc -c <out)" -gt 4096
run 2 to_closed_output rkint long-report.ivp --tube files/tube.csv
expect "the tube is alone in its file" cmp -s whole.csv files/tube.csv
finish
