// A column driver in which a start pulse walks along the groups of channels as a token.
// Each parameter stands for a key of a chip's description, which its comment names.
// An "edge" is an active edge of the clock. No two of `clk_i`, `load_i` and `por_n` may make the
// edges that they act on at the same instant.

module lcdcosim_token_driver #(
    parameter int                  Channels         = 12,    // outputs
    parameter int                  Bits             = 6,     // bits
    parameter int                  Ports            = 3,     // ports
    parameter bit                  FirstPortHigh    = 1'b0,  // first_port = "high"
    parameter bit                  FallingClock     = 1'b0,  // clock.edge = "falling"
    parameter bit                  HasStartPin      = 1'b1,  // start.pins is not empty
    parameter bit                  ActiveLow        = 1'b0,  // start.active = "low"
    parameter int                  Delay            = 1,     // start.delay
    parameter bit                  RearmsAtLoad     = 1'b0,  // start.rearm = "load"
    parameter bit                  WaitsForLoad     = 1'b0,  // start.first = "load"
    parameter bit                  Restarts         = 1'b0,  // start.busy = "restarts"
    parameter int                  CarryClocks      = 1,     // carry.length, or 0 for "until-load"
    parameter bit                  RetimesCarry     = 1'b0,  // carry.edge = "opposite"
    parameter bit                  ReversesChannels = 1'b0,  // direction.reverses = "channels"
    parameter int                  Modes            = 1,     // the width of `mode_i`
    parameter logic [16*Modes-1:0] Skips            = '0,    // each mode's skip, or 0 for no modes
    parameter bit                  CopyClocked      = 1'b0,  // load.copy = "clocked", "clocked-high"
    parameter bit                  CopyWhileHigh    = 1'b0,  // load.copy = "high", "clocked-high"
    parameter bit                  CopyAtFall       = 1'b0,  // load.copy = "fall"
    parameter bit                  ShowAtFall       = 1'b0,  // load.show = "fall"
    parameter bit                  LoadClears       = 1'b0,  // load.clears = "edge", "level"
    parameter bit                  ClearsByLevel    = 1'b0,  // load.clears = "level"
    parameter bit                  PolarityAtShow   = 1'b0,  // polarity.sampled = "show"
    parameter bit                  PolarityLive     = 1'b0,  // polarity.sampled = "live"
    parameter bit                  HasBinary        = 1'b0,  // there is a binary.pin
    parameter int                  BinaryBit        = 0,     // binary.bit
    parameter bit                  BinaryGap        = 1'b0,  // binary.gap = "clock"
    parameter bit                  SavingClocked    = 1'b0   // gamma.saving_sampled = "clocked"
) (
    input  logic                      por_n,          // power-on reset of the control state
    input  logic                      clk_i,          // shift clock
    input  logic                      load_i,         // load
    input  logic                      forward_i,      // 1: channel 1 is written first
    input  logic [         Modes-1:0] mode_i,         // at most one bit: the mode that skips groups
    input  logic                      start_i,        // start, from the controller or the chip before
    output logic                      carry_o,        // start, to the chip after
    input  logic [    Ports*Bits-1:0] data_i,         // data bus
    input  logic [    Ports*Bits-1:0] invert_i,       // 1: invert this bit of the bus
    input  logic                      odd_upper_i,    // 1: channels 1, 3, ... use the upper ladder
    input  logic                      off_i,          // 1: outputs off, at once
    input  logic                      off_clocked_i,  // 1: outputs off, from the next edge
    input  logic                      binary_i,       // 1: the line that starts is binary
    input  logic                      gamma_off_i,    // 1: ladder off
    input  logic                      saving_i,       // 1: ladder off, if `may_save_i` is 1
    input  logic                      may_save_i,     // the levels of gamma.saving_when are met
    output logic [Channels/Ports-1:0] shift_o,        // the group that the next edge is sure to write
    output logic [ Channels*Bits-1:0] sample_o,       // sampling register
    output logic [ Channels*Bits-1:0] latch_o,        // load register
    output logic [ Channels*Bits-1:0] dac_code_o,     // the code on each output
    output logic [      Channels-1:0] dac_low_o,      // 1: lower ladder
    output logic [      Channels-1:0] out_en_o,       // 0: high impedance
    output logic                      binary_o,       // the outputs are in binary format
    output logic                      gamma_on_o      // the ladder carries current
);

  localparam int Groups = Channels / Ports;
  localparam logic [Channels-1:0] AllChannels = {Channels{1'b1}};

  logic clk;  // rises at each edge
  logic load_clk, loads;  // a load is a rise of `load_clk` with `loads` high
  logic loaded;  // a load came at the last edge, or has come since
  logic starts, carry;
  logic [Groups-1:0] writes;

  assign clk = FallingClock ? !clk_i : clk_i;

  if (CopyClocked) begin : gen_clocked_load
    logic load_q, loaded_q;

    always_ff @(posedge clk or negedge por_n) begin
      if (!por_n) {load_q, loaded_q} <= '0;
      else {load_q, loaded_q} <= {load_i, loads};
    end

    assign load_clk = clk;
    assign loads    = load_i && !load_q;
    assign loaded   = loaded_q;
  end else begin : gen_unclocked_load
    // The load is a clock of its own, so a handshake takes it to the shift clock. The request is
    // the opposite of the acknowledge and not a toggle, so that two loads in a row do not cancel.
    logic request_q, acknowledge_q;

    always_ff @(posedge load_clk or negedge por_n) begin
      if (!por_n) request_q <= 1'b0;
      else request_q <= !acknowledge_q;
    end

    always_ff @(posedge clk or negedge por_n) begin
      if (!por_n) acknowledge_q <= 1'b0;
      else acknowledge_q <= request_q;
    end

    assign load_clk = CopyAtFall ? !load_i : load_i;
    assign loads    = 1'b1;
    assign loaded   = request_q != acknowledge_q;
  end

  lcdcosim_token_shift #(
      .Groups      (Groups),
      .HasStartPin (HasStartPin),
      .Delay       (Delay),
      .RearmsAtLoad(RearmsAtLoad),
      .WaitsForLoad(WaitsForLoad),
      .Restarts    (Restarts),
      .CarryClocks (CarryClocks),
      .RetimesCarry(RetimesCarry),
      .Modes       (Modes),
      .Skips       (Skips)
  ) u_shift (
      .clk_i    (clk),
      .por_n    (por_n),
      .forward_i(forward_i),
      .mode_i   (mode_i),
      .start_i  ((!HasStartPin || start_i != ActiveLow) && !(ClearsByLevel && load_i)),
      .loaded_i (loaded),
      .clear_i  (LoadClears && loaded || ClearsByLevel && !CopyClocked && load_i),
      .starts_o (starts),
      .writes_o (writes),
      .shift_o  (shift_o),
      .carry_o  (carry)
  );

  assign carry_o = carry != ActiveLow;

  logic line_binary_d, line_binary_q;  // the format of the last line that started
  logic binary_q, binary_seen_q;  // the format of the outputs, and that as the last edge saw it
  logic begins_line, off_q, saving_q;

  // A clear at the same edge wins over a start, unless that edge already writes the first group.
  assign begins_line   = starts && !(Delay != 0 && CopyClocked && LoadClears && loads);
  assign line_binary_d = begins_line ? binary_i : line_binary_q;

  always_ff @(posedge clk or negedge por_n) begin
    if (!por_n) begin
      line_binary_q <= 1'b0;
      binary_seen_q <= 1'b0;
      off_q         <= 1'b0;
      saving_q      <= 1'b0;
    end else begin
      line_binary_q <= line_binary_d;
      binary_seen_q <= binary_q;
      off_q         <= off_clocked_i;
      saving_q      <= saving_i;
    end
  end

  always_ff @(posedge load_clk or negedge por_n) begin
    if (!por_n) binary_q <= 1'b0;
    else if (loads) binary_q <= line_binary_q;
  end

  // With no delay, the edge that takes the format also writes the line's first group.
  lcdcosim_token_sampler #(
      .Groups   (Groups),
      .Bits     (Bits),
      .Ports    (Ports),
      .BinaryBit(BinaryBit)
  ) u_sampler (
      .clk_i   (clk),
      .writes_i(writes),
      .data_i  (data_i ^ invert_i),
      .binary_i(HasBinary && (Delay == 0 ? line_binary_d : line_binary_q)),
      .turned_i(FirstPortHigh != (ReversesChannels && !forward_i)),
      .sample_o(sample_o)
  );

  lcdcosim_output_latch #(
      .Channels      (Channels),
      .Bits          (Bits),
      .CopyClocked   (CopyClocked),
      .CopyWhileHigh (CopyWhileHigh),
      .CopyAtFall    (CopyAtFall),
      .ShowAtFall    (ShowAtFall),
      .PolarityAtShow(PolarityAtShow),
      .PolarityLive  (PolarityLive)
  ) u_latch (
      .load_i     (load_i),
      .load_clk_i (load_clk),
      .loads_i    (loads),
      .odd_upper_i(odd_upper_i),
      .sample_i   (sample_o),
      .latch_o    (latch_o),
      .dac_code_o (dac_code_o),
      .dac_low_o  (dac_low_o)
  );

  // Every channel but the `skipped` in the middle.
  function automatic logic [Channels-1:0] all_but(input int skipped);
    all_but = ~(AllChannels >> (Channels - skipped) << (Channels - skipped) / 2);
  endfunction

  logic [Channels-1:0] used;

  if (Skips != '0) begin : gen_modes
    always_comb begin
      used = AllChannels;
      for (int m = 0; m < Modes; m++) begin
        if (mode_i[m]) used = all_but(Ports * 32'(Skips[16*m+:16]));
      end
    end
  end else begin : gen_no_modes
    assign used = AllChannels;
  end

  assign out_en_o   = off_i || off_q || BinaryGap && binary_q != binary_seen_q ? '0 : used;
  assign binary_o   = binary_q;
  assign gamma_on_o = !(gamma_off_i || may_save_i && (SavingClocked ? saving_q : saving_i));

  // Assertions on the parameters, in the one form that all the supported tools take.
  initial begin
    if (Ports < 1 || Channels < Ports || Channels % Ports != 0)
      $fatal(1, "Channels must be a multiple of Ports");
    if (ClearsByLevel && !LoadClears) $fatal(1, "ClearsByLevel needs LoadClears");
    if (BinaryGap && !HasBinary) $fatal(1, "BinaryGap needs HasBinary");
    if (HasBinary && ShowAtFall) $fatal(1, "HasBinary excludes ShowAtFall");
  end

endmodule
