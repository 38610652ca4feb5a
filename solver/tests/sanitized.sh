#!/bin/sh
# Builds the solver's unit tests under ASan and UBSan, and runs them until one fails. This is the default
# of `machgate mutate --then`, so a build that fails exits with 125, which is no catch.
set -eu
cd "$(dirname "$0")/../.."
folder=build/solver-tests

# With no optimisation, since compiling takes longer than these tests, and with no -Werror.
configure() {
    if command -v ninja > /dev/null; then set -- -G Ninja; fi
    cmake -S . -B $folder -DMACHGATE_SANITIZE=ON -DMACHGATE_INSTALL=OFF -DCMAKE_BUILD_TYPE=None -DCMAKE_C_FLAGS=-O0 "$@"
}

{ [ -f $folder/CMakeCache.txt ] || configure; } && cmake --build $folder --target test_solver --parallel 1 || exit 125

# A leak is found after its test has passed, so only an abort makes Criterion see it.
export ASAN_OPTIONS=abort_on_error=1:detect_leaks=1:symbolize=0 UBSAN_OPTIONS=halt_on_error=1 CRITERION_ALWAYS_SUCCEED=0
# Criterion puts each test in a process group of its own, so one that never ends would outlive a timeout.
# shellcheck disable=SC3045 # dash, bash and BusyBox all have it
ulimit -t 60

# If a test fails, this notes its suite and ends the script.
run_tests() {
    $folder/solver/test_solver --jobs 1 --fail-fast "$@" > $folder/tests.log 2>&1 && return
    cat $folder/tests.log
    sed -n 's/^\[FAIL\] \([a-z_]*\)::.*/\1/p' $folder/tests.log | head -n 1 >> $folder/failed-suites
    exit 1
}

# A campaign goes through the source in order, so the suites that failed last are the likeliest to fail again.
touch $folder/failed-suites
for suite in $(tac $folder/failed-suites | awk '!seen[$0]++' | head -n 3); do
    run_tests --filter "$suite/*"
done
run_tests
