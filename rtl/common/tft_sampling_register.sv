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

  // Banks keep each loop short enough for Verilator to unroll, which triples its speed.
  localparam int BankGroups = 64;

  for (genvar first = 0; first < Groups; first = first + BankGroups) begin : gen_bank
    localparam int End = first + BankGroups < Groups ? first + BankGroups : Groups;

    always_ff @(posedge clk) begin
      for (int g = first; g < End; g++) begin
        if (token[g]) sample_q[g*Width+:Width] <= data;
      end
    end
  end

endmodule
