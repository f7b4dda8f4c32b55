// Proves the TP6410's enable chain and data register against a plain count of nibbles.
// Every input is free, clocks included; one tick of `step` is one change of input levels.

module tp6410_chain_proof (
    (* gclk *) input logic step,
    input  logic       xscl,
    input  logic       lp,
    input  logic       por_n,
    input  logic       forward,
    input  logic       wide,
    input  logic       enable_n,
    input  logic       line_lp,
    input  logic [7:0] d,
    output logic       line_ends  // must be reachable, or the assumptions say too much
);

  logic [39:0] token, select;
  logic [159:0] sample;
  logic [639:0] unused_lines;
  logic empty, full;

  tp6410_enable_chain u_chain (.*);

  tp6410_data_register u_data (
      .sample_q(sample),
      .lines   (unused_lines),
      .*
  );

  // A name that ends in _q is the value one step ago.
  logic running_q;
  logic xscl_q, lp_q, por_n_q, enable_n_q, line_lp_q;
  logic [1:0] straps_q;
  logic [5:0] taken, taken_q;  // nibbles of this line so far
  logic [39:0] token_q;
  logic [159:0] sample_q;

  initial running_q = 1'b0;

  always_ff @(posedge step) begin
    running_q <= 1'b1;
    {xscl_q, lp_q, por_n_q, enable_n_q, line_lp_q} <= {xscl, lp, por_n, enable_n, line_lp};
    {straps_q, taken_q, token_q, sample_q} <= {forward, wide, taken, token, sample};
  end

  logic xscl_edge, lp_edge, takes;
  logic [39:0] lowest, changed;

  assign xscl_edge = xscl_q && !xscl;
  assign lp_edge   = lp_q && !lp;
  assign takes     = xscl_edge && !enable_n_q && taken_q != 6'd40;
  assign lowest    = token & -token;
  assign line_ends = takes && taken == 6'd40;

  always_comb begin
    taken = taken_q;
    if (!por_n || (lp_edge && line_lp_q)) taken = '0;
    else if (takes) taken = taken_q + (wide ? 6'd2 : 6'd1);
  end

  for (genvar n = 0; n < 40; n++) begin : gen_changed
    assign changed[n] = sample[4*n+:4] != sample_q[4*n+:4];
  end

  always_comb begin
    // Power comes up first, and always with both clocks low.
    if (!running_q) assume (!por_n);
    if (!por_n || !por_n_q) assume (!xscl && !lp);
    // The two clocks do not fall in the same step.
    assume (!(xscl_edge && lp_edge));
    // Straps change while nothing of a line is taken.
    if ({forward, wide} != straps_q) assume (taken == '0);

    // There is at most one token: a nibble, or two neighbours on the 8-bit bus.
    assert (token == (wide ? lowest | lowest << 1 : lowest));
    // It is just past what the count says is taken.
    assert (taken <= 6'd40 && !(wide && taken[0]));
    assert (token == (forward ? {38'b0, wide, 1'b1} << taken : {1'b1, wide, 38'b0} >> taken));
    // Only an enabled edge writes, and only where the token was. So a full line is left alone.
    if (running_q) assert ((changed & ~(takes ? token_q : '0)) == '0);
    // The enable goes on to the next chip after bit 160, and at no other time.
    assert (full == (taken == 6'd40));
    // Self refresh can rely on `empty`.
    assert (empty == (taken == '0));
  end

endmodule
