// Panasonic MN838896: 408-channel TFT source driver, 6-bit grey or 1-bit binary.
// It can leave out groups in the middle, and its carry lasts two clocks.

module mn838896 (
    input  logic          por_n,     // power-on reset; not a pin of the chip
    input  logic          fy,        // shift clock
    input  logic          ld,        // load
    input  logic          rl,        // 1: STHR is the start input, and YX1 is written first
    input  logic          sthr_i,    // start or carry, at the YX1 end
    output logic          sthr_o,
    output logic          sthr_oe,
    input  logic          sthl_i,    // start or carry, at the YZ136 end
    output logic          sthl_o,
    output logic          sthl_oe,
    input  logic [  17:0] d,         // ports X, Y and Z
    input  logic          inv,       // invert every port
    input  logic          mode1,     // with mode2: 11, 10, 01, 00 for 408, 396, 372, 360 outputs
    input  logic          mode2,
    input  logic          mode3,     // 1: the line that starts is binary
    input  logic          rsw,       // 1: gamma resistors off
    input  logic          ps,        // 1: power save
    input  logic          test1,     // with test2: 01 makes power save cut the gamma resistors too
    input  logic          test2,
    output logic          binary,    // the outputs are in binary format
    output logic          gamma_on,  // the gamma resistors are connected
    output logic [ 135:0] shift_q,   // the group that the next edge writes
    output logic [2447:0] sample_q,  // sampling register
    output logic [2447:0] latch_q,   // load register
    output logic [2447:0] dac_code,  // the code on each output
    output logic [ 407:0] out_en     // 0: high impedance
);

  localparam int Groups = 136;
  localparam int Channels = 3 * Groups;

  localparam logic [Channels-1:0] Used396 = {{198{1'b1}}, 12'b0, {198{1'b1}}};
  localparam logic [Channels-1:0] Used372 = {{186{1'b1}}, 36'b0, {186{1'b1}}};
  localparam logic [Channels-1:0] Used360 = {{180{1'b1}}, 48'b0, {180{1'b1}}};

  logic start, carry, launch, take;
  logic line_binary_q;  // the format of the last line that started
  logic switching_q;  // the clock after the outputs change format
  logic power_save_q;
  logic [2:0] gap;
  logic [17:0] grey, data;
  logic [Channels-1:0] used;

  assign gap  = {!mode1 && !mode2, !mode1 && mode2, mode1 && !mode2};
  assign used = mode1 ? (mode2 ? '1 : Used396) : (mode2 ? Used372 : Used360);

  assign grey = d ^ {18{inv}};
  assign data = line_binary_q ? {{6{grey[17]}}, {6{grey[11]}}, {6{grey[5]}}} : grey;

  cascade_pins u_pins (
      .forward  (rl),
      .chain_in (start),
      .chain_out(carry),
      .head_i   (sthr_i),
      .head_o   (sthr_o),
      .head_oe  (sthr_oe),
      .tail_i   (sthl_i),
      .tail_o   (sthl_o),
      .tail_oe  (sthl_oe)
  );

  tft_shift_register #(
      .Groups   (Groups),
      .LongCarry(1'b1),
      .GapGroups({8'd16, 8'd12, 8'd4})
  ) u_shift (
      .clk    (fy),
      .por_n  (por_n),
      .forward(rl),
      .clear  (1'b0),
      .gap    (gap),
      .start  (start),
      .launch (launch),
      .token  (shift_q),
      .carry  (carry)
  );

  tft_sampling_register #(
      .Groups(Groups),
      .Width (18)
  ) u_sample (
      .clk     (fy),
      .token   (shift_q),
      .data    (data),
      .sample_q(sample_q)
  );

  tft_load_detector u_load (
      .clk  (fy),
      .por_n(por_n),
      .load (ld),
      .take (take)
  );

  tft_load_register #(
      .Width(6 * Channels)
  ) u_latch (
      .clk     (fy),
      .take    (take),
      .sample_q(sample_q),
      .latch_q (latch_q)
  );

  always_ff @(posedge fy or negedge por_n) begin
    if (!por_n) begin
      line_binary_q <= 1'b0;
      binary        <= 1'b0;
      switching_q   <= 1'b0;
      power_save_q  <= 1'b0;
    end else begin
      if (launch) line_binary_q <= mode3;
      if (take) binary <= line_binary_q;
      switching_q  <= take && binary != line_binary_q;
      power_save_q <= ps;
    end
  end

  assign dac_code = latch_q;
  assign out_en   = switching_q || power_save_q ? '0 : used;
  assign gamma_on = !(rsw || (!test1 && test2 && power_save_q));

endmodule
