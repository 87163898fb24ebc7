# shellcheck shell=bash
# Installs the judges that the tests and the benchmark call, and puts them on PATH. Source it from the project's root.

missing=()
for tool in gcc:gcc g++:g++ dot:graphviz nvim:neovim node:nodejs npm:npm python3:python3 tmux:tmux \
    rsvg-convert:librsvg2-bin luacheck:lua-check shellcheck:shellcheck time:time \
    avr-gcc:gcc-avr avr-man:avr-libc simavr:simavr chromium:chromium; do
    type -P "${tool%%:*}" >/dev/null || missing+=("${tool##*:}")
done
python3 -c 'import ensurepip' 2>/dev/null || missing+=(python3-venv)
if ((${#missing[@]})); then
    if ! command -v apt-get >/dev/null; then
        echo "Install these, or what your system calls them, and run this again: ${missing[*]}" >&2
        exit 1
    fi
    as_root=(env DEBIAN_FRONTEND=noninteractive)
    if ((EUID != 0)); then
        echo "The tests need these packages: ${missing[*]}" >&2
        answer=
        if [[ -t 0 && -t 2 ]]; then
            read -rp "Install them with sudo apt-get? [y/N] " answer || true
        fi
        if [[ $answer != [yY] && $answer != [yY][eE][sS] ]]; then
            echo "Nothing was installed. Run this, and then try again:" >&2
            echo "    sudo apt-get update && sudo apt-get install --no-install-recommends ${missing[*]}" >&2
            exit 1
        fi
        as_root=(sudo "${as_root[@]}")
    fi
    "${as_root[@]}" apt-get update -q
    "${as_root[@]}" apt-get install -qy --no-install-recommends "${missing[@]}"
fi

tools=$PWD/target/python
if ! cmp -s tests/requirements.txt "$tools/installed.txt"; then
    python3 -m venv "$tools"
    "$tools/bin/pip" install -q --disable-pip-version-check -r tests/requirements.txt
    cp tests/requirements.txt "$tools/installed.txt"
fi
export PATH=$tools/bin:$PATH
