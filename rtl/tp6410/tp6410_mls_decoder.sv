// The TP6410's MLS decoder. An output's level is the number of its four rows that agree with the
// drive pattern: lit under a negative common voltage, or unlit under a positive one.

module tp6410_mls_decoder (
    input  logic [639:0] rows,      // four rows of 160 bits
    input  logic [  1:0] pattern,
    input  logic         inverted,  // 1: every common voltage is negated
    input  logic         doff_n,    // 0: every output at VC
    output logic [479:0] dac_code
);

  localparam int Outputs = 160;
  localparam logic [3*Outputs-1:0] AllAtVc = {Outputs{3'd2}};

  logic [3:0] negative;
  logic [Outputs-1:0] a, b, c, d, ones, twos, fours;
  logic [3*Outputs-1:0] levels;

  assign negative = {pattern == 2'd3, pattern == 2'd1, pattern == 2'd0, pattern == 2'd2}
                    ^ {4{inverted}};

  assign a = negative[0] ? rows[0*Outputs+:Outputs] : ~rows[0*Outputs+:Outputs];
  assign b = negative[1] ? rows[1*Outputs+:Outputs] : ~rows[1*Outputs+:Outputs];
  assign c = negative[2] ? rows[2*Outputs+:Outputs] : ~rows[2*Outputs+:Outputs];
  assign d = negative[3] ? rows[3*Outputs+:Outputs] : ~rows[3*Outputs+:Outputs];

  // a + b + c + d for all outputs at once, which simulates a word at a time.
  assign ones  = a ^ b ^ c ^ d;
  assign twos  = (a & b) ^ (c & d) ^ ((a ^ b) & (c ^ d));
  assign fours = a & b & c & d;

  always_comb begin
    for (int x = 0; x < Outputs; x++) levels[3*x+:3] = {fours[x], twos[x], ones[x]};
  end

  assign dac_code = doff_n ? levels : AllAtVc;

endmodule
