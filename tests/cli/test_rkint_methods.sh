#!/usr/bin/env bash
# --method and --filter, as a user meets them.
# shellcheck source=tests/support/cli.sh
source "$RK_SOURCE_DIR/tests/support/cli.sh"
specs=$RK_SOURCE_DIR/specs

# holds CONDITION: of the output j, and of an earlier one, kept; lo and hi bound the first state.
holds() {
    expect "$1" python3 -c "
import json, math, os, sys
j = json.load(open('out'))
kept = json.load(open('kept')) if os.path.exists('kept') else None
(lo, hi), width = map(float, next(iter(j['y'].values()))), float(j['width'])
sys.exit(not ($1))"
}

for h in 1 2 100; do
    printf "y' = -y\ny(0) = [-1, 1]\nt in [0, %s]\n" "$h" >decay.ivp
    for scheme in "" backward-euler radau-iia-2 radau-iia-3; do
        run 0 rkint decay.ivp --method chaplygin --step "$h" --json ${scheme:+--scheme "$scheme"}
        holds "j['steps'] == 1 and -1/(1 + $h) <= lo <= -math.exp(-$h) and math.exp(-$h) <= hi <= 1/(1 + $h)"
    done
done

for method in auto chaplygin; do
    for stiffness in 1e3 1e9; do
        cp out kept
        sed "s/1e6/$stiffness/" "$specs/prothero-robinson.ivp" >p.ivp
        run 0 rkint p.ivp --method $method --json
    done
    holds "j['steps'] <= 2*kept['steps'] and lo < math.sin(10) < hi and width < 1e-11"
done

run 0 rkint "$specs/robertson.ivp"
prints "switched from rk to chaplygin"
prints "stiffness"
run 0 rkint "$specs/robertson.ivp" --method chaplygin --json
holds "j['method'] == 'chaplygin' and 'Radau IIA' in j['scheme'] and 'note' not in j and width < 1e-8"
run 0 rkint "$specs/robertson.ivp" --method chaplygin --scheme sdirk-5-4 --tol 1e-8
prints "no collocation scheme"
run 0 rkint "$specs/lorenz.ivp" --json
holds "j['method'] == 'rk' and 'note' not in j"
# Through two jumps, after which the method changes back and forth.
sed "s/500/2000/" "$specs/van-der-pol-1000.ivp" >p.ivp
run 0 rkint p.ivp --json
holds "j['steps'] < 2000 and width < 1e-3"

run 3 rkint "$specs/rectifier.ivp" --method rk
prints "kink"
run 0 rkint "$specs/rectifier.ivp" --json
holds "'kink' in j['note'] and width < 1e-10"
# The solution comes to rest on the kink.
printf "x' = -1e6*max(x - 1, 0)\nx(0) = [0, 2]\nt in [0, 10]\n" >p.ivp
run 0 rkint p.ivp --json
holds "j['steps'] < 1000 and -0.1 < lo <= 0 and 1 <= hi < 1.1"
printf "x' = x^2\nx(0) = 1\nt in [0, 2]\n" >p.ivp
run 3 rkint p.ivp --method chaplygin --json
holds "0.999 < float(j['t']) < 1 and 'blow' in j['cause']"

# The widths of the paper; the last is that of rounding alone.
while read -r name sigma step theirs; do
    run 0 rkint "$specs/filter-$name.ivp" --step "$step" --filter "hermite:$sigma" --json
    holds "width < $theirs and j['filter'] == 'hermite:$sigma'"
done <<END
brus 3,3 0.1 1.2e-3
lor 4,4 0.01 5.0e-5
p2 4,4,4,4 0.1 1.1e-9
vdp 3,3 0.0025 2.6e-13
END
prints "-0.5000"
run 0 rkint "$specs/filter-p2.ivp" --step 0.1 --scheme rk4 --method rk --json
cp out kept
run 0 rkint "$specs/filter-p2.ivp" --step 0.1 --scheme rk4 --filter hermite:4,4,4,4 --json
holds "width < 1.1e-9 < 1e-4 < float(kept['width'])"
run 0 rkint "$specs/filter-p2.ivp" --scheme rk4 --filter hermite:4,4,4 --json
holds "j['steps'] < 200 and width < 1e-9"
run 0 rkint "$specs/dae-index-1.ivp" --scheme rk4 --filter hermite:4,4,4 --json
holds "j['steps'] < 1000 and lo < 76.226394283842208 < hi"

run 2 rkint p.ivp --method taylor
complains "unknown method"
run 2 rkint p.ivp --filter hermite:3
complains "hermite:3,3"
run 2 rkint p.ivp --filter hermite:3,3 --method chaplygin
complains "filter"
finish
