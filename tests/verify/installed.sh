#!/bin/sh
# Usage: installed.sh TARGET-FOLDER
# Installs what `cargo package` makes, deletes those sources, and verifies a chip in an empty folder.
set -eu

cargo=${CARGO:-cargo}
mkdir -p "$1"
target=$(cd "$1" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/source" "$work/empty"

"$cargo" package --quiet --locked --allow-dirty --no-verify --target-dir "$work/packed"
# New times, or cargo would take an earlier run's build for this one's.
tar -xzmf "$work"/packed/package/lcdcosim-*.crate -C "$work/source" --strip-components 1
# The dependencies are built already, and the crate itself builds fastest unoptimised.
"$cargo" install --quiet --locked --debug --path "$work/source" --root "$work" --target-dir "$target" \
    --config profile.dev.package.lcdcosim.opt-level=0 --config profile.dev.package.lcdcosim.incremental=false
rm -rf "$work/source"

cd "$work/empty"
LCDCOSIM_CACHE="$target/tmp/cache" "$work/bin/lcdcosim" verify ks0678 --seed 1 --cases 2 > report
cat report
grep -q '^ks0678: passed: [1-9][0-9]* directed' report
