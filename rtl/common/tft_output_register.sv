// The input side of a dot-inversion driver's converters. Neighbouring channels use opposite
// ladders. The outputs hold still during a load pulse and change when it ends.

module tft_output_register #(
    parameter int Channels = 6
) (
    input  logic                  load,
    input  logic                  odd_low,   // 1: channels 1, 3, ... use the lower ladder
    input  logic [6*Channels-1:0] latch_q,
    output logic [6*Channels-1:0] dac_code,
    output logic [  Channels-1:0] dac_low
);

  localparam logic [Channels-1:0] OddChannels = {(Channels / 2) {2'b01}};

  logic sampled_q, odd_low_q;

  always_ff @(posedge load) sampled_q <= odd_low;

  always_ff @(negedge load) begin
    dac_code  <= latch_q;
    odd_low_q <= sampled_q;
  end

  assign dac_low = odd_low_q ? OddChannels : ~OddChannels;

endmodule
