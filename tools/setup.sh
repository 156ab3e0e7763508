#!/usr/bin/env bash
# Make .venv with finjoint and the extras named in $1, if any. Does nothing once that is done.
set -euo pipefail
cd "$(dirname "$0")/.."
extras=${1:-}

fail() {
    printf '%s\n' "$@" >&2
    exit 1
}

if [ "$(uname -sm)" != "Linux x86_64" ]; then
    fail "DOLFINx has a wheel for Linux on x86_64 only, and this is $(uname -sm)." \
        "Use conda instead: conda env create -f environment.yml"
fi

install_system_packages() {
    local libraries pair missing=() as_root=()
    libraries=$(PATH=$PATH:/sbin:/usr/sbin ldconfig -p)
    for pair in libGLU.so.1:libglu1-mesa libGL.so.1:libgl1 libXrender.so.1:libxrender1 \
        libXcursor.so.1:libxcursor1 libXft.so.2:libxft2 libXinerama.so.1:libxinerama1 \
        libgomp.so.1:libgomp1; do
        grep -qF "${pair%:*}" <<<"$libraries" || missing+=("${pair#*:}")
    done
    command -v "${CC:-gcc}" >/dev/null || missing+=(gcc libc6-dev)
    # The page is tested in a real browser.
    [[ $extras != *test* ]] || command -v chromium >/dev/null || missing+=(chromium)
    local required=${#missing[@]}
    # Only the picture of a whole fin needs this one.
    grep -qF libOSMesa <<<"$libraries" || missing+=(libosmesa6)
    [ ${#missing[@]} -gt 0 ] || return 0

    [ "$(id -u)" = 0 ] || as_root=(sudo -n)
    if command -v apt-get >/dev/null && "${as_root[@]}" true 2>/dev/null; then
        echo "Installing ${missing[*]}"
        "${as_root[@]}" apt-get update -qq &&
            "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
                apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null &&
            return 0
    fi
    echo "System packages are missing. On Debian or Ubuntu, run:" >&2
    echo "  sudo apt-get update && sudo apt-get install ${missing[*]}" >&2
    [ "$required" = 0 ] || exit 1
}

find_python() {
    local candidate candidates pyenv=${PYENV_ROOT:-$(pyenv root 2>/dev/null || echo ~/.pyenv)}
    candidates=(python3.12 python3.13 python3.14 python3 "$pyenv"/versions/3.1[2-9]*/bin/python)
    [ -z "${PYTHON:-}" ] || candidates=("$PYTHON")
    for candidate in "${candidates[@]}"; do
        if "$candidate" -c 'import ensurepip, sys; sys.exit(sys.version_info < (3, 12))' 2>/dev/null; then
            echo "$candidate"
            return
        fi
    done
    fail "finjoint needs Python 3.12 or later with venv, and none was found on PATH or under pyenv." \
        "Install one (sudo apt-get install python3.12-venv python3.12-dev), or set PYTHON=/path/to/it."
}

install_system_packages
stamp=.venv/installed-$(cat pyproject.toml constraints.txt <(pwd) | cksum | cut -d' ' -f1)-$extras
if [ ! -e "$stamp" ]; then
    if ! .venv/bin/python -m pip --version >/dev/null 2>&1; then
        python=$(find_python)
        "$python" -m venv --clear .venv
    fi
    echo "Installing finjoint into .venv; the first time takes a minute or two."
    .venv/bin/python -m pip install --quiet --quiet --disable-pip-version-check \
        -c constraints.txt -e ".${extras:+[$extras]}" ||
        fail "The installation failed. If there is no wheel for this system (it needs glibc 2.34)," \
            "use conda instead: conda env create -f environment.yml"
    touch "$stamp"
fi
.venv/bin/python -m compileall -q solver geometries
