// The bidirectional shift register of a TFT driver. A start pulse puts one token in at one end.
// The token selects one group of the sampling register a clock, and is the carry at the far end.
// formal/tft_shift_proof.sv proves its invariants.

module tft_shift_register #(
    parameter int          Groups    = 8,
    parameter bit          HasClear  = 1'b0,  // use `clear`
    parameter bit          LongCarry = 1'b0,  // hold the carry for a second clock
    parameter logic [23:0] GapGroups = '0     // a byte for each bit of `gap`, or 0 for no gaps
) (
    input  logic              clk,
    input  logic              por_n,
    input  logic              forward,  // 1: shift away from channel 1
    input  logic              clear,    // the rising edge drops the token
    input  logic [       2:0] gap,      // at most one bit: skip that many groups in the middle
    input  logic              start,
    output logic              launch,   // the next edge starts a transfer
    output logic [Groups-1:0] token,    // the group that the next edge writes
    output logic              carry
);

  logic [Groups-1:0] up, down, token_d, token_q;
  logic at_end;

  assign launch = start && token == '0;
  assign up     = {token[Groups-2:0], launch};
  assign down   = {launch, token[Groups-1:1]};
  assign at_end = forward ? token[Groups-1] : token[0];

  if (GapGroups != '0) begin : gen_gaps
    // The first and last stage of gap i.
    function automatic int low(input int i);
      low = (Groups - 32'(GapGroups[8*i+:8])) / 2;
    endfunction

    function automatic int high(input int i);
      high = Groups - 1 - low(i);
    endfunction

    // A token about to enter the selected gap comes out on its other side.
    always_comb begin
      if (forward) begin
        token_d = up;
        for (int i = 0; i < 3; i++) begin
          if (gap[i]) {token_d[high(i)+1], token_d[low(i)]} = {up[low(i)], 1'b0};
        end
      end else begin
        token_d = down;
        for (int i = 0; i < 3; i++) begin
          if (gap[i]) {token_d[low(i)-1], token_d[high(i)]} = {down[high(i)], 1'b0};
        end
      end
    end
  end else begin : gen_no_gaps
    logic [2:0] unused_gap;
    assign unused_gap = gap;
    assign token_d = forward ? up : down;
  end

  if (HasClear) begin : gen_clear
    // The clear is an event in another clock domain, so it hides the token until the next clock
    // edge takes it over. The request is the opposite of the acknowledge and not a toggle, so that
    // two clears in a row do not cancel. Power-on is one more clear.
    logic request_q, acknowledge_q;

    always_ff @(posedge clear or negedge por_n) begin
      if (!por_n) request_q <= 1'b1;
      else request_q <= !acknowledge_q;
    end

    always_ff @(posedge clk or negedge por_n) begin
      if (!por_n) acknowledge_q <= 1'b0;
      else acknowledge_q <= request_q;
    end

    always_ff @(posedge clk) token_q <= token_d;

    assign token = request_q == acknowledge_q ? token_q : '0;
  end else begin : gen_no_clear
    logic unused_clear;
    assign unused_clear = clear;

    always_ff @(posedge clk or negedge por_n) begin
      if (!por_n) token_q <= '0;
      else token_q <= token_d;
    end

    assign token = token_q;
  end

  if (LongCarry) begin : gen_long_carry
    logic ended_q;

    always_ff @(posedge clk or negedge por_n) begin
      if (!por_n) ended_q <= 1'b0;
      else ended_q <= at_end;
    end

    assign carry = at_end || ended_q;
  end else begin : gen_short_carry
    assign carry = at_end;
  end

endmodule
