#!/bin/sh
# Usage: has-vhdl.sh PATH...
# Succeeds if any path is a VHDL file, a folder with one under it, or a file list that names one.

names_vhdl() (
    path=$1
    depth=$2
    case $path in /*) ;; *) path=./$path ;; esac
    case $path in
    *.f | *.F | *.flist | *.vc)
        [ -f "$path" ] && [ "$depth" -lt 8 ] || exit 1
        grep -qiE '\.vhdl?([^[:alnum:]]|$)' "$path" && exit 0
        sed -n 's/^[[:space:]]*-[fF][[:space:]]*"\{0,1\}\([^"]*[^"[:space:]]\).*/\1/p' "$path" | {
            while read -r list; do
                names_vhdl "$list" $((depth + 1)) && exit 0
                names_vhdl "$(dirname "$path")/$list" $((depth + 1)) && exit 0
            done
            exit 1
        }
        ;;
    *) find -H "$path" \( -iname '*.vhd' -o -iname '*.vhdl' \) 2>/dev/null | grep -q . ;;
    esac
)

for path in "$@"; do
    names_vhdl "$path" 0 && exit 0
done
exit 1
