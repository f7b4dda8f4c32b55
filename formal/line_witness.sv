// Sends one line through a proof harness, to show that its assumptions allow one. Running it is
// far quicker than asking the solver for a trace hundreds of steps long.

module line_witness (
    (* gclk *) input logic step
);

  logic [1:0] powered_q;
  logic clk, line_ends;

  initial {powered_q, clk} = '0;

  always_ff @(posedge step) begin
    powered_q <= {powered_q[0], 1'b1};
    clk       <= powered_q[1] && !clk;
  end

`ifdef TP6410
  tp6410_chain_proof u_proof (
      .xscl    (clk),
      .lp      (1'b0),
      .por_n   (powered_q[0]),
      .forward (1'b1),
      .wide    (1'b0),
      .enable_n(1'b0),
      .line_lp (1'b0),
      .d       (8'hA5),
      .*
  );
`else
  tft_shift_proof u_proof (
      .por_n  (powered_q[0]),
      .forward(1'b1),
      .clear  (1'b0),
      .mode   (2'd0),
      .start  (1'b1),
      .data   (1'b1),
      .*
  );
`endif

  // This has to fail, and nothing else may.
  always_comb line_never_ends : assert (!line_ends);

endmodule
