#!/usr/bin/env bash
# shellcheck source=tests/support/cli.sh
source "$RK_SOURCE_DIR/tests/support/cli.sh"
specs=$RK_SOURCE_DIR/specs

# ask CODE LINES [FLAGS]: runs a problem whose lines are parted by semicolons.
ask() {
    tr ';' '\n' <<<"$2" >p.ivp
    run "$1" rkint p.ivp "${@:3}"
    last="$2"
}
# json CONDITION: holds of the output, which is j.
json() {
    expect "$1" python3 -c "
import json, math, sys
from fractions import Fraction as F
j = json.load(open('out'))
sys.exit(not ($1))"
}
# verdict WORD LINES CHECK [FLAGS]
verdict() {
    local -A codes=([true]=0 [false]=1 [unknown]=3)
    ask "${codes[$1]}" "$2;check $3" "${@:4}"
    prints "check $3: $1"
}
refuses() {
    ask 2 "$1"
    complains "$2"
}

pol="x' = y;y' = (1 - x^2)*y - x;x(0) = 2;y(0) = 0;t in [0, 50]"
verdict true "$pol" "always x < 2.009"
ask 1 "$pol;check always x < 2.008" --json
json "j['checks'][0]['text'] == 'always x < 2.008' and j['checks'][0]['verdict'] == 'false'"
json "j['checks'][0]['witness']['initial'] == {'x': ['2', '2'], 'y': ['0', '0']}"
json "6.6 < float(j['checks'][0]['witness']['t'][0]) < float(j['checks'][0]['witness']['t'][1]) < 6.7"
verdict true "$pol" "always x < 2.00862" --tol 1e-3
verdict true "$pol" "always t > 1 or x <= 2"

# Different trajectories arrive at different times; an equality holds by crossing.
drift="y' = 1;y(0) = [0, 1];t in [0, 3]"
verdict true "$drift" "eventually 1.99 < y < 2.01"
verdict true "$drift" "eventually y = 2"
verdict false "$drift" "eventually y = 0.5"
verdict true "$drift" "always y != 5"
verdict true "$drift" "always y >= 0"
verdict false "$drift" "always y > 0"
verdict true "$drift" "(at 0: y < 0.6) or (finally y > 3.5)"
verdict false "$drift" "at 0: y < 0.4 or finally y > 3.5"
verdict true "$drift" "NOT Eventually y > 4.1 and never y < -1"
verdict true "$drift" "at t = 0.1: y in [0.09, 1.11]"
verdict false "y' = 1;y(0) = 1 + [-0.1, 0.1];t in [0, 1]" "finally y < 2.09"

# A pole changes the sign without a zero, and what is undefined is neither true nor false.
verdict unknown "y' = 1;y(0) = -1;t in [0, 3]" "eventually 1/y = 0"
verdict unknown "y' = -1;y(0) = 1;t in [0, 3]" "always sqrt(y) < 5"
prints "not proved defined"
verdict true "y' = -1;y(0) = 1;t in [0, 3]" "always y < 0.1 or sqrt(y) < 5"

# Bounds that are met exactly at the start, and starts that only rounding adds.
decay="y' = -k*y;y(0) = [0.9, 1.1];t in [0, 1]"
verdict true "$decay;k = [0, 5]" "always y <= 1.1"
verdict true "$decay;k = 1" "at 0: y >= 0.9"
verdict unknown "$decay;k = 1" "at 0: y <= 1.09999999999999999999"
verdict true "x' = 0;x(0) = 0.1;t in [0, 9]" "always x = 0.1"
verdict false "x' = y;y' = 1e-3;x(0) = 2;y(0) = 0;t in [0, 1]" "always x <= 2"

ask 3 "y' = y^2;y(0) = 1;t in [0, 3];check eventually y > 5;check always y > 0;check at 2: y < 0" --json
json "[c['verdict'] for c in j['checks']] == ['true', 'unknown', 'unknown'] and not j['complete']"
verdict false "y' = y^2;y(0) = 1;t in [0, 3]" "always y < 7"

ask 0 "$decay;find k in [0, 5];check finally y > 0.1 and y < 0.2" --json --threads 1 --plot k.svg
json "all(math.log(5.5) < F(b['k'][0]) and F(b['k'][1]) < math.log(9) for b in j['found']['inside'])"
json "sum(F(b['k'][1]) - F(b['k'][0]) for b in j['found']['inside']) > 0.95 * math.log(9 / 5.5)"
json "sum(F(b['k'][1]) - F(b['k'][0]) for n in ('inside', 'undecided', 'refuted') for b in j['found'][n]) == 5"
expect "the picture is XML" python3 -c "import xml.dom.minidom as x; x.parse('k.svg')"
expect "the picture has the paving and the goal" test "$(grep -cE '>(refuted|goal of)<' k.svg)" = 2
ask 1 "$decay;find k in [0, 5];check finally y > 2"
prints "no value"
ask 3 "$decay;find k in [0, 5];check finally y > 0.1 and y < 0.2" --resolution 3
ask 0 "$decay;find k in [0.1, 0.3];check finally y > 0" --json
json "j['found']['inside'] == [{'k': ['0.1', '0.3']}]"
two="y' = b - k*y;y(0) = [0.9, 1.1];t in [0, 1];find k in [0, 2], b in [0, 1];check always y > 0.7"
ask 0 "$two" --json --threads 1 --resolution 0.1
mv out alone
ask 0 "$two" --json --threads 3 --resolution 0.1
expect "the paving does not depend on the threads" cmp -s out alone

grep -v '^invariant' "$specs/production-destruction.ivp" >plain.ivp
run 0 rkint plain.ivp --json
json "float(j['width']) > 0.1 and 'invariants' not in j"
run 0 rkint "$specs/production-destruction.ivp" --json --pieces 16
json "float(j['width']) < 1e-6 and len(j['invariants']) == 2 and F(j['y']['x'][0]) >= 0"
ask 1 "y' = -1;y(0) = 1;t in [0, 3];invariant y >= 0;check always y > -1" --json
json "1 < float(j['contradicted']['t']) < 1.001 and j['checks'][0]['verdict'] == 'unknown'"
# A start that breaks an invariant is no witness.
shared="x' = -x;y' = x;x(0) = [0, 1];y(0) = [0, 1];t in [0, 1];invariant x + y = 1"
verdict true "$shared" "always x + y < 1.01"
prints "rests on"
verdict false "$shared" "finally x < 0.3"
prints "x = 1, y = 0"

run 0 rkint "$specs/dae-index-1.ivp" --json
json "F(j['y']['y'][0]) < F('76.2263942838422085') < F(j['y']['y'][1]) and float(j['width']) < 1e-6"
fall="y' = -1;y(0) = 1;t in [0, 3]"
refuses "$fall;algebraic z in [2, 3];0 = z^2 - y" "4:1: there is no consistent start"
refuses "$fall;algebraic z in [-2, 2];0 = z^2 - y" "several consistent starts"
refuses "$fall;algebraic z in [0, 2];0 = y - 1" "the index is above 1"
ask 3 "$fall;algebraic z in [-1, 1];0 = z^2 - y + 1"
prints "singular at the start"
ask 3 "$fall;algebraic z in [0, 2];0 = z^2 - y"
prints "impasse point"
prints "at t = 0.99999"

verdict true "u = 1 until 0.1, -1;y' = u;y(0) = 0;t in [0, 1]" "at 0.1: u > 0 and finally abs(y + 0.8) < 1e-9"
verdict false "u = 1 until 0.1, -1;y' = u;y(0) = 0;t in [0, 1]" "eventually u = 0"
ask 0 "u = 1 until 0.3, -1;y' = u*y;y(0) = 1;t in [0, 1]" --filter hermite:2,2,2 --step 0.05 --json
json "F(j['y']['y'][0]) < math.exp(-0.4) < F(j['y']['y'][1])"

# Times between the same two doubles are not one time.
refuses "y' = 1;y(0.1) = 0;t in [0.1, 1];check at 0.1 + 1e-19: y <= 0" "too close to the start"
refuses "$drift;check at abs(sin(pi)): y > 0" "too close to the start"
refuses "$drift;u = 1 until 0.1, -1;check at 0.1 + 1e-19: u > 0" "too close to one after"
verdict true "y' = 1;y(0.1) = 0;t in [0.1, 1]" "at 1/10: y <= 0"
verdict true "$drift;u = 1 until pi/3, -1" "at pi/3: u > 0"
verdict unknown "$drift;u = 1 until 1, -1" "at 1 + sin(pi): u > 0"

# What is printed as proved, or as a witness, lies within the range that was written.
ask 0 "$drift;find k in [1/7, 2/3];check at 0: k >= 1/7 and k <= 2/3" --json
json "[F(1, 7) <= F(b['k'][0]) < 0.143 and 0.666 < F(b['k'][1]) <= F(2, 3) for b in j['found']['inside']] == [True]"
ask 0 "$drift;find k in [0.10000000000000000001, 1];check at 0: k > 0.1" --json
json "F(j['found']['inside'][0]['k'][0]) > F('0.1')"
ask 3 "$drift;find k in [0.1 + 1e-20, 0.1 + 2e-20];check at 0: k > 0.1"
verdict false "y' = 0;y(0) = [0.10000000000000000001, 1];t in [0, 1]" "at 0: y > 0.2"
prints "y = 0.10000000000000000555"
verdict false "y' = 0;y(0) = [0.1, 0.7];t in [0, 1]" "at 0: y < 0.6"
expect "a short end is printed as written" grep -q 'y = 0.7$' out

# A witness breaks no invariant, however slightly.
still="x' = 0;y' = 0;x(0) = [0, 1];y(0) = [0, 1];t in [0, 1]"
for bound in "x > 0" "3*x <= 1" "x + y <= 1.3"; do
    verdict unknown "$still;invariant $bound" "at 0: $bound" --pieces 50
done
verdict unknown "$still;invariant x - 0.5 = 1e-15*y" "at 0: x - 0.5 = 1e-15*y" --pieces 50
verdict false "$still;invariant x + y <= 1.3" "finally x + y < 1.29"

# Values at which no solution meets the invariants prove nothing.
ask 0 "$drift;find k in [0, 4];invariant k <= 1;check always k < 0.7" --json
json "0.69 < max(F(b['k'][1]) for b in j['found']['inside']) < 0.7"

# The sign at the start is not carried past a kink, or by a slope that is undefined.
verdict false "y' = 1;y(0) = 0;t in [0, 1]" "always min(0, 0.9 - t) >= 0" --step 1
verdict false "y' = 1;y(0) = 0;t in [0, 1]" "always sqrt(t) <= 0"

# An equality is met between the times at which the gap has either sign.
ask 1 "y' = 1;y(0) = 0;t in [0, 3];check always y != 2" --json
json "F(j['checks'][0]['witness']['t'][0]) <= 2 <= F(j['checks'][0]['witness']['t'][1])"
verdict false "y' = 1;y(0) = 0;t in [0, 3]" "always y != 2"
prints "for some t in"

refuses "$fall;check y < 2" "4:7: expected always"
refuses "$fall;check always y" "expected a condition"
refuses "$fall;check always w < 2" "4:14: unknown name 'w'"
refuses "$fall;check at 4: y < 2" "outside the span"
refuses "$fall;check at 2 y < 2" "':'"
refuses "$fall;check always y < [1, 2]" "ambiguous"
refuses "$fall;invariant y < 0 or y > 1" "joined by 'and'"
refuses "$fall;find k in [0, 1]" "find needs"
refuses "$fall;find k in [1, 0];check always y < k" "reversed"
refuses "$fall;k = 1;find k in [0, 1];check always y < k" "also defined"
refuses "$fall;0 = y" "no algebraic variable"
refuses "$fall;algebraic z in [0, 1]" "needs an equation"
refuses "$fall;algebraic z in [0, 2];0 = abs(z) - y" "must be smooth"
refuses "$fall;u = 1 until 2, 0 until 1, 3" "must increase"
refuses "$fall;u = 1 until 2" "the value after"
ask 1 "check always y ≥ 0;$fall"
# The keywords are also usable as names.
ask 0 "check' = -find*until;find = 2;until = 1;check(0) = 1;t in [0, 1]"

# A witness is a value that the start takes, through min and max too.
printf "x' = 0\nx(0) = min([0, 2], 1)\nt in [0, 1]\ncheck always x < 0.9\ncheck always x < 1.1\n" >least.ivp
run 1 rkint least.ivp
prints "it fails at t = 0, from x = 1"
prints "check always x < 1.1: true"

finish
