// The sampling register of `lcdcosim_token_driver`, whose parameters it shares. The group that
// holds the token takes the data bus.

module lcdcosim_token_sampler #(
    parameter int Groups    = 4,
    parameter int Bits      = 6,
    parameter int Ports     = 3,
    parameter int BinaryBit = 0
) (
    input  logic                         clk_i,     // rises at each edge
    input  logic [           Groups-1:0] writes_i,  // the group that the next edge writes
    input  logic [       Ports*Bits-1:0] data_i,    // the data bus, after inversion
    input  logic                         binary_i,  // 1: one bit of each port fills its channel
    input  logic                         turned_i,  // 1: port 0 goes to a group's highest channel
    output logic [Groups*Ports*Bits-1:0] sample_o   // the register
);

  localparam int Width = Ports * Bits;
  // A simulator need not look into a bank that has no token. Verilator unrolls the loop of a small
  // bank, which runs fastest, and not that of a large one, which keeps a large chip quick to compile.
  localparam int BankGroups = Groups <= 256 ? 16 : 80;

  logic [Width-1:0] filled, turned, word;

  for (genvar p = 0; p < Ports; p = p + 1) begin : gen_port
    assign filled[p*Bits+:Bits] = {Bits{data_i[p*Bits+BinaryBit]}};
    assign turned[p*Bits+:Bits] = word[(Ports-1-p)*Bits+:Bits];
  end

  assign word = binary_i ? filled : data_i;

  for (genvar first = 0; first < Groups; first = first + BankGroups) begin : gen_bank
    localparam int End = first + BankGroups < Groups ? first + BankGroups : Groups;

    always_ff @(posedge clk_i) begin
      if (writes_i[End-1:first] != '0) begin
        for (int g = first; g < End; g++) begin
          if (writes_i[g]) sample_o[g*Width+:Width] <= turned_i ? turned : word;
        end
      end
    end
  end

  // Assertions on the parameters.
  initial begin
    if (BinaryBit < 0 || BinaryBit >= Bits) $fatal(1, "BinaryBit must be one of a port's Bits");
  end

endmodule
