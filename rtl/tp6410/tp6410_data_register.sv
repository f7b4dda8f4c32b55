// The TP6410's four-line data register: the line being shifted in, and the three before it.

module tp6410_data_register (
    input  logic         xscl,
    input  logic         lp,
    input  logic         forward,   // 1: the first bit goes to X1
    input  logic         wide,      // 1: 8-bit bus
    input  logic [ 39:0] select,    // the nibbles that the next XSCL edge writes
    input  logic         line_lp,   // the next LP edge ends a line
    input  logic [  7:0] d,
    output logic [159:0] sample_q,
    output logic [639:0] lines      // oldest line at the low end
);

  logic [7:0] bus, data;
  logic [479:0] earlier_q;

  // Even nibbles listen to the low half of `data` and odd ones to the high half, so the 4-bit bus
  // drives both. The most significant bit is the first, which going forward is the lowest output.
  assign bus  = wide ? d : {2{d[3:0]}};
  assign data = forward ? {bus[0], bus[1], bus[2], bus[3], bus[4], bus[5], bus[6], bus[7]} : bus;

  always_ff @(negedge xscl) begin
    for (int n = 0; n < 40; n++) begin
      if (select[n]) sample_q[4*n+:4] <= data[4*(n%2)+:4];
    end
  end

  always_ff @(negedge lp) begin
    if (line_lp) earlier_q <= lines[639:160];
  end

  assign lines = {sample_q, earlier_q};

endmodule
