#!/usr/bin/env bash
# Proves the shift register and the TP6410 enable chain by induction, shows that a line can end
# under the proofs' assumptions, and checks that the proofs catch planted faults.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
yosys=${YOSYS:-yosys}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

shift_rtl=tft_shift_register.sv
sample_rtl=tft_sampling_register.sv
chain_rtl=tp6410_enable_chain.sv

# The parameters that each chip gives its shift register.
ks0678='-set HasClear 1'
mn838896="-set LongCarry 1 -set GapGroups 24'h100c04"

# The WebAssembly build on PyPI has no simulator.
has_sim=1
if [[ $("$yosys" -p 'help sim' 2>&1) == *'No such command'* ]]; then has_sim=0; fi

fail() {
  echo "FAILED: $1" >&2
  exit 1
}

copy_sources() {
  cp "$root"/rtl/common/{$shift_rtl,$sample_rtl} "$root"/formal/*.sv \
    "$root"/rtl/tp6410/{$chain_rtl,tp6410_data_register.sv} .
}

# run DESIGN COMMAND [TOP]. DESIGN is "tp6410", or parameters for the TFT harness.
run() {
  local harness=tft_shift_proof sources="$shift_rtl $sample_rtl"
  local configure="chparam $1 $harness"
  if [[ $1 == tp6410 ]]; then
    harness=tp6410_chain_proof sources="-DTP6410 $chain_rtl tp6410_data_register.sv" configure=
  fi
  "$yosys" -p "read_verilog -sv -formal $sources $harness.sv line_witness.sv; $configure
    prep -flatten -top ${3:-$harness}; clk2fflogic; opt_clean; $2" >log 2>&1 || {
    tail -n 20 log >&2
    fail "Yosys stopped on $harness"
  }
}

# prove NAME DESIGN
prove() {
  run "$2" 'sat -tempinduct -set-assumes -prove-asserts -maxsteps 6'
  grep -q 'Induction step proven: SUCCESS' log || fail "$1: the invariants do not hold"

  if ((has_sim)); then
    run "$2" 'sim -zinit -clock step -n 300' line_witness
    grep -E '(Assert|Assertion|Assumption) .* failed' log >failures || fail "$1: no line ends"
    if grep -v line_never_ends failures >&2; then fail "$1: the assumptions forbid a plain line"; fi
  else
    # Slower. Every other assertion has just been proved, so a model can only be a line that ends.
    run "$2" 'sat -seq 300 -set-init-zero -set-assumes -prove-asserts' line_witness
    grep -q 'model found: FAIL' log || fail "$1: no line ends under the assumptions"
  fi
  echo "proved  $1"
}

# plant FAULT DESIGN FILE OLD NEW. Only a trace from power-on counts, not a failed induction.
plant() {
  local text
  text=$(<"$3")
  [[ $text == *"$4"* ]] || fail "$1: $3 no longer has the text to replace: $4"
  printf '%s\n' "${text/"$4"/"$5"}" >"$3"
  run "$2" 'sat -tempinduct-baseonly -set-assumes -prove-asserts -maxsteps 48'
  grep -q 'model found for base case: FAIL' log || fail "$1: the proof missed this fault"
  copy_sources
  echo "caught  $1"
}

copy_sources
prove ks0678 "-set Groups 70 $ks0678"
prove t6l79 '-set Groups 64'
prove jbt6l77 '-set Groups 80'
prove mn838896 "-set Groups 136 $mn838896"
prove tp6410 tp6410

# Faults go into short registers, to keep the traces short. Unbroken, those must pass too.
plain='-set Groups 4'
cleared="-set Groups 4 $ks0678"
gapped="-set Groups 20 $mn838896"
prove 'short register' "$plain"
prove 'short register with clear' "$cleared"
prove 'short register with gaps' "$gapped"

plant 'start accepted while busy' "$plain" $shift_rtl "start && token == '0" 'start'
plant 'carry one clock early' "$plain" $shift_rtl '? token[Groups-1] :' '? token[Groups-2] :'
plant 'token not reset' "$plain" $shift_rtl "token_q <= '0" "token_q <= '1"
plant 'write in standby' "$plain" $sample_rtl 'if (token[g])' "if (token[g] || token == '0)"
plant 'two clears cancel' "$cleared" $shift_rtl '<= !acknowledge_q' '<= !request_q'
plant 'token lands inside the gap' "$gapped" $shift_rtl 'token_d[high(i)+1]' 'token_d[high(i)]'
plant 'long carry cut short' "$gapped" $shift_rtl 'at_end || ended_q' 'at_end'
plant 'two LPs cancel' tp6410 $chain_rtl '<= !acknowledge_q' '<= !request_q'
plant 'write while disabled' tp6410 $chain_rtl "enable_n ? '0 : token" 'token'
plant '8-bit bus moves one nibble' tp6410 $chain_rtl 'token >> 2' 'token >> 1'
plant 'enable passed on early' tp6410 $chain_rtl "= token == '0" "= token[38:0] == '0"
