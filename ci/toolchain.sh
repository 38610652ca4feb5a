# Sourced by the scripts here: which clang they use, whose warnings count, and the builds with warnings.
# shellcheck shell=bash
source ci/packages.sh

CLANG_RELEASE=19
SOURCE_FOLDERS=(solver harness references reports ci suites)

# What `--version` prints for each compiler and linter that CI runs. These are Debian 12's.
CI_RELEASES=('cc[-0-9]* \(.*\) 12\.' "(clang|LLVM) version $CLANG_RELEASE\." "clang-format version (14|$CLANG_RELEASE)\."
             'ShellCheck.*version: 0\.9\.' '^mypy 1\.0\.' '^yamllint 1\.29\.')

# sources -o TEST...: the project's files that pass one of these tests of `find`.
sources() {
    find "${SOURCE_FOLDERS[@]}" -type f \( -false "$@" \)
}

# Whether a tool's warnings are errors. Another release than CI's has warnings that the source was never held to,
# which are no fault of the user's. .ci/run sets MACHGATE_CI, so that it stays strict when its tools change.
is_binding() {
    local version pattern
    [ -z "${MACHGATE_CI:-}" ] || return 0
    version=$("$1" --version) || return 0 # a tool that does not run must not pass for one that found nothing
    for pattern in "${CI_RELEASES[@]}"; do
        [[ ! $version =~ $pattern ]] || return 0
    done
    return 1
}

# lint TOOL [COMMAND...]: runs the command, which calls that tool. It fails only if the tool is binding.
lint() {
    "${@:2}" && return
    ! is_binding "$1" || return 1
    echo "CI runs another release of $1, so what this one found does not fail the tests."
}

# Sets LLVM to the suffix of clang's programs and packages: "-19", or nothing where that cannot be installed.
choose_clang() {
    LLVM=-$CLANG_RELEASE
    has_program "clang$LLVM" && return
    if can_install; then
        is_packaged clang || as_root apt-get update -qq
        is_packaged "clang$LLVM" && return
    fi
    LLVM=
}

# strict_build_with COMPILER FOLDER [CMAKE OPTION...]: everything, with warnings as errors if the compiler is binding.
strict_build_with() {
    local errors=OFF
    if is_binding "$1"; then errors=ON; fi
    build "$2" all -DMACHGATE_STRICT=ON -DMACHGATE_WERROR=$errors "${@:3}"
    if grep 'warning:' "$2/build.log" && [ $errors = OFF ]; then
        echo "CI runs another release of $1, so these warnings do not fail the tests."
    fi
}

# sanitized_build FOLDER [CMAKE OPTION...]: the command and the unit tests, under ASan and UBSan.
sanitized_build() {
    need "${BUILD_PACKAGES[@]}" "${UNIT_TEST_PACKAGES[@]}"
    strict_build_with "${CC:-cc}" "$1" -DMACHGATE_SANITIZE=ON -DCMAKE_BUILD_TYPE=None -DCMAKE_C_FLAGS='-O1 -g1' "${@:2}"
}

need_clang() {
    choose_clang
    need "${BUILD_PACKAGES[@]}" "clang$LLVM" "libclang-rt$LLVM-dev" "libomp$LLVM-dev"
}

# clang_build [fuzzers]: the command, in the folder CLANG_BUILD. With the fuzzers it is sanitized, and takes twice
# as long to build. The folder is named for the release, since CMake cannot change a folder's compiler.
clang_build() {
    local fuzz=OFF
    if [ "${1:-}" = fuzzers ]; then fuzz=ON; fi
    need_clang
    CLANG_BUILD=build/${1:-clang}$LLVM
    strict_build_with "clang$LLVM" "$CLANG_BUILD" -DCMAKE_C_COMPILER="clang$LLVM" -DCMAKE_BUILD_TYPE=None \
        -DCMAKE_C_FLAGS=-O1 -DMACHGATE_FUZZ=$fuzz -DMACHGATE_TESTS=OFF
}
