source "$RK_SOURCE_DIR/tests/support/cli.sh"

run 0 rkfind --help
prints "Examples:"
run 0 rkfind --stages 2 --order 3 --stiffly-accurate
prints "1/3 | 5/12  -1/12"
prints "The search is complete"
prints "in [-4, 4], every c[i] in [0, 1]"
cp out radau
run 1 rkfind --stages 2 --order 5
prints "To widen it: --nodes -1:2 --bound 16"
run 0 rkfind --stages 3 --order 5 --stiffly-accurate
prints "(16-sqrt(6))/36"
run 0 rkfind --stages 3 --order 4 --stiffly-accurate --singly-diagonal --digits 40 --stats
prints "0.17285500656156075227"
prints "let t = root("
prints "propagation"
run 1 rkfind --stages 3 --order 4 --explicit --first
run 1 rkfind --stages 6 --order 5 --explicit --first --a-stable
run 3 rkfind --stages 14 --order 8
prints "--first"
run 0 rkfind --stages 2 --order 2 --explicit --emit minibex --minimize residual
prints "a_2_1 in [-4, 4];"
prints "Minimize"

for spec in "$RK_SOURCE_DIR"/specs/*.spec; do
    run 0 rkfind "$spec" --emit singular
done

# Each of these is the spec of Radau IIA.
same() {
    printf "$1" >spec
    run 0 rkfind spec "${@:2}"
    expect "the same as the flags" cmp -s out radau
}
same 'stages: 2\norder: 3\nstiffly-accurate\n'
same '\xef\xbb\xbfMy Radau search\r\n\r\nStages = 2\r\nORDER\t3 # at least\r\nStiffly accurate: Yes\r\n'
same 'rkfind --stages 2 --order=3 \\\n  --stiffly-accurate --nodes "[0, 1]"\n'
same 'stages;2;\norder;3;\n;;\nstiffly_accurate;true;\nexplicit;no;'
same 'stages: 5\norder: 3\nnodes: 5:6\n' --stages 2 --stiffly-accurate --nodes 0:1
printf 'stages: 2\norder: 2\nexplicit\nfix: c[2] = 1/2\n' >spec
run 0 rkfind spec --fix 'c[2]=1'
prints "| 1/2  1/2"

refused() {
    run 2 rkfind "${@:2}"
    complains "$1"
    expect "one line, and no output" test "$(cat out err | wc -l)" = 1
}
refused "needs --stages and --order"
refused "--order takes a whole number from 1 to 12, not '0'" --stages 2 --order 0
refused "--stages takes a whole number" --stages 2.5 --order 2
refused "--stages takes a whole number" --stages 1000000 --order 2
refused "the limit is" --stages 20 --order 12
refused "LO at most HI" --stages 2 --order 2 --nodes 1:0
refused "--bound takes" --stages 2 --order 2 --bound -1
refused "--seed takes" --stages 2 --order 2 --seed -1
refused "did you mean --stiffly-accurate?" --stages 2 --order 2 --stifly-accurate
refused "did you mean --stages?" --STAGES 2 --order 2
refused "did you mean --order?" --stages 2 --odrer=2
refused "--order needs a value" --stages 2 --order
refused "minibex or singular" --stages 2 --order 2 --emit maple
refused "cannot go with --minimize" --stages 2 --order 2 --first --minimize error
refused "c[7]" --stages 2 --order 2 --fix 'c[7]=1'
refused "missing: cannot read" missing
broken() {
    printf "$2" >spec
    refused "$1" spec
}
broken "spec:2:1: unknown key 'ordre'; did you mean order?" 'stages: 2\nordre: 3\n'
broken "spec:1:1: unknown key 'stifly-accurate'" 'stifly accurate\nstages: 2\norder: 3\n'
broken "spec:2:8: order takes a whole number" 'stages: 2\norder: three\n'
broken "spec:3:1: order was already given on line 2" 'stages: 2\norder: 3\norder: 4\n'
broken "spec:3:" 'stages: 2\norder: 3\nrequire: b[1] >=\n'

run 3 rkfind --stages 8 --order 7 --explicit --time-limit 0.3
prints "The time limit was reached"
run 3 timeout --preserve-status -s INT 2 rkfind --stages 8 --order 7 --explicit --time-limit 600
prints "interrupted"

finish
