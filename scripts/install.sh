#!/bin/sh
# Usage: install.sh BUILT PREFIX [DESTDIR [COMMAND]]
# Installs the C libraries in the folder BUILT, with the header, pkg-config file and DPI sources,
# and the program COMMAND with its man pages and completions.
set -eu

built=$1
case $2 in
    /*) prefix=$2 ;;
    '~/'*) prefix=$HOME/${2#'~/'} ;;
    '') echo 'error: PREFIX is empty; try PREFIX=/usr/local' >&2; exit 2 ;;
    *) prefix=$PWD/$2 ;;
esac
root=${3:-}$prefix

install -d "$root/include" "$root/lib/pkgconfig" "$root/share/lcdcosim/dpi"
install -m 644 include/lcdcosim.h "$root/include"
install -m 644 "$built/liblcdcosim.a" "$root/lib"
install -m 755 "$built/liblcdcosim.so" "$root/lib/liblcdcosim.so.0"
ln -sf liblcdcosim.so.0 "$root/lib/liblcdcosim.so"
install -m 644 tb/dpi/* "$root/share/lcdcosim/dpi"

if [ -n "${4:-}" ]; then
    install -D -m 755 "$4" "$root/bin/lcdcosim"
    "$(dirname "$0")/manual.sh" "$4" "$root/share"
else
    echo 'The command is left out, since it is not built; `make build` builds it.'
fi

# Elsewhere than /usr, a program needs the library's folder recorded in it.
rpath=' -Wl,-rpath,${libdir}'
[ "$prefix" != /usr ] || rpath=

cat > "$root/lib/pkgconfig/lcdcosim.pc" <<END
prefix=$(printf '%s\n' "$prefix" | sed 's/[ "#'\''\\]/\\&/g')
libdir=\${prefix}/lib
includedir=\${prefix}/include
dpidir=\${prefix}/share/lcdcosim/dpi

Name: lcdcosim
Description: Golden models of five LCD column drivers
Version: $(sed -n 's/^version = "\(.*\)"$/\1/p' Cargo.toml)
Cflags: -I\${includedir}
Libs: -L\${libdir}$rpath -llcdcosim
Libs.private: -lpthread -ldl -lm
END
chmod 644 "$root/lib/pkgconfig/lcdcosim.pc"
echo "Installed in $root. If pkg-config cannot find it, add $prefix/lib/pkgconfig to PKG_CONFIG_PATH."
