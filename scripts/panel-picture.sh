#!/bin/sh
# Usage: panel-picture.sh PNG
# Runs the SystemVerilog example against the library in build/lib, and keeps its picture.
set -eu

# Verilator cannot build under a path with a space, which the checkout may have.
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
scripts/install.sh build/lib "$work/prefix" >/dev/null
cp -r tb/controller tb/examples "$work"
PKG_CONFIG_PATH=$work/prefix/lib/pkgconfig make -C "$work/examples/systemverilog"
mkdir -p "$(dirname "$1")"
cp "$work/examples/systemverilog/panel.png" "$1"
echo "Wrote $1"
