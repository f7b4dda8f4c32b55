// A column driver whose data moves along a shift register, one group of channels at each edge.
// Each parameter stands for a key of a chip's description, which its comment names.
// An "edge" is an active edge of the clock. No two of `clk_i`, `load_i` and `por_n` may make the
// edges that they act on at the same instant.
module lcdcosim_shift_driver #(
    parameter int Channels         = 12,    // outputs
    parameter int Bits             = 1,     // bits
    parameter int Ports            = 3,     // ports
    parameter bit FirstPortHigh    = 1'b0,  // first_port = "high"
    parameter bit FallingClock     = 1'b0,  // clock.edge = "falling"
    parameter bit ReversesChannels = 1'b0,  // direction.reverses = "channels"
    parameter bit CopyClocked      = 1'b0,  // load.copy = "clocked", "clocked-high"
    parameter bit CopyWhileHigh    = 1'b0,  // load.copy = "high", "clocked-high"
    parameter bit CopyAtFall       = 1'b0,  // load.copy = "fall"
    parameter bit ShowAtFall       = 1'b0,  // load.show = "fall"
    parameter bit PolarityAtShow   = 1'b0,  // polarity.sampled = "show"
    parameter bit PolarityLive     = 1'b0   // polarity.sampled = "live"
) (
    input  logic                     por_n,          // power-on reset of the control state
    input  logic                     clk_i,          // shift clock
    input  logic                     load_i,         // load
    input  logic                     forward_i,      // 1: the data moves towards channel 1
    input  logic [   Ports*Bits-1:0] data_i,         // data bus
    input  logic [   Ports*Bits-1:0] invert_i,       // 1: invert this bit of the bus
    input  logic                     odd_upper_i,    // 1: channels 1, 3, ... use the upper ladder
    input  logic                     off_i,          // 1: outputs off, at once
    input  logic                     off_clocked_i,  // 1: outputs off, from the next edge
    output logic [   Ports*Bits-1:0] data_o,         // the group that leaves next, as a bus
    output logic [Channels*Bits-1:0] sample_o,       // shift register
    output logic [Channels*Bits-1:0] latch_o,        // load register
    output logic [Channels*Bits-1:0] dac_code_o,     // the code on each output
    output logic [     Channels-1:0] dac_low_o,      // 1: lower ladder
    output logic [     Channels-1:0] out_en_o        // 0: high impedance
);

  localparam int Width = Ports * Bits;
  localparam int Length = Channels * Bits;

  logic clk;  // rises at each edge
  logic load_clk, loads;  // a load is a rise of `load_clk` with `loads` high
  logic off_q;

  assign clk = FallingClock ? !clk_i : clk_i;

  if (CopyClocked) begin : gen_clocked_load
    logic load_q;

    always_ff @(posedge clk or negedge por_n) begin
      if (!por_n) load_q <= 1'b0;
      else load_q <= load_i;
    end

    assign load_clk = clk;
    assign loads    = load_i && !load_q;
  end else begin : gen_unclocked_load
    assign load_clk = CopyAtFall ? !load_i : load_i;
    assign loads    = 1'b1;
  end

  logic turned;  // 1: port 0 goes to a group's highest channel
  logic [Width-1:0] word, entering, leaving;

  assign turned  = FirstPortHigh != (ReversesChannels && !forward_i);
  assign word    = data_i ^ invert_i;
  assign leaving = forward_i ? sample_o[0+:Width] : sample_o[Length-Width+:Width];

  for (genvar p = 0; p < Ports; p = p + 1) begin : gen_port
    localparam int Opposite = (Ports - 1 - p) * Bits;

    assign entering[p*Bits+:Bits] = turned ? word[Opposite+:Bits] : word[p*Bits+:Bits];
    assign data_o[p*Bits+:Bits]   = turned ? leaving[Opposite+:Bits] : leaving[p*Bits+:Bits];
  end

  if (Length == Width) begin : gen_one_group
    always_ff @(posedge clk) sample_o <= entering;
  end else begin : gen_groups
    always_ff @(posedge clk) begin
      if (forward_i) sample_o <= {entering, sample_o[Length-1:Width]};
      else sample_o <= {sample_o[Length-Width-1:0], entering};
    end
  end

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

  always_ff @(posedge clk or negedge por_n) begin
    if (!por_n) off_q <= 1'b0;
    else off_q <= off_clocked_i;
  end

  assign out_en_o = {Channels{!(off_i || off_q)}};

  // Assertions on the parameters, in the one form that all the supported tools take.
  initial begin
    if (Ports < 1 || Channels < Ports || Channels % Ports != 0)
      $fatal(1, "Channels must be a multiple of Ports");
  end

endmodule
