// The load register of `lcdcosim_token_driver` and `lcdcosim_shift_driver`, whose parameters it
// shares, and the codes and the polarity that the converters see. Power-on resets none of them.

module lcdcosim_output_latch #(
    parameter int Channels       = 12,
    parameter int Bits           = 6,
    parameter bit CopyClocked    = 1'b0,
    parameter bit CopyWhileHigh  = 1'b0,
    parameter bit CopyAtFall     = 1'b0,
    parameter bit ShowAtFall     = 1'b0,
    parameter bit PolarityAtShow = 1'b0,
    parameter bit PolarityLive   = 1'b0
) (
    input  logic                     load_i,       // the load pin
    input  logic                     load_clk_i,   // a load is a rise of this with `loads_i` high
    input  logic                     loads_i,      // see `load_clk_i`
    input  logic                     odd_upper_i,  // 1: channels 1, 3, ... use the upper ladder
    input  logic [Channels*Bits-1:0] sample_i,     // sampling register
    output logic [Channels*Bits-1:0] latch_o,      // load register
    output logic [Channels*Bits-1:0] dac_code_o,   // the code on each output
    output logic [     Channels-1:0] dac_low_o     // 1: lower ladder
);

  localparam logic [2*((Channels+1)/2)-1:0] Alternate = {((Channels + 1) / 2) {2'b01}};
  localparam logic [Channels-1:0] OddChannels = Alternate[Channels-1:0];
  // The rise of the load may itself show the codes, and then there is no time to hold the polarity.
  localparam bit HoldsPolarity = !PolarityAtShow && (CopyClocked || CopyAtFall || ShowAtFall);

  logic taken_q, shown_d, shown_q;  // the polarity as the load rose, and as the outputs have it

  if (CopyWhileHigh && !CopyClocked) begin : gen_transparent
    always_latch begin
      if (load_i) latch_o = sample_i;
    end
  end else begin : gen_edge_triggered
    always_ff @(posedge load_clk_i) begin
      if (CopyWhileHigh ? load_i : loads_i) latch_o <= sample_i;
    end
  end

  always_ff @(posedge load_i) taken_q <= odd_upper_i;

  assign shown_d = HoldsPolarity ? taken_q : odd_upper_i;

  if (ShowAtFall) begin : gen_show_at_fall
    // Where the copy is at the fall too, both registers have one clock, so that they do not race.
    logic show_clk, unused_load;

    assign show_clk    = CopyAtFall ? load_clk_i : !load_i;
    assign unused_load = loads_i;

    always_ff @(posedge show_clk) begin
      dac_code_o <= latch_o;
      shown_q    <= shown_d;
    end
  end else begin : gen_show_at_copy
    always_ff @(posedge load_clk_i) begin
      if (loads_i) shown_q <= shown_d;
    end

    assign dac_code_o = latch_o;
  end

  assign dac_low_o = (PolarityLive ? odd_upper_i : shown_q) ? ~OddChannels : OddChannels;

  // Assertions on the parameters.
  initial begin
    if (CopyAtFall && (CopyClocked || CopyWhileHigh))
      $fatal(1, "CopyAtFall excludes CopyClocked and CopyWhileHigh");
    if (PolarityAtShow && PolarityLive) $fatal(1, "PolarityAtShow excludes PolarityLive");
  end

endmodule
