// FD96: a 96-output, 10-bit TFT source driver on a falling clock. One counter
// addresses the line memory, times the carry, and then parks until the next load.
module fd96 #(
  localparam int Bits    = 10,
  localparam int Ports   = 4,
  localparam int Outputs = 96,
  localparam int Groups  = Outputs / Ports,
  localparam int WordW   = Bits * Ports,
  localparam int LineW   = Bits * Outputs
) (
  input  logic               por_n,
  input  logic               sclk,
  input  logic               sp_n,
  output logic               co_n,
  input  logic [WordW-1:0]   d,
  input  logic               stb,
  input  logic               oe_n,
  output logic [LineW-1:0]   dac_code,
  output logic [Outputs-1:0] out_en,
  output logic [Groups-1:0]  shift_q,
  output logic [LineW-1:0]   sample_q,
  output logic [LineW-1:0]   latch_q
);

  localparam int CarryClocks = 2;
  localparam int CountW      = $clog2(Groups + CarryClocks + 1);

  localparam logic [CountW-1:0] Full   = CountW'(Groups);
  localparam logic [CountW-1:0] Parked = CountW'(Groups + CarryClocks);

  // The fall of stb must clear the counter even with sclk stopped, so it leaves a request
  // that masks the count until the next clock edge. The request is set against the
  // acknowledge, not toggled, so that two loads with no clock between do not cancel.
  logic clear_req_q, clear_ack_q;

  always_ff @(negedge stb or negedge por_n) begin
    if (!por_n) begin
      clear_req_q <= 1'b0;
    end else begin
      clear_req_q <= ~clear_ack_q;
    end
  end

  // Edges since the start, counting the one that saw it. Zero is standby.
  logic [CountW-1:0] count, count_d, count_q;
  logic              running, write_en;

  assign count   = (clear_req_q != clear_ack_q) ? '0 : count_q;
  assign running = (count != '0) || !sp_n;
  assign count_d = (running && count != Parked) ? count + 1'b1 : count;

  always_ff @(negedge sclk or negedge por_n) begin
    if (!por_n) begin
      count_q     <= '0;
      clear_ack_q <= 1'b0;
    end else begin
      count_q     <= count_d;
      clear_ack_q <= clear_req_q;
    end
  end

  assign co_n = !(count >= Full && count != Parked);

  // The start edge itself writes, so a counter held at zero does not stop a write in reset.
  assign write_en = por_n && running && count < Full;

  // In standby the first write still depends on sp_n, so no group is marked.
  assign shift_q = (count != '0 && count < Full) ? Groups'(1) << count : '0;

  // The top port of the bus belongs to a group's lowest channel.
  logic [WordW-1:0] word;

  for (genvar p = 0; p < Ports; p++) begin : gen_port
    assign word[p*Bits+:Bits] = d[(Ports-1-p)*Bits+:Bits];
  end

  always_ff @(negedge sclk) begin
    if (write_en) begin
      sample_q[count*WordW+:WordW] <= word;
    end
  end

  always_ff @(negedge stb) begin
    latch_q <= sample_q;
  end

  assign dac_code = latch_q;
  assign out_en   = {Outputs{!oe_n}};

endmodule
