// A KS0678 written for simulation speed, as a user's might be: a counter and one indexed write,
// in place of the one-hot shift register. It leaves the harness the least room to hide in.

module ks0678_fast (
    input  logic          por_n,
    input  logic          clk2,
    input  logic          clk1,
    input  logic          shl,
    input  logic          dio1_i,
    output logic          dio1_o,
    output logic          dio1_oe,
    input  logic          dio2_i,
    output logic          dio2_o,
    output logic          dio2_oe,
    input  logic [  35:0] d,
    input  logic          datpol1,
    input  logic          datpol2,
    input  logic          pol,
    input  logic          test,
    output logic [  69:0] shift_q,
    output logic [2519:0] sample_q,
    output logic [2519:0] latch_q,
    output logic [2519:0] dac_code,
    output logic [ 419:0] dac_low,
    output logic [ 419:0] out_en
);

  logic [6:0] group_q;
  logic running_q, request_q, acknowledge_q, pol_q, busy, last;

  assign busy = running_q && request_q == acknowledge_q;
  assign last = group_q == (shl ? 7'd69 : 7'd0);

  always_ff @(posedge clk2 or negedge por_n) begin
    if (!por_n) begin
      running_q     <= 1'b0;
      acknowledge_q <= 1'b0;
    end else begin
      running_q     <= busy ? !last : (shl ? dio1_i : dio2_i);
      acknowledge_q <= request_q;
    end
  end

  always_ff @(posedge clk2) begin
    if (busy) sample_q[group_q*36+:36] <= d ^ {{18{datpol2}}, {18{datpol1}}};
    if (busy) group_q <= shl ? group_q + 7'd1 : group_q - 7'd1;
    else group_q <= shl ? 7'd0 : 7'd69;
  end

  always_ff @(posedge clk1 or negedge por_n) begin
    if (!por_n) request_q <= 1'b0;
    else request_q <= !acknowledge_q;
  end

  always_ff @(posedge clk1) begin
    latch_q <= sample_q;
    pol_q   <= pol;
  end

  always_ff @(negedge clk1) begin
    dac_code <= latch_q;
    dac_low  <= {210{pol_q, !pol_q}};
  end

  assign shift_q = 70'(busy) << group_q;
  assign out_en  = test ? '0 : '1;
  assign dio1_o  = busy && last;
  assign dio2_o  = busy && last;
  assign dio1_oe = !shl;
  assign dio2_oe = shl;

endmodule
