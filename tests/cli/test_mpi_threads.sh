# Where MPI grants any rank too low a level of thread support, no rank starts a thread.
source "$RK_SOURCE_DIR/tests/support/cli.sh"
for tool in mpirun mpicc; do
    command -v $tool >/dev/null || skip "$tool is not installed"
done
[ -n "$(find "$RK_BIN"/../lib* -name mpi.so)" ] || skip "built without MPI"
! nm "$RK_BIN/rkfind" | grep -q ' [TW] pthread_create' || skip "a sanitizer inside rkfind starts every thread"
run 0 mpicc -shared -fPIC -x c "$RK_SOURCE_DIR/tests/data/mpi/low_level.c.in" -o low_level.so -ldl

# Open MPI's settings: shared memory only, and its control messages on loopback. It leaks by design.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1 \
    OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo \
    ASAN_OPTIONS=detect_leaks=0:verify_asan_link_order=0
search=(--stages 4 --order 7 --singly-diagonal --json)

# launch LOW_RANK [FLAG...]
launch() {
    run "$code" mpirun -n 2 env "LD_PRELOAD=$scratch/low_level.so" "LOW_RANK=$1" OMP_NUM_THREADS=2 \
        rkfind "${search[@]}" "${@:2}" </dev/null
    expect "the answer of a plain run" cmp -s out plain
}
lines_with() { grep -cF -- "$1" err; }

rkfind "${search[@]}" --threads 1 >plain
code=$?
launch -1
complains "a thread was started"
expect "no warning" test "$(lines_with MPI_THREAD_FUNNELED)" = 0
for low in 0 "1 --threads 2"; do
    launch $low
    expect "one warning" test "$(lines_with "each rank runs on one thread")" = 1
    expect "no thread" test "$(lines_with "a thread was started")" = 0
done
finish
