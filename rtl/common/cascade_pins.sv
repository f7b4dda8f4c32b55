// The two bidirectional pins that chain one chip to the next. Data runs from the end whose pin is
// the input toward the end whose pin is the output.

module cascade_pins (
    input  logic forward,   // 1: the chain enters at the channel 1 end
    output logic chain_in,  // from the chip before
    input  logic chain_out, // to the chip after
    input  logic head_i,    // the pin at the channel 1 end
    output logic head_o,
    output logic head_oe,
    input  logic tail_i,    // the pin at the other end
    output logic tail_o,
    output logic tail_oe
);

  assign chain_in = forward ? head_i : tail_i;

  assign head_o  = chain_out;
  assign head_oe = !forward;
  assign tail_o  = chain_out;
  assign tail_oe = forward;

endmodule
