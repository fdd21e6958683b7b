#!/bin/sh
# try-wheel.sh WHEEL ARCH PYTHON CC...: installs a wheel, and has it find the demo's five mistakes. Under qemu-user if
# it is for another processor.
set -eu
wheel=$1 arch=$2 python=$3
shift 3
tools=$(cd "$(dirname "$0")" && pwd)
place=$(mktemp -d)
trap 'rm -rf "$place"' EXIT

# Unpacks Debian's packages for the other processor, from this machine's sources. It needs no root.
unpack() {
    state=$place/apt
    mkdir -p "$state/lists/partial" "$state/archives/partial"
    : >"$state/status"
    for step in update "install --download-only --no-install-recommends $*"; do
        apt-get -qq -o APT::Architecture="$debian" -o APT::Architectures="$debian" -o APT::Sandbox::User="$(id -un)" \
            -o Dir::State="$state" -o Dir::State::status="$state/status" -o Dir::Cache="$state" $step
    done
    for package in "$state"/archives/*.deb; do dpkg-deb -x "$package" "$root"; done
}

"$python" -m venv "$place/venv"
if [ "$arch" = "$(uname -m)" ]; then
    root=/ emulator= pyvalidation=$place/venv/bin/pyvalidation
    "$place/venv/bin/pip" install --quiet --only-binary :all: "$wheel"
    "$pyvalidation" doctor
else
    case $arch in aarch64) debian=arm64 ;; x86_64) debian=amd64 ;; *) echo "no wheel is made for $arch" >&2 && exit 2 ;; esac
    sh "$tools/install-packages.sh" qemu-user
    version=$(/usr/bin/python3 -c 'import sysconfig; print(sysconfig.get_python_version())')
    root=$place/root emulator="qemu-$arch -L $place/root"
    unpack "python$version" "libpython$version" libvulkan1 libstdc++6
    [ -e "$root/lib" ] || ln -s usr/lib "$root/lib"
    "$place/venv/bin/pip" install --quiet --only-binary :all: --python-version "$version" \
        $(seq -f "--platform=manylinux_2_%g_$arch" 17 28) --platform "manylinux2014_$arch" \
        --target "$root/usr/lib/python$version/site-packages" "$wheel"
    export PYTHONPATH="$root/usr/lib/python$version/site-packages"
    pyvalidation="$emulator $root/usr/bin/python$version -m pyvalidation.tools.cli"
fi

header=$(find "$place" -path '*/pyvalidation/tools/generated/vulkan.h')
"$@" -g -I"${header%/*}" "$tools/demo/five_pages.c" -o "$place/five_pages" \
    -Wl,--allow-shlib-undefined "$root/usr/lib/$arch-linux-gnu/libvulkan.so.1"
status=0
$pyvalidation run --driver null --no-github -- $emulator "$place/five_pages" 2>"$place/summary" || status=$?
cat "$place/summary"
[ $status = 1 ] && grep -q 'failed (status 1): 5 errors' "$place/summary" && grep -q 'five_pages.c:[0-9]' "$place/summary"
