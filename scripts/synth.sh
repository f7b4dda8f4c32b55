#!/usr/bin/env bash
# Synthesizes chips for iCE40 with Yosys and prints their sizes. Logs go to build/synth/.
# Usage: scripts/synth.sh [CHIP...|all]
set -euo pipefail
shopt -s nullglob

# Every path below is relative, so Yosys never has to parse the checkout's own.
cd "$(dirname "${BASH_SOURCE[0]}")/.."
yosys=${YOSYS:-yosys}

known=(rtl/*.sv)
known=("${known[@]#rtl/}")
known=("${known[@]%.sv}")
chips=("${@,,}")
if [[ ${chips[*]:-all} == all ]]; then chips=("${known[@]}"); fi

for chip in "${chips[@]}"; do
  if [[ ! -f rtl/$chip.sv ]]; then
    echo "unknown chip '$chip'; choose from: ${known[*]}" >&2
    exit 2
  fi
done

fail() {
  echo "$chip: $1; see $log" >&2
  exit 1
}

# cells PREFIX: how many cells of the last chip have a type that starts so. The JSON has a
# line for each type under each module, and then again under "design".
cells() {
  awk -F '"' -v prefix="$1" '$2 == "design" { n = 0 }
    index($2, prefix) == 1 { n += substr($3, 2) } END { print n + 0 }' "$stat"
}

mkdir -p build/synth
format='%-10s %10s %8s %10s\n'
printf "$format" chip flip-flops LUT4 'block RAM'

for chip in "${chips[@]}"; do
  files=("rtl/$chip.sv" rtl/common/*.sv "rtl/$chip"/*.sv)
  log=build/synth/$chip.log
  stat=build/synth/$chip.json

  # Latches are looked for first, since mapping turns them into LUTs. The last stage of
  # synth_ice40 is left out because it mostly renames nets.
  "$yosys" -q -l "$log" -p "read_verilog -sv -defer ${files[*]}; hierarchy -check -top $chip; proc
    select -assert-none t:\$*latch*
    synth_ice40 -top $chip -run :check; check -assert; tee -q -o $stat stat -json" ||
    if grep -qi '^\(ERROR: \)\?Latch inferred' "$log"; then
      fail 'a latch was inferred'
    else
      fail 'synthesis failed'
    fi

  if [[ $(cells SB_DFF) == 0 ]]; then fail "no flip-flop is counted in $stat"; fi
  rams=$(cells SB_RAM)
  if [[ $chip == tp6410 && $rams == 0 ]]; then fail 'the frame memory is not block RAM'; fi
  printf "$format" "$chip" "$(cells SB_DFF)" "$(cells SB_LUT4)" "$rams"
done
