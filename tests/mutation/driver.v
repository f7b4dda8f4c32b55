// A flat JBT6L77 with a blind spot: it is correct, but one word in 2^18 takes a path of its own.

module driver #(
    parameter GROUPS = 1
) (
    input               reset, cph, load, ud, dio_i, doi_i, testb, scan_n,
    input      [  17:0] d,
    output              dio_o, dio_oe, doi_o, doi_oe, debug,
    output reg [1439:0] sample_q, dac_code,
    output     [ 239:0] out_en
);
  `include "rare.vh"

  reg [GROUPS-1:0] token;
  reg was_loading = 0;
  wire launch = (ud ? dio_i : doi_i) && token == 0;
  wire [17:0] word = d == RARE ? RARE : d;
  wire [17:0] data = scan_n ? word : ~word;

  always @(posedge cph or posedge reset)
    if (reset) {token, was_loading} <= 0;
    else begin
      token <= ud ? {token[GROUPS-2:0], launch} : {launch, token[GROUPS-1:1]};
      was_loading <= load;
    end

  genvar g;
  for (g = 0; g < GROUPS; g = g + 1) begin : groups
    always @(posedge cph) if (token[g]) sample_q[18*g+:18] <= data;
  end

  always @(posedge cph) if (load && !was_loading) dac_code <= sample_q;

  assign dio_o = ud ? token[GROUPS-1] : token[0];
  assign doi_o = dio_o;
  assign {dio_oe, doi_oe} = {!ud, ud};
  assign out_en = {240{load}};
  assign debug = ^d;
endmodule
