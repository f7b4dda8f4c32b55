// Samsung KS0678: 420-channel, 6-bit TFT source driver with dot inversion.
// Its load pin, CLK1, is a clock of its own and also clears the shift register.

module ks0678 (
    input  logic          por_n,     // power-on reset; not a pin of the chip
    input  logic          clk2,      // shift clock
    input  logic          clk1,      // load
    input  logic          shl,       // 1: DIO1 is the start input, and Y1 is written first
    input  logic          dio1_i,    // start or carry, at the Y1 end
    output logic          dio1_o,
    output logic          dio1_oe,
    input  logic          dio2_i,    // start or carry, at the Y420 end
    output logic          dio2_o,
    output logic          dio2_oe,
    input  logic [  35:0] d,         // six ports of six bits
    input  logic          datpol1,   // invert ports 0 to 2
    input  logic          datpol2,   // invert ports 3 to 5
    input  logic          pol,       // 1: odd channels use the upper ladder
    input  logic          test,      // 1: outputs off
    output logic [  69:0] shift_q,   // the group that the next edge writes
    output logic [2519:0] sample_q,  // sampling register
    output logic [2519:0] latch_q,   // load register
    output logic [2519:0] dac_code,  // the code on each output
    output logic [ 419:0] dac_low,   // 1: lower ladder
    output logic [ 419:0] out_en     // 0: high impedance
);

  localparam int Groups = 70;
  localparam int Channels = 6 * Groups;

  logic start, carry, unused_launch;

  cascade_pins u_pins (
      .forward  (shl),
      .chain_in (start),
      .chain_out(carry),
      .head_i   (dio1_i),
      .head_o   (dio1_o),
      .head_oe  (dio1_oe),
      .tail_i   (dio2_i),
      .tail_o   (dio2_o),
      .tail_oe  (dio2_oe)
  );

  tft_shift_register #(
      .Groups  (Groups),
      .HasClear(1'b1)
  ) u_shift (
      .clk    (clk2),
      .por_n  (por_n),
      .forward(shl),
      .clear  (clk1),
      .gap    (3'b000),
      .start  (start),
      .launch (unused_launch),
      .token  (shift_q),
      .carry  (carry)
  );

  tft_sampling_register #(
      .Groups(Groups),
      .Width (36)
  ) u_sample (
      .clk     (clk2),
      .token   (shift_q),
      .data    (d ^ {{18{datpol2}}, {18{datpol1}}}),
      .sample_q(sample_q)
  );

  always_ff @(posedge clk1) latch_q <= sample_q;

  tft_output_register #(
      .Channels(Channels)
  ) u_output (
      .load    (clk1),
      .odd_low (!pol),
      .latch_q (latch_q),
      .dac_code(dac_code),
      .dac_low (dac_low)
  );

  assign out_en = test ? '0 : '1;

endmodule
