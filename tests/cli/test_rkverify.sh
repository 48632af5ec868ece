source "$RK_SOURCE_DIR/tests/support/cli.sh"

# holds EXPRESSION: true in Python of `r`, the list of JSON objects that were printed.
holds() {
    expect "$1" python3 -c \
        "import json, sys; r = [json.loads(line) for line in open('out')]; sys.exit(not ($1))"
}

# draws FILE TEXT: the file is XML, and one of its texts is TEXT.
draws() {
    expect "$1 shows '$2'" python3 -c '
import sys, xml.etree.ElementTree as tree
sys.exit(sys.argv[2] not in [node.text for node in tree.parse(sys.argv[1]).iter()])' "$@"
}

run 0 rkverify --help
prints Examples
run 0 rkverify --list
prints radau-iia-3

run 0 rkverify rk4
prints "4, exactly; the claim of 4 holds"
prints "[tttt]  b.c^4 = 5/24, not 1/5"
prints "1 + z + 1/2 z^2 + 1/6 z^3 + 1/24 z^4"
prints 2.785294
omits Findings
run 0 rkverify lobatto-iiia-3
prints "M has the eigenvalue -0.0481125"
run 0 rkverify s3o4
prints "near a pole at -3.77858"

run 0 rkverify --json rk4 gauss-8 dormand-prince
holds "[x['order'] for x in r] == [4, 16, 5] and all(x['exact'] for x in r)"
holds "[x['embedded_order'] for x in r] == [None, None, 4]"
holds "r[1]['symplectic'] == 'yes' and r[0]['findings'] == []"
holds "float(r[0]['error_norm'][0]) < 0.014504582343199 < float(r[0]['error_norm'][1]) + 1e-14"

# Claims.
run 1 rkverify rk4 --order 5
prints "No scheme of this size and shape has an order above 4"
run 0 rkverify rk4 --order 3
run 1 rkverify dormand-prince --embedded-order 5
run 0 rkverify radau-iia-5 --l-stable --algebraically-stable
run 1 rkverify gauss-2 --l-stable
prints "R(inf) = 1"
run 3 rkverify lobatto-iiic-3 --uncertainty 1e-9 --algebraically-stable --json
holds "r[0]['algebraically_stable'] == 'within-rounding' and r[0]['exact']"

printf '0 |\n1/2 | 1/2\n1 | 1 2\n--+--\n| 1/6 2/3 1/6\n' >typo.rk
run 1 rkverify typo.rk
prints "Line 3, column 5: a[3][1] is 1, and should be -1 (a wrong sign)"
run 1 rkverify --json - <typo.rk
holds "(r[0]['findings'][0]['entry'], r[0]['findings'][0]['suggestion']) == ('a[3][1]', '-1')"

rkexport gauss-3 --to csv --digits 16 >rounded.csv
run 0 rkverify rounded.csv --order 6
prints "decimals of up to 16 digits"
prints "every table within its rounding"

# A refined table is a scheme file again.
rkexport radau-iia-3 --to rk --digits 8 >coarse.rk
run 0 rkverify coarse.rk --refine 40
cp out refined.rk
run 0 rkverify refined.rk --json
holds "r[0]['order'] == 5 and r[0]['worst_residual'] < 1e-38"
run 0 rkverify coarse.rk --refine 40 --json
holds "r[0]['order'] == 5 and r[0]['digits'] < 10 and isinstance(r[0]['refined'], dict)"

# What rkfind prints verifies to its own summary.
for search in "2 --order 4" "2 --order 3 --dirk --singly-diagonal" "3 --order 3 --explicit"; do
    # shellcheck disable=SC2086
    rkfind --stages $search >found.rk
    run 0 rkverify found.rk --json
    python3 -c '
import json
for r in map(json.loads, open("out")):
    print("# order {order}, exactly; stage order {stage_order}".format(**r) * r["exact"])
    print("# A-stable: {a_stable}; L-stable: {l_stable}; algebraically stable: "
          "{algebraically_stable}; symplectic: {symplectic}; symmetric: {symmetric}".format(**r))
' >verified
    expect "the summary of --stages $search" diff verified <(grep '^# order [0-9]*,\|^# A-st' found.rk)
done

# Several schemes: a bad one does not hide the others, and the worst outcome is the exit code.
rkexport heun --to rk >two.rk
rkexport rk4 --to rk >>two.rk
run 0 rkverify two.rk --json
holds "[x['order'] for x in r] == [2, 4]"
run 0 rkverify two.rk --pick 2 --json
holds "[x['order'] for x in r] == [4]"
run 1 rkverify typo.rk rk4
run 2 rkverify typo.rk missing.rk rk4 --json
complains missing.rk
holds "len(r) == 2"

run 2 rkverify
run 2 rkverify rk4 --order four
run 2 rkverify rk4 --embedded-order 3
complains "one row of weights"
run 3 rkverify gauss-7 --time-limit 1e-9 --json
holds "not r[0]['complete']"

# Plots.
name='<script>alert("x")</script> & co'
printf 'name: %s\n1 | 1\n--+--\n| 1\n' "$name" >named.rk
run 0 rkverify named.rk rk4 --plot both.svg
draws both.svg "$name"
draws both.svg pole
draws both.svg undecided
expect "no script element" test "$(grep -c '<script' both.svg)" = 0
run 0 rkverify rk4 --plot - --uncertainty 0.01 --window -40:10:-30:30
draws out "The same, entries ±0.01"
draws out -40
cp both.svg before.svg
run 2 rkverify rk4 missing.rk --plot both.svg
expect "a failed run keeps the old plot" cmp -s both.svg before.svg
run 2 rkverify --plot typo.rk rk4
expect "a scheme is not overwritten" grep -q 2/3 typo.rk
run 2 rkverify rk4 --plot x.svg --window 1:0:0:1
run 2 rkverify rk4 --plot no/such/folder/x.svg

finish
