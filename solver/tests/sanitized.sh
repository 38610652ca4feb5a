#!/bin/sh
# Builds the solver's unit tests under ASan and UBSan, and runs them until one fails. This is the default
# of `machgate mutate --then`, so a build that fails exits with 125, which is no catch.
set -eu
cd "$(dirname "$0")/../.."
folder=build/solver-tests

# With no optimisation, since compiling takes longer than these tests, and with no -Werror.
configure() {
    if command -v ninja > /dev/null; then set -- -G Ninja; fi
    cmake -S . -B $folder -DMACHGATE_SANITIZE=ON -DMACHGATE_MUTANTS=ON -DMACHGATE_INSTALL=OFF \
        -DCMAKE_BUILD_TYPE=None -DCMAKE_C_FLAGS=-O0 "$@"
}

{ [ -f $folder/CMakeCache.txt ] || configure; } && cmake --build $folder --target test_solver --parallel 1 || exit 125

# A leak is found after its test has passed, so only an abort makes Criterion see it.
# The solver and its tests never call strstr, but Criterion's libraries do so at length as each test starts.
export ASAN_OPTIONS=abort_on_error=1:detect_leaks=1:symbolize=0:intercept_strstr=0
export UBSAN_OPTIONS=halt_on_error=1 CRITERION_ALWAYS_SUCCEED=0
# Criterion puts each test in a process group of its own, so one that never ends would outlive a timeout.
# shellcheck disable=SC3045 # dash, bash and BusyBox all have it
ulimit -t 60

suites=$($folder/solver/test_solver --list | sed -n 's/^\([A-Za-z0-9_]*\): .*/\1/p')
[ -n "$suites" ] || exit 125
# shellcheck disable=SC2012 # the solver's files have plain names
mutated=$(basename "$(ls -t solver/*.[ch] | head -n 1)")
touch $folder/failures

# Every suite, with the likeliest to fail first: those that failed for this file, the one that is named
# after it, and those that failed for any other file. Each line of `failures` has a file and a suite.
suites_in_order() {
    {
        tac $folder/failures | awk -v file="$mutated" '$1 == file { print $2 }'
        echo "$suites" | awk -v name="${mutated%.*}" '$1 == name'
        tac $folder/failures | awk '{ print $2 }'
        echo "$suites"
    } | awk '!seen[$0]++'
}

# One suite at a time, since --fail-fast does not stop at a leak.
for suite in $(suites_in_order); do
    if ! $folder/solver/test_solver --jobs 1 --fail-fast --filter "$suite/*"; then
        echo "$mutated $suite" >> $folder/failures
        exit 1
    fi
done
