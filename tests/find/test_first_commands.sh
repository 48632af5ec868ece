#!/usr/bin/env bash
# What --first prints is accepted by rkverify, and runs in rkint.
# shellcheck source=tests/support/cli.sh
source "$RK_SOURCE_DIR/tests/support/cli.sh"

printf "x' = -x\nx(0) = 1\nt in [0, 1]\n" >decay.ode

# check 'FLAGS' CLAIM...
check() {
    local flags claim
    read -ra flags <<<"$1"
    run 0 rkfind --first "${flags[@]}"
    cp out found.rk
    run 0 rkverify --json found.rk
    for claim in '"exact": true' '"reducible": false' "${@:2}"; do
        prints "$claim"
    done
    run 0 rkint decay.ode --scheme found.rk --json
    prints '["0.3678794' # 1/e
}

check '--stages 6 --order 5 --explicit' '"order": 5'
check '--stages 7 --order 6 --explicit' '"order": 6'
check '--stages 7 --order 5 --explicit --fsal --embedded-order 4' \
    '"order": 5' '"embedded_order": 4' '"fsal": true'
check '--stages 5 --order 4 --dirk --singly-diagonal --stiffly-accurate --l-stable' \
    '"order": 4' '"l_stable": "yes"' '"singly_diagonal": true' '"stiffly_accurate": true'

finish
