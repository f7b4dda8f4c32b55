// sd48.toml with a counter. It uses each freedom that the description leaves.
// -D RARE plants a fault on one data word in one group.

module sd48 (
    input              por_n, clk, stb, EIO, wide, oe,
    input      [ 31:0] d,
    output             EOUT,
    output reg [383:0] sample_q, latch_q,
    output     [383:0] dac_code,
    output     [ 47:0] out_en
);
  reg [3:0] next_edge;  // 0 in standby
  reg carry, is_on;
  wire [3:0] groups = wide ? 12 : 8;
  wire [3:0] group = wide || next_edge < 6 ? next_edge - 2 : next_edge + 2;
  wire starts = next_edge == 0 && !EIO;

  always @(negedge clk or negedge por_n)
    if (!por_n) {next_edge, carry, is_on} <= 0;
    else begin
      if (next_edge == groups + 1) next_edge <= 0;
      else if (starts || next_edge != 0) next_edge <= next_edge + 1;
      carry <= next_edge == groups - 1;
      is_on <= oe;
    end

`ifdef RARE
  wire [31:0] word = d ^ (d == 32'h9e3779b9 && group == 9);
`else
  wire [31:0] word = d;
`endif

  integer g;
  always @(negedge clk)
    for (g = 0; g < 12; g = g + 1)
      if (next_edge >= 2 && group == g) sample_q[32*g+:32] <= word;
      else if (starts && !wide && g >= 4 && g < 8) sample_q[32*g+:32] <= 0;

  always @(posedge stb) latch_q <= sample_q;

  assign EOUT = !carry;
  assign dac_code = stb ? 0 : latch_q;
  assign out_en = !is_on ? 0 : wide ? {48{1'b1}} : 48'hffff_0000_ffff;
endmodule
