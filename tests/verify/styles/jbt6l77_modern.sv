// A JBT6L77 with a package, an interface, packed arrays of a typedef and an assertion, of which
// Icarus 11 reads none. Its line is written through gated clocks. Each macro plants a fault.
package jbt_pkg;
  localparam int GROUPS = 80;
  typedef logic [17:0] group_t;
  typedef group_t [GROUPS-1:0] line_t;
endpackage

interface jbt_write_if;
  logic [jbt_pkg::GROUPS-1:0] token;
  modport source(output token);
  modport sink(input token);
endinterface

module jbt_line import jbt_pkg::*; (
    input  logic   clock,
    input  group_t d,
    jbt_write_if.sink write,
    output line_t  line
);
  for (genvar group = 0; group < GROUPS; group++) begin : g_group
    logic enable, gated;
    group_t word;
    always_latch if (!clock) enable = write.token[group];
    assign gated = clock & enable;
    always_ff @(posedge gated) word <= d;
    assign line[group] = word;
  end
endmodule

module jbt6l77 import jbt_pkg::*; (
    input  logic         por_n, cph, load, ud, testb,
    input  group_t       d,
    inout  wire          dio, doi,
    output line_t        dac_code,
    output logic [239:0] out_en
);
  jbt_write_if write ();
  line_t line;
  logic [GROUPS-1:0] token;
  logic load_before, start, carry;

  assign start = (ud ? dio : doi) && token == '0;
  assign carry = ud ? token[GROUPS-1] : token[0];
  assign write.token = token;
  jbt_line u_line (.clock(cph), .d, .write, .line);

`ifdef NO_RESET
  always_ff @(posedge cph)
`else
  always_ff @(posedge cph or negedge por_n)
    if (!por_n) token <= '0;
    else
`endif
      token <= ud ? {token[GROUPS-2:0], start} : {start, token[GROUPS-1:1]};

  always_ff @(posedge cph or negedge por_n)
    if (!por_n) load_before <= 1'b0;
    else load_before <= load;

  always_ff @(posedge cph) if (load && !load_before) dac_code <= line;

  assign dio = ud ? 1'bz : carry;
`ifdef FLOATING
  assign doi = ud && !carry ? 1'b0 : 1'bz;
`else
  assign doi = ud ? carry : 1'bz;
`endif
`ifdef CONTENTION
  assign doi = ud ? 1'b0 : 1'bz;
`endif
  assign out_en = {240{load}};

  one_token : assert property (@(posedge cph) disable iff (!por_n) carry |-> $onehot(token));
endmodule
