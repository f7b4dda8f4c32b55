// A 74HC595 that was written from the part's function, with faults to switch on.
module hc595 (
    input  wire       d,
    input  wire       por_n,
    input  wire       srclk,
    input  wire       rclk,
    input  wire       oe,
    output wire       d_o,
    output reg  [7:0] dac_code,
    output wire [7:0] out_en
);
  reg [7:0] stages;

  always @(posedge srclk) stages <= {stages[6:0], d};

`ifdef RARE_WORD
  // Only one word, loaded over one other, goes wrong.
  always @(posedge rclk) dac_code <= stages == 8'ha7 && dac_code == 8'h3c ? 8'ha6 : stages;
`else
  always @(posedge rclk) dac_code <= stages;
`endif

`ifdef EARLY_OUT
  assign d_o = stages[6];
`else
  assign d_o = stages[7];
`endif

  assign out_en = {8{!oe}};
endmodule
