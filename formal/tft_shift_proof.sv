// Proves the TFT shift register and sampling register against a plain count of clock edges.
// Every input is free, clocks included; one tick of `step` is one change of input levels.

module tft_shift_proof #(
    parameter int          Groups    = 24,
    parameter bit          HasClear  = 1'b0,
    parameter bit          LongCarry = 1'b0,
    parameter logic [23:0] GapGroups = '0
) (
    (* gclk *) input logic step,
    input  logic       clk,
    input  logic       por_n,
    input  logic       forward,
    input  logic       clear,
    input  logic [1:0] mode,      // 0: no gap; 1 to 3: the gaps of GapGroups
    input  logic       start,
    input  logic       data,
    output logic       line_ends  // must be reachable, or the assumptions say too much
);

  logic [Groups-1:0] token, sample;
  logic carry, unused_launch;

  tft_shift_register #(
      .Groups   (Groups),
      .HasClear (HasClear),
      .LongCarry(LongCarry),
      .GapGroups(GapGroups)
  ) u_shift (
      .clk    (clk),
      .por_n  (por_n),
      .forward(forward),
      .clear  (clear),
      .gap    ({mode == 2'd3, mode == 2'd2, mode == 2'd1}),
      .start  (start),
      .launch (unused_launch),
      .token  (token),
      .carry  (carry)
  );

  tft_sampling_register #(
      .Groups(Groups),
      .Width (1)
  ) u_sample (
      .clk     (clk),
      .token   (token),
      .data    (data),
      .sample_q(sample)
  );

  // A name that ends in _q is the value one step ago.
  logic running_q;
  logic clk_q, por_n_q, clear_q, start_q, ended, ended_q;
  logic [2:0] straps_q;
  logic [7:0] due, due_q;  // the number of the next data edge, or 0 in standby
  logic [Groups-1:0] token_q, sample_q;

  initial running_q = 1'b0;

  always_ff @(posedge step) begin
    running_q <= 1'b1;
    {clk_q, por_n_q, clear_q, start_q, straps_q} <= {clk, por_n, clear, start, forward, mode};
    {due_q, ended_q, token_q, sample_q} <= {due, ended, token, sample};
  end

  logic clk_edge, clear_edge;
  logic [7:0] skipped, used, distance, place;

  assign clk_edge   = clk && !clk_q;
  assign clear_edge = HasClear && clear && !clear_q;
  assign skipped    = 8'({GapGroups, 8'd0} >> 8 * mode);
  assign used       = 8'(Groups) - skipped;
  assign distance   = due - 8'd1 + (due > used / 2 ? skipped : 8'd0);
  assign place      = forward ? distance : 8'(Groups - 1) - distance;
  assign line_ends  = clk_edge && due_q == used;

  always_comb begin
    {due, ended} = {due_q, ended_q};
    if (!por_n || clear_edge) {due, ended} = '0;
    else if (line_ends) {due, ended} = {8'd0, 1'b1};
    else if (clk_edge) {due, ended} = {due_q + 8'(due_q != 0 || start_q), 1'b0};
  end

  always_comb begin
    // Power comes up first, and always with the clock and load pins low.
    if (!running_q) assume (!por_n);
    if (!por_n || !por_n_q) assume (!clk && !clear);
    // The clock and the load pin do not rise in the same step.
    assume (!(clk_edge && clear_edge));
    // Straps change between edges, with no transfer or carry under way.
    if ({forward, mode} != straps_q) assume (!clk_edge && due == 0 && !(LongCarry && ended));

    // There is at most one token.
    assert ((token & (token - 1'b1)) == '0);
    // It is absent in standby, and otherwise on the group that the count names.
    assert (due <= used && token == (due == 0 ? '0 : Groups'(1) << place));
    // Only a clock edge writes, and only where the token was. So nothing is written in standby.
    if (running_q) assert (((sample ^ sample_q) & ~(clk_edge ? token_q : '0)) == '0);
    // The carry is high before the last edge, after it too if it is long, and at no other time.
    assert (carry == (due == used || (LongCarry && ended)));
  end

endmodule
