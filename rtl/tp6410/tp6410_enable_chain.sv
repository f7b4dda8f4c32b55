// The TP6410's enable control and bidirectional shift register. The token covers one nibble of
// the line, or two on the 8-bit bus. formal/tp6410_chain_proof.sv proves its invariants.

module tp6410_enable_chain (
    input  logic        xscl,
    input  logic        lp,
    input  logic        por_n,
    input  logic        forward,   // 1: shift away from X1
    input  logic        wide,      // 1: 8-bit bus
    input  logic        enable_n,
    input  logic        line_lp,   // the next LP edge starts a new line
    output logic [39:0] token,     // the nibbles that are next in turn
    output logic [39:0] select,    // the nibbles that the next XSCL edge writes
    output logic        empty,     // nothing of this line is taken
    output logic        full       // all of it is
);

  logic [39:0] first, token_q;
  logic request_q, acknowledge_q;

  // LP asks for a new line, and the first data taken acknowledges it. The request is the opposite
  // of the acknowledge and not a toggle, so that two LPs in a row do not cancel.
  always_ff @(negedge lp or negedge por_n) begin
    if (!por_n) request_q <= 1'b1;
    else if (line_lp) request_q <= !acknowledge_q;
  end

  always_ff @(negedge xscl or negedge por_n) begin
    if (!por_n) acknowledge_q <= 1'b0;
    else if (!enable_n) acknowledge_q <= request_q;
  end

  // Until then the token comes straight from the straps, which are still free to change.
  assign empty  = request_q != acknowledge_q;
  assign first  = forward ? {38'b0, wide, 1'b1} : {1'b1, wide, 38'b0};
  assign token  = empty ? first : token_q;
  assign select = enable_n ? '0 : token;
  assign full   = token == '0;

  always_ff @(negedge xscl) begin
    if (!enable_n) begin
      if (forward) token_q <= wide ? token << 2 : token << 1;
      else token_q <= wide ? token >> 2 : token >> 1;
    end
  end

endmodule
