// A T6L79 for an FPGA: a system clock, a synchronous reset, an interface, and columns from the right.
interface lcd_bus;
  logic cph, load, pol, dinv;
  logic [35:0] d;
  modport sink(input cph, load, pol, dinv, d);
endinterface

module line_store
  import lcd_pkg::*;
(
    input logic clk, rst, forward, take, latch, start, stuck,
    input logic [35:0] word,
    output logic last,
    output logic [2303:0] held
);
  logic [35:0] words[64];
  logic [63:0] token;

  always_ff @(posedge clk) begin
    for (int g = 0; g < 64; g++) begin
      if (take && token[g]) words[g] <= stuck && g == 50 ? word | 36'h100 : word;
      if (latch) held[36*g+:36] <= words[g];
    end
    if (rst) token <= '0;
    else if (take && token == '0) token <= forward ? 64'(start) : {start, 63'b0};
    else if (take) token <= forward ? token << 1 : token >> 1;
  end
  assign last = forward ? token[63] : token[0];
endmodule

module column_top
  import lcd_pkg::*;
(
    input  logic clk_100m, rst, ud, testp_n, dio_i, doi_i,
    lcd_bus.sink bus,
    output pad_t dio_pad, doi_pad,
    output width_pkg::code_t [0:383] column,
    output logic [0:383] negative,
    output logic drive
);
  `include "fault.vh"
  `FAULT(stuck_bit) `FAULT(slow_outputs) `FAULT(both_pads_driven)

  sample_t meta, now, past;
  logic load_seen, held_pol, last;
  logic [2303:0] held;
  logic [3:0] falls;
  wire take = now.cph && !past.cph;

  line_store u_store (
      .clk(clk_100m), .rst, .forward(ud), .take, .latch(take && past.load && !load_seen),
      .start(past.start), .stuck(stuck_bit), .word(past.data ^ {36{past.dinv}}), .last, .held
  );

  always_ff @(posedge clk_100m) begin
    meta <= {bus.cph, bus.load, bus.pol, bus.dinv, ud ? dio_i : doi_i, bus.d};
    {past, now} <= {now, meta};
    falls <= {falls[2:0], past.load && !now.load};
    if (rst) load_seen <= 1'b0;
    else if (take) load_seen <= past.load;
    if (now.load && !past.load) held_pol <= past.pol;
    if (falls[slow_outputs ? 3 : 0])
      for (int c = 0; c < 384; c++) begin
        column[c] <= held[6*c+:6];
        negative[c] <= c[0] != held_pol;
      end
  end

  assign dio_pad = '{o: last, t: ud && !(both_pads_driven && last)};
  assign doi_pad = '{o: last, t: !ud};
  assign drive = 1'b1;
endmodule
