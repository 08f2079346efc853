#!/bin/sh
# Installs what the build or the tests need and the machine lacks, and says so.
#   scripts/setup.sh m4                  m4, which building GMP needs
#   scripts/setup.sh coq                 Coq, with the libraries Interval and Coquelicot
#   scripts/setup.sh python PACKAGE...   Python packages, in target/venv
set -eu

COQ_VERSION=8.16
PYTHON_MINOR=10

has() {
    command -v "$1" >/dev/null
}

fail() {
    printf '%s\n' "$@" >&2
    exit 1
}

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else has sudo && sudo "$@"; fi
}

# Arguments: the package's name for apt, and its name elsewhere.
install_package() {
    if has apt-get; then
        install="apt-get install -y -qq $1"
    elif has dnf; then
        install="dnf install -y $2"
    elif has pacman; then
        install="pacman -S --noconfirm $2"
    elif has apk; then
        install="apk add $2"
    elif has brew; then
        install="brew install $2"
    else
        fail "$2 is needed, and no known package manager is found. Install $2 and try again."
    fi
    echo "$1 is missing or does not work; installing it with: $install" >&2
    case "$install" in
    brew*) $install ;;
    apt-get*) as_root $install || { as_root apt-get update -qq && as_root $install; } ;;
    *) as_root $install ;;
    esac || fail "$1 could not be installed. If that needs root rights that you lack, ask an administrator to run" \
        "    $install" \
        "or install $2 in your home directory, and put it on your PATH. Then try again."
}

# The m4 of Apple's Command Line Tools 15.3 is a stub, so finding an m4 is not enough.
m4_works() {
    [ "$(echo 'eval(6*7)' | m4 2>/dev/null)" = 42 ]
}

is_recent() {
    "$1" -c "import sys; sys.exit(sys.version_info < (3, $PYTHON_MINOR))" 2>/dev/null
}

case "${1-}" in
m4)
    case "${CARGO_TARGET_DIR:-$PWD}" in
    *" "*) fail "GMP cannot be built in a path that holds a space: ${CARGO_TARGET_DIR:-$PWD}" "Move the directory." ;;
    esac
    m4_works || install_package m4 m4
    m4_works || fail "The m4 on your PATH ($(command -v m4 || echo none)) does not work, and building GMP needs it." \
        "Put GNU m4 first on your PATH. With Homebrew, which does not do that by itself:" \
        '    export PATH="$(brew --prefix m4)/bin:$PATH"'
    ;;
coq)
    coqc --version >/dev/null 2>&1 || install_package coq coq
    version=$(coqc --version 2>/dev/null) || fail "coqc does not run. Install Coq $COQ_VERSION, and put it on your PATH."
    case "$version" in
    *"version $COQ_VERSION"*) ;;
    *)
        printf '%s\n' "warning: formal/ is written for Coq $COQ_VERSION, and may not build with yours:" "$version" \
            "With opam and its coq-released repository: opam install coq.$COQ_VERSION.1 coq-interval" >&2
        ;;
    esac
    if [ ! -d "$(coqc -where)/user-contrib/Interval" ]; then
        # The library's package is known only for apt.
        has apt-get || fail "Coq's library Interval is needed. With opam and its coq-released repository:" \
            "    opam install coq.$COQ_VERSION.1 coq-interval"
        install_package libcoq-interval libcoq-interval
    fi
    ;;
python)
    shift
    if ! { is_recent target/venv/bin/python && target/venv/bin/python -m pip --version >/dev/null 2>&1; }; then
        has python3 || install_package python3 python3
        is_recent python3 || fail "Python 3.$PYTHON_MINOR or later is needed, and python3 is $(python3 --version 2>&1)." \
            "Put a newer python3 first on your PATH."
        python3 -c 'import ensurepip' 2>/dev/null || install_package python3-venv python3
        python3 -m venv --clear target/venv
    fi
    if ! target/venv/bin/python -m pip install --quiet --no-index "$@" >/dev/null 2>&1; then
        echo "installing into target/venv: $*" >&2
        target/venv/bin/python -m pip install --quiet --disable-pip-version-check "$@"
    fi
    ;;
*)
    echo "usage: $0 m4 | coq | python PACKAGE..." >&2
    exit 2
    ;;
esac
