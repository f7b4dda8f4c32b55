#!/bin/sh
# Usage: need.sh COMMAND PACKAGE...
# Installs the Debian packages if COMMAND is missing. With `-` for COMMAND, installs those of the
# packages that are missing. NO_INSTALL=1 turns an installation into an error.
set -eu

wanted=$1
shift

present() {
    if [ "$wanted" != - ]; then
        command -v "$wanted" >/dev/null 2>&1
    elif command -v dpkg-query >/dev/null 2>&1; then
        for package in "$@"; do
            [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || return 1
        done
    fi
}

refuse() {
    echo "error: $what is missing, and $1." >&2
    echo "On Debian or Ubuntu, run: sudo apt-get install $packages" >&2
    exit 2
}

present "$@" && exit 0
# Two makes may get here at once, and apt-get's update does not wait its turn.
exec 9<"$0"
flock 9 2>/dev/null || true
present "$@" && exit 0
packages=$*
if [ "$wanted" = - ]; then what="one of: $packages"; else what=$wanted; fi

[ "${NO_INSTALL:-0}" = 0 ] || refuse "NO_INSTALL is set"
command -v apt-get >/dev/null 2>&1 || refuse "this machine has no apt-get to install it with"
sudo=
if [ "$(id -u)" != 0 ]; then
    command -v sudo >/dev/null 2>&1 || refuse "installing it needs root"
    if [ -t 0 ]; then sudo=sudo; else sudo="sudo -n"; fi
fi

echo "Installing $packages with apt-get, because $what is missing. NO_INSTALL=1 opts out." >&2
apt() { $sudo env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 "$@" >&2; }
# One unreachable source fails the update, yet the others may still have the packages.
apt update || true
apt install -y --no-install-recommends "$@" || refuse "apt-get could not install it"
present "$@" || refuse "installing $packages did not provide it"
