#!/bin/sh
# Usage: manual.sh COMMAND SHARE
# Writes the man pages and shell completions of the program COMMAND where the folder SHARE keeps them.
set -eu
umask 022

"$1" manual "$2/man/man1"
mkdir -p "$2/bash-completion/completions" "$2/zsh/site-functions" "$2/fish/vendor_completions.d"
"$1" completions bash > "$2/bash-completion/completions/lcdcosim"
"$1" completions zsh > "$2/zsh/site-functions/_lcdcosim"
"$1" completions fish > "$2/fish/vendor_completions.d/lcdcosim.fish"
