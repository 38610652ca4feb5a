# Sourced by the scripts here. `need PACKAGE...` installs what is missing on Debian and Ubuntu, and
# elsewhere names it.
# shellcheck shell=bash

# shellcheck disable=SC2034 # used by the scripts that source this
BUILD_PACKAGES=(gcc libc6-dev cmake ninja-build libsuitesparse-dev libfftw3-dev libcjson-dev
                libpng-dev libexpat1-dev liblz4-dev liblzma-dev libpcre2-dev libdeflate-dev libyaml-dev
                libzip-dev libicu-dev)
# shellcheck disable=SC2034
UNIT_TEST_PACKAGES=(libcriterion-dev libxml2-utils git make ccache)
# The libraries that a build may do without, and the writers whose files the tests read back.
# shellcheck disable=SC2034
FILE_TEST_PACKAGES=(libhdf5-dev libnetcdf-dev python3-numpy python3-vtk9 python3-meshio python3-h5py python3-netcdf4
                    python3-yt openfoam)

has_header() {
    echo "#include <$1>" | "${CC:-cc}" -I/usr/include/suitesparse -DPCRE2_CODE_UNIT_WIDTH=8 -E - >/dev/null 2>&1
}

has_module() {
    python3 -c "import importlib.util, sys; sys.exit(not importlib.util.find_spec('$1'))" 2>/dev/null
}

has_program() {
    local name
    for name in "$@"; do
        command -v "$name" >/dev/null && return
    done
    return 1
}

# The compiler that a package belongs to: `clang_of libomp-19-dev libomp` is clang-19.
clang_of() {
    local name=${1%-dev}
    echo "clang${name#"$2"}"
}

# Whether what a Debian package gives is here, however it was installed.
is_provided() {
    case $1 in
        gcc) has_program "${CC:-cc}" ;;
        libc6-dev) has_header stdio.h ;;
        ninja-build) has_program ninja ;;
        libsuitesparse-dev) has_header cholmod.h ;;
        libfftw3-dev) has_header fftw3.h ;;
        libcjson-dev) has_header cjson/cJSON.h ;;
        libpng-dev) has_header png.h ;;
        libexpat1-dev) has_header expat.h ;;
        liblz4-dev) has_header lz4.h ;;
        liblzma-dev) has_header lzma.h ;;
        libdeflate-dev) has_header libdeflate.h ;;
        libyaml-dev) has_header yaml.h ;;
        libzip-dev) has_header zip.h ;;
        libicu-dev) has_header unicode/ucsdet.h ;;
        libomp*-dev) echo "#include <omp.h>" | "$(clang_of "$1" libomp)" -fopenmp -E - >/dev/null 2>&1 ;;
        libpcre2-dev) has_header pcre2.h ;;
        libcriterion-dev) has_header criterion/criterion.h ;;
        libgfs-dev) has_program pkg-config && pkg-config --exists gerris2D ;;
        libclang-rt*-dev) compgen -G "$("$(clang_of "$1" libclang-rt)" -print-resource-dir 2>&1)/lib/*/libclang_rt.fuzzer*" >/dev/null ;;
        libxml2-utils) has_program xmllint ;;
        libhdf5-dev) has_header hdf5.h || has_header hdf5/serial/H5pubconf.h ;;
        libnetcdf-dev) has_header netcdf.h ;;
        python3-vtk9) has_module vtk ;;
        python3-netcdf4) has_module netCDF4 ;;
        python3-*) has_module "${1#python3-}" ;;
        openfoam) has_program icoFoam ;;
        hdf5-tools) has_program h5diff ;;
        chromium) has_program chromium chromium-browser google-chrome ;;
        llvm) has_program llvm-cov ;;
        gerris) has_program gerris2D ;;
        openmpi-bin) has_program mpirun ;;
        slurm-client) has_program srun ;;
        munge) has_program munged ;;
        dpkg-dev) has_program dpkg-shlibdeps ;;
        man-db) has_program man ;;
        procps) has_program pkill ;;
        debian-archive-keyring) [ -e /usr/share/keyrings/debian-archive-keyring.gpg ] ;;
        *) has_program "$1" ;;
    esac
}

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

can_install() {
    has_program apt-get && { [ "$(id -u)" = 0 ] || has_program sudo; }
}

is_packaged() {
    [[ $(LC_ALL=C apt-cache policy "$1") == *'Candidate: '[0-9]* ]]
}

need() {
    local package missing=() available=()
    if has_program apt-get dpkg-query; then
        # Debian's Python is the one that sees Debian's Python packages.
        PATH=$PATH:/usr/sbin
        [[ " $* " != *" python3-"* ]] || PATH=/usr/bin:$PATH
    fi
    for package in "$@"; do
        is_provided "$package" || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    if ! can_install; then
        echo "Please install these, given here by their Debian names: ${missing[*]}" >&2
        exit 2
    fi
    echo "Installing ${missing[*]}"
    as_root apt-get update -qq
    for package in "${missing[@]}"; do
        # Ubuntu has another name for the first, and older releases keep the second inside clang.
        if [[ $package =~ ^(chromium|libclang-rt-dev)$ ]] && ! is_packaged "$package"; then
            package=${package/chromium/chromium-browser}
            package=${package/libclang-rt-dev/clang}
        fi
        available+=("$package")
    done
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${available[@]}" >/dev/null
}

# build FOLDER TARGET [CMAKE OPTION...]: quiet unless it fails. An existing folder keeps its generator and launcher.
build() {
    local folder=$1 target=$2 generator=(-G Ninja)
    shift 2
    [ ! -f "$folder/CMakeCache.txt" ] || generator=()
    mkdir -p "$folder"
    if ! (use_ccache && cmake -S . -B "$folder" "${generator[@]}" "$@" &&
            cmake --build "$folder" --target "$target" --parallel "$(nproc)") > "$folder/build.log" 2>&1; then
        cat "$folder/build.log" >&2
        return 1
    fi
}

# With paths relative to the checkout, another build folder or another checkout finds the same objects.
# In depend mode, a file that is not in the cache is preprocessed once and not twice.
use_ccache() {
    if has_program ccache; then
        export CMAKE_C_COMPILER_LAUNCHER=${CMAKE_C_COMPILER_LAUNCHER-ccache} CCACHE_BASEDIR=$PWD CCACHE_DEPEND=1
    fi
}
