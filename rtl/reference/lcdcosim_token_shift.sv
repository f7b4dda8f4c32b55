// The shift register of `lcdcosim_token_driver`, whose parameters it shares. A start puts one token
// in at one end, after a delay. The token selects one group a clock, and raises the carry.

module lcdcosim_token_shift #(
    parameter int                  Groups       = 4,
    parameter bit                  HasStartPin  = 1'b1,
    parameter int                  Delay        = 1,
    parameter bit                  RearmsAtLoad = 1'b0,
    parameter bit                  WaitsForLoad = 1'b0,
    parameter bit                  Restarts     = 1'b0,
    parameter int                  CarryClocks  = 1,
    parameter bit                  RetimesCarry = 1'b0,
    parameter int                  Modes        = 1,
    parameter logic [16*Modes-1:0] Skips        = '0
) (
    input  logic              clk_i,      // rises at each edge
    input  logic              por_n,      // power-on reset
    input  logic              forward_i,  // 1: shift away from channel 1
    input  logic [ Modes-1:0] mode_i,     // at most one bit: the mode that skips groups
    input  logic              start_i,    // the start is active
    input  logic              loaded_i,   // a load came at the last edge, or has come since
    input  logic              clear_i,    // hides the transfer and its carry, and the next edge drops them
    output logic              starts_o,   // the next edge is edge 0
    output logic [Groups-1:0] writes_o,   // the group that the next edge writes
    output logic [Groups-1:0] shift_o,    // the same, as far as it does not depend on a start pin
    output logic              carry_o     // the carry is active
);

  localparam logic [Groups-1:0] FirstGroup = 1;
  localparam logic [Groups-1:0] LastGroup = FirstGroup << (Groups - 1);

  // A name without `_d` or `_q` is the register as any load or clear since the last edge has left it.
  logic [Groups-1:0] token_d, token_q, token;
  logic [2:1] delay_d, delay_q, delay;  // bit n: the next edge is edge n, and comes before the data
  logic waiting_d, waiting_q, waiting;  // no start is heard until a load
  logic raised_d, raised_q, raised;  // the carry's first clock
  logic held_d, held_q, held;  // its later ones
  logic busy, carry, carry_ends;

  assign carry_ends = clear_i || CarryClocks == 0 && loaded_i;
  assign token      = clear_i ? '0 : token_q;
  assign delay      = clear_i ? '0 : delay_q;
  assign waiting    = waiting_q && !loaded_i;
  assign raised     = raised_q && !carry_ends;
  assign held       = held_q && !carry_ends;
  assign busy       = token != '0 || delay != '0;
  assign carry      = raised || held;

  logic [2:0] at_edge;  // bit n: the next edge is edge n, if that is 0 or comes before the data
  logic [Groups-1:0] entry, moving, moved;

  assign starts_o = start_i && (busy ? Restarts : !waiting);
  assign at_edge  = {Restarts && starts_o ? 2'b00 : delay, starts_o};
  assign entry    = forward_i ? FirstGroup : LastGroup;
  assign writes_o = Delay == 0 && starts_o ? entry : token;
  assign shift_o  = HasStartPin ? token : writes_o;
  assign moving   = Restarts && starts_o ? '0 : writes_o;

  if (Skips != '0) begin : gen_modes
    // The first and the last group that mode m skips.
    function automatic int low(input int m);
      low = (Groups - 32'(Skips[16*m+:16])) / 2;
    endfunction

    function automatic int high(input int m);
      high = Groups - 1 - low(m);
    endfunction

    // A token about to enter those groups comes out on their other side.
    always_comb begin
      moved = forward_i ? moving << 1 : moving >> 1;
      for (int m = 0; m < Modes; m++) begin
        if (mode_i[m] && forward_i) {moved[high(m)+1], moved[low(m)]} = {moving[low(m)-1], 1'b0};
        if (mode_i[m] && !forward_i) {moved[low(m)-1], moved[high(m)]} = {moving[high(m)+1], 1'b0};
      end
    end
  end else begin : gen_no_modes
    assign moved = forward_i ? moving << 1 : moving >> 1;
  end

  // With G groups in use, edge G - 1 raises the carry. The top bit is for when no group is skipped.
  localparam logic [16*Modes+15:0] AllSkips = {16'd0, Skips};
  logic [Modes:0] raises;

  for (genvar m = 0; m <= Modes; m = m + 1) begin : gen_raises
    localparam int Skip = {16'd0, AllSkips[16*m+:16]};
    localparam int Used = Groups - Skip;
    // How many groups have been written before that edge, and how far the token has come by then.
    localparam int Written = Used - 1 - Delay;
    localparam int Distance = Written < Used / 2 ? Written : Written + Skip;

    if (Written < 0) begin : gen_before_data
      assign raises[m] = at_edge[Used-1];
    end else begin : gen_in_data
      assign raises[m] = forward_i ? moving[Distance] : moving[Groups-1-Distance];
    end
  end

  logic enters, finishes;

  assign enters    = Delay == 1 && at_edge[0] || Delay == 2 && at_edge[1] || Delay == 3 && at_edge[2];
  assign finishes  = forward_i ? moving[Groups-1] : moving[0];
  assign token_d   = enters ? entry : moved;
  assign delay_d   = {Delay > 2 && at_edge[1], Delay > 1 && at_edge[0]};
  assign waiting_d = RearmsAtLoad && finishes || waiting;
  assign raised_d  = (raises & {mode_i == '0, mode_i}) != '0;
  assign held_d    = CarryClocks == 0 && carry || CarryClocks == 2 && raised;

  always_ff @(posedge clk_i or negedge por_n) begin
    if (!por_n) begin
      token_q   <= '0;
      delay_q   <= '0;
      waiting_q <= WaitsForLoad;
      raised_q  <= 1'b0;
      held_q    <= 1'b0;
    end else begin
      token_q   <= token_d;
      delay_q   <= delay_d;
      waiting_q <= waiting_d;
      raised_q  <= raised_d;
      held_q    <= held_d;
    end
  end

  if (RetimesCarry) begin : gen_retimed_carry
    // An edge may take a clear away before `retimed_q` has felt it. From that edge to the opposite
    // one, the request differs from the acknowledge, and so goes on hiding the carry.
    logic retimed_q, request_q, acknowledge_q;

    always_ff @(posedge clk_i or negedge por_n) begin
      if (!por_n) request_q <= 1'b0;
      else request_q <= acknowledge_q != clear_i;
    end

    always_ff @(negedge clk_i or negedge por_n) begin
      if (!por_n) {retimed_q, acknowledge_q} <= '0;
      else {retimed_q, acknowledge_q} <= {carry, request_q};
    end

    assign carry_o = retimed_q && !clear_i && request_q == acknowledge_q;
  end else begin : gen_direct_carry
    assign carry_o = carry;
  end

  // Assertions on the parameters.
  initial begin
    if (Delay < 0 || Delay > 3) $fatal(1, "Delay must be 0 to 3");
    if (CarryClocks < 0 || CarryClocks > 2) $fatal(1, "CarryClocks must be 0 to 2");
    if (Restarts && (Delay == 0 || !HasStartPin)) $fatal(1, "Restarts needs a start pin and a Delay");
    if (Modes < 1) $fatal(1, "Modes must be 1 or more");
  end

  for (genvar m = 0; m < Modes; m = m + 1) begin : gen_skip_assertions
    localparam int Used = Groups - {16'd0, Skips[16*m+:16]};

    initial begin
      if (Skips != '0 && (Used == Groups || Used < 2 || Used % 2 != 0))
        $fatal(1, "each of Skips must be above 0, and leave an even number of groups");
    end
  end

endmodule
