// The sampling register of a TFT driver: the group that holds the token takes the data bus.

module tft_sampling_register #(
    parameter int Groups = 8,
    parameter int Width  = 18  // bits a group
) (
    input  logic                    clk,
    input  logic [      Groups-1:0] token,
    input  logic [       Width-1:0] data,
    output logic [Groups*Width-1:0] sample_q
);

  always_ff @(posedge clk) begin
    for (int g = 0; g < Groups; g++) begin
      if (token[g]) sample_q[g*Width+:Width] <= data;
    end
  end

endmodule
