// Toshiba JBT6L77: 240-channel, 6-bit TFT source driver with one ladder.
// LOAD is also the output enable, so it stays high while the next line is shifted in.

module jbt6l77 (
    input  logic          por_n,     // power-on reset; not a pin of the chip
    input  logic          cph,       // shift clock
    input  logic          load,
    input  logic          ud,        // 1: DI/O is the start input, and SA1 is written first
    input  logic          dio_i,     // start or carry, at the SA1 end
    output logic          dio_o,
    output logic          dio_oe,
    input  logic          doi_i,     // start or carry, at the SC80 end
    output logic          doi_o,
    output logic          doi_oe,
    input  logic [  17:0] d,         // ports A, B and C
    /* verilator lint_off UNUSEDSIGNAL */
    input  logic          testb,     // a factory test pin with no documented effect
    /* verilator lint_on UNUSEDSIGNAL */
    output logic [  79:0] shift_q,   // the group that the next edge writes
    output logic [1439:0] sample_q,  // sampling register
    output logic [1439:0] latch_q,   // load register
    output logic [1439:0] dac_code,  // the code on each output
    output logic [ 239:0] out_en     // 0: high impedance
);

  localparam int Groups = 80;
  localparam int Channels = 3 * Groups;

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
      .Width (18)
  ) u_sample (
      .clk     (cph),
      .token   (shift_q),
      .data    (d),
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

  assign dac_code = latch_q;
  assign out_en   = load ? '1 : '0;

endmodule
