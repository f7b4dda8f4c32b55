// A JBT6L77 with a struct for its bus, a memory for its line, and an array for each colour.
typedef struct packed {
  logic cph, load;
  logic [5:0] red, green, blue;
} bus_t;

module jbt6l77 #(
    parameter int Last = 80
) (
    input bus_t bus,
    input logic POR_N, UD, TESTB, spare[2],
    inout wire [1:0] chain,
    inout wire shield,
    output logic [5:0] SA[1:80], SB[80:1], SC[80],
    output logic OUT_EN,
    output real temperature
);
  int n;
  logic seen;
  wire [6:0] group = UD ? n - 1 : 80 - n;

  if (1) begin : g_line
    logic [17:0] words[80];
    always_ff @(posedge bus.cph) if (n != 0) words[group] <= {bus.blue, bus.green, bus.red};
  end

  always_ff @(posedge bus.cph or negedge POR_N)
    if (!POR_N) {n, seen} <= '0;
    else {n, seen} <= {n == 0 ? 32'(chain[!UD]) : n == Last ? 0 : n + 1, bus.load};

  for (genvar g = 0; g < 80; g++)
    always_ff @(posedge bus.cph) if (bus.load && !seen) {SC[g], SB[g+1], SA[g+1]} <= g_line.words[g];

  assign chain[0] = UD ? 1'bz : n == Last;
  assign chain[1] = UD ? n == Last : 1'bz;
  assign OUT_EN = bus.load;
  assign temperature = 25.0;
endmodule
