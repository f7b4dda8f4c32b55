// The load register of a TFT driver that loads on its shift clock.

module tft_load_register #(
    parameter int Width = 18
) (
    input  logic             clk,
    input  logic             take,
    input  logic [Width-1:0] sample_q,
    output logic [Width-1:0] latch_q
);

  always_ff @(posedge clk) begin
    if (take) latch_q <= sample_q;
  end

endmodule
