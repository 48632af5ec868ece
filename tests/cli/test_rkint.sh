#!/usr/bin/env bash
# shellcheck source=tests/support/cli.sh
source "$RK_SOURCE_DIR/tests/support/cli.sh"
specs=$RK_SOURCE_DIR/specs

# problem EQUATION START END: writes p.ivp.
problem() { printf "x' = %s\nx(0) = %s\nt in [0, %s]\n" "$1" "$2" "$3" >p.ivp; }
# json CONDITION: holds of the output, which is j; lo and hi bound x, and t is the time.
json() {
    expect "$1" python3 -c "
import json, math, sys
from fractions import Fraction
j = json.load(open('out'))
lo, hi = map(Fraction, next(iter(j['y'].values())))
t = Fraction(j['t'])
sys.exit(not ($1))"
}

run 0 rkint --help
prints "--scheme"
for name in oil van-der-pol circle volterra rossler vericomp-61 lorenz; do
    run 0 rkint "$specs/$name.ivp"
    prints "Proved enclosure"
done

problem -x 1 0.1
run 0 rkint - --json --step 0.01 --scheme rk4 <p.ivp
json "j['complete'] and j['t'] == '0.1' and j['steps'] == 10 and lo < math.exp(-0.1) < hi"
printf 'order: 9\n0 |\n1 | 1\n---\n | 1/2 1/2\n' >liar.rk
run 0 rkint p.ivp --scheme - --json <liar.rk
json "j['order'] == 2 and lo < math.exp(-0.1) < hi"

# The papers' widths.
run 0 rkint "$specs/oil.ivp" --scheme s3o4 --tol 1e-10 --json
json "float(j['width']) < 5.9e-5 and j['order'] == 4"

run 0 rkint "$specs/lorenz.ivp"
mv out vector
RKFIND_ISA=portable run 0 rkint "$specs/lorenz.ivp"
expect "every instruction set gives the same digits" cmp -s out vector

# An honest stop: the cause, and an enclosure that holds at the time printed.
problem "x^2" 1 2
run 3 rkint p.ivp --json
json "not j['complete'] and 0.999 < t < 1 and lo <= 1/(1 - t) <= hi and 'blow' in j['cause']"
problem "x^2" "[0.9, 1.1]" 2
run 3 rkint p.ivp --json
json "0.9 < t < Fraction(10, 11) and hi >= 1/(Fraction(10, 11) - t)"
problem "-1/x" 1 2
run 3 rkint p.ivp --json
json "0.499 < t < 0.5 and hi**2 >= 1 - 2*t and 'divisor' in j['cause']"
problem "log(1 - t)" 0 2
run 3 rkint p.ivp --json
json "0.999 < t < 1"
problem "sqrt(x)" 0 1
run 3 rkint p.ivp
prints "square root"
prints "at t = 0:"
problem "-1 - abs(x)" 1 2
run 3 rkint p.ivp --method rk --json
json "0.693 < t < math.log(2) and 'kink' in j['cause']"
problem "-1000*x^3" 1 2
run 3 rkint p.ivp --step 1
prints "too long"
problem "cos(t)" 0 1e11
run 3 rkint p.ivp --time-limit 0.05 --json
json "'time limit' in j['cause']"

# A divisor that only the whole box makes look like zero.
problem "1/(x^2 - 2*x + 2)" "[-3, 3]" 1
run 0 rkint p.ivp --json
json "j['pieces'] > 1 and j['steps'] < 500"
run 3 rkint p.ivp --pieces 1
prints "divisor"

problem -x "[1, 2]" 1
run 0 rkint p.ivp --step 0.25 --tube tube.csv --plot tube.svg
expect "the header" test "$(head -n 1 tube.csv)" = t_from,t_to,x.lo,x.hi,x.over.lo,x.over.hi
expect "the tube holds the solutions" python3 -c "
import csv, math, sys
rows = [[float(cell) for cell in row] for row in list(csv.reader(open('tube.csv')))[1:]]
sys.exit(not ([row[1] for row in rows] == [0, 0.25, 0.5, 0.75, 1] and all(
    over_lo <= lo <= math.exp(-b) and 2*math.exp(-b) <= hi and 2*math.exp(-a) <= over_hi < 2.01
    for a, b, lo, hi, over_lo, over_hi in rows)))"
cp "$specs/van-der-pol.ivp" "a<b&.ivp"
run 0 rkint "a<b&.ivp" --scheme rk4 --plot phase.svg --axes x,y
for picture in tube.svg phase.svg; do
    expect "$picture is XML" python3 -c "import xml.dom.minidom as m; m.parse('$picture')"
done
expect "the picture is bounded" test "$(wc -c <phase.svg)" -lt 600000

run 2 rkint p.ivp --plot new.svg --axes x,z
complains "'z'"
run 2 rkint p.ivp --tube p.ivp
complains "overwrite"
run 2 rkint p.ivp --tube new.csv --step 1e-30
complains "too short"
expect "a refused run leaves no file" test -z "$(find . -name '*new*')"
run 2 rkint p.ivp --tol 0
run 2 rkint - --scheme -
run 2 rkint missing.ivp
complains "missing.ivp"
problem "-k*x" 1 1
run 2 rkint p.ivp
complains "p.ivp:1:7: unknown name 'k'"
finish
