// An example controller for a chain of 74HC595s. It sends `value` again and again, the top bit
// first, so that bit 0 comes out on QA of the first chip.

module hc595_controller #(
    parameter int Bits = 16,

    // Broken on purpose:
    //   1  a word one clock short               line-length
    //   2  the data changes as the clock rises  data-on-edge, in a capture
    //   3  no RCLK for every fourth word        line-lost
    parameter int Fault = 0
) (
    input logic clk,
    input logic rst_n,

    // `value` is taken bit by bit, and `words` counts those that have been sent.
    output logic [     7:0] words,
    input  logic [Bits-1:0] value,

    output logic srclk,
    output logic rclk,
    output logic oe,     // low turns the outputs on
    output logic ser
);

  localparam int Shifted = 2 * (Fault == 1 ? Bits - 1 : Bits);

  int tick;

  always_ff @(posedge clk or negedge rst_n) begin
    if (!rst_n) begin
      {tick, words, srclk, rclk, ser} <= '0;
      oe <= 1'b1;
    end else begin
      tick  <= tick == Shifted + 2 ? 0 : tick + 1;
      srclk <= tick < Shifted && tick[0];
      rclk  <= tick == Shifted + 1 && !(Fault == 3 && words[1:0] == 2);
      if (tick < Shifted && tick[0] == (Fault == 2)) ser <= value[Bits-1-tick/2];
      if (tick == Shifted + 2) {oe, words} <= {1'b0, words + 1'b1};
    end
  end

endmodule
