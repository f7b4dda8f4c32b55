// Sends one line to rows of two modules from `lcdcosim chips --dpi`, and prints what they show.
// `odd` is odd.toml, and `twin` is that chip with two start pins, in its reverse direction.

module described_tb;
  import lcdcosim_pkg::*;

  localparam logic [79:0] Line = {
    10'h3fc, 10'h001, 10'h2aa, 10'h0ff, 10'h155, 10'h003, 10'h200, 10'h3ff
  };

  logic sck = 1'b1, le = 1'b0, go_n = 1'b1;
  logic [19:0] d = '0;
  wire between_n, end_n;
  wire [2:0] chain;

  lcdcosim_odd #(.Position(0)) left (.d, .sck, .le, .go_n, .next_n(between_n));
  lcdcosim_odd #(.Position(1)) right (.d, .sck, .le, .go_n(between_n), .next_n(end_n));

  assign chain[2] = go_n;
  for (genvar n = 0; n < 2; n++) begin : g_twins
    lcdcosim_twin #(.Position(n), .Row("twins")) chip (
        .d, .sck, .le, .lr(1'b1), .a(chain[n]), .b(chain[n+1]));
  end

  initial begin
    for (int group = 0; group < 4; group++) begin
      go_n = group != 0;
      d = Line[20*group+:20];
      #50 sck = 1'b0;
      #50 sck = 1'b1;
      if (group == 2 && $test$plusargs("early")) le = 1'b1;
    end
    $display("carries %b %b", end_n, chain[0]);
    #50 le = 1'b1;
    #50 $write("codes");
    for (int n = 0; n < 8; n++) $write(" %h", 10'(lcdcosim_code(n % 4, n / 4)));
    $write("\ntwins");
    for (int n = 0; n < 8; n++) $write(" %h", 10'(lcdcosim_output("latch_q", n % 4, n / 4, "twins")));
    $display;
    $display("errors %0d", lcdcosim_finish());
    lcdcosim_save_png("row.png");
    $finish;
  end
endmodule
