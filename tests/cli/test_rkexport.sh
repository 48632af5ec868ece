# The command line of rkexport.
source "$RK_SOURCE_DIR/tests/support/cli.sh"

run 0 rkexport --list
prints "radau-iia-5"
prints "Dormand-Prince 5(4)"
run 0 rkexport --help
prints "Examples:"

run 0 rkexport RK4 --to RK
prints "1/2 | 0    1/2"
cp out rk4.rk
for format in rk json csv latex; do
    rkexport rk4 --to $format >"saved.$format"
    run 0 rkexport - --to rk <"saved.$format"
    expect "$format reads back" cmp -s out rk4.rk
done
iconv -t UTF-16 rk4.rk >wide.rk
run 0 rkexport wide.rk --to rk
expect "UTF-16 reads back" cmp -s out rk4.rk

run 0 rkexport heun -o heun.py
expect "the ending chooses the target" grep -qF "b_exact = [Fraction(1, 2), Fraction(1, 2)]" heun.py
expect "nothing is printed" test ! -s out

{ rkexport euler --to rk && rkexport heun --to rk; } >two.rk
run 2 rkexport two.rk --to c
complains "holds 2 schemes; choose one with --pick"
run 0 rkexport two.rk --pick 2 --to c
prints "heun_b[2] = {0.5, 0.5};"
run 2 rkexport two.rk --pick 3 --to c
complains "it holds 2 schemes"

# A file comes before a bundled scheme of its name; a folder does not.
cp rk4.rk euler && mkdir heun
run 0 rkexport euler --to rk
prints "Classic"
run 0 rkexport heun --to rk
prints "Heun"

# Code states the order that the table meets; data keeps the claim.
sed 's/^order: 4/order: 5/' rk4.rk >boast.rk
run 1 rkexport boast.rk --to python
prints "order = 4"
complains "faulty"
run 0 rkexport boast.rk --to json
prints '"order": 5'
run 0 rkexport - --to python < <(grep -v order: rk4.rk)
prints "order = 4"

run 2 rkexport guass-3 --to c
complains "did you mean gauss-3?"
run 2 rkexport missing/table.rk --to c
complains "cannot read it"
run 2 rkexport rk4
complains "--to"
run 2 rkexport rk4 --to rust
complains "unknown target 'rust'"
run 2 rkexport rk4 --to c --digits 0
complains "--digits"
run 2 rkexport - --to c <<<"# no scheme in the box"
complains "only comments"
run 2 rkexport - --to c <<<$'0 |\n| 1e400'
complains "too large for a double"

printf '0 |\n1 | 1/0\n| 1/2 1/2\n' >broken.rk
cp heun.py before.py
run 2 rkexport broken.rk -o heun.py
complains "broken.rk:2:6: division by zero"
expect "a failure leaves the output file alone" cmp -s heun.py before.py
finish
