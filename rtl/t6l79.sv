// Toshiba T6L79: 384-channel, 6-bit TFT source driver with dot inversion.
// CPH loads the data, but the edges of LOAD itself take the polarity and change the outputs.

module t6l79 (
    input  logic          por_n,     // power-on reset; not a pin of the chip
    input  logic          cph,       // shift clock
    input  logic          load,
    input  logic          ud,        // 1: DI/O is the start input, and OUT1 is written first
    input  logic          dio_i,     // start or carry, at the OUT1 end
    output logic          dio_o,
    output logic          dio_oe,
    input  logic          doi_i,     // start or carry, at the OUT384 end
    output logic          doi_o,
    output logic          doi_oe,
    input  logic [  35:0] d,         // six ports of six bits
    input  logic          dinv,      // invert every port
    input  logic          pol,       // 0: odd channels use the upper ladder
    /* verilator lint_off UNUSEDSIGNAL */
    input  logic          testp_n,   // sets the amplifiers' bias current: no digital effect
    /* verilator lint_on UNUSEDSIGNAL */
    output logic [  63:0] shift_q,   // the group that the next edge writes
    output logic [2303:0] sample_q,  // REG1
    output logic [2303:0] latch_q,   // REG2
    output logic [2303:0] dac_code,  // the code on each output
    output logic [ 383:0] dac_low,   // 1: lower ladder
    output logic [ 383:0] out_en     // 0: high impedance
);

  localparam int Groups = 64;
  localparam int Channels = 6 * Groups;

  logic start, carry, take, unused_launch;

  cascade_pins u_pins (
      .forward  (ud),
      .chain_in (start),
      .chain_out(carry),
      .head_i   (dio_i),
      .head_o   (dio_o),
      .head_oe  (dio_oe),
      .tail_i   (doi_i),
      .tail_o   (doi_o),
      .tail_oe  (doi_oe)
  );

  tft_shift_register #(
      .Groups(Groups)
  ) u_shift (
      .clk    (cph),
      .por_n  (por_n),
      .forward(ud),
      .clear  (1'b0),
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
      .clk     (cph),
      .token   (shift_q),
      .data    (d ^ {36{dinv}}),
      .sample_q(sample_q)
  );

  tft_load_detector u_load (
      .clk  (cph),
      .por_n(por_n),
      .load (load),
      .take (take)
  );

  tft_load_register #(
      .Width(6 * Channels)
  ) u_latch (
      .clk     (cph),
      .take    (take),
      .sample_q(sample_q),
      .latch_q (latch_q)
  );

  tft_output_register #(
      .Channels(Channels)
  ) u_output (
      .load    (load),
      .odd_low (pol),
      .latch_q (latch_q),
      .dac_code(dac_code),
      .dac_low (dac_low)
  );

  assign out_en = '1;

endmodule
