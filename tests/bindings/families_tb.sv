// The example controllers on modules from `lcdcosim chips --dpi`: a HUB75 panel of two chips in a
// row, and an STN whose glass gives its width.

module families_tb;
  import lcdcosim_pkg::*;

  logic clk = 1'b0, rst_n = 1'b0;
  logic [15:0] x, y, stn_x, stn_y;
  logic hub75_clk, hub75_lat, hub75_oe, cl2, cl1, flm, m, disp;
  logic [4:0] hub75_addr;
  logic [3:0] d;
  wire [5:0] data[3];

  initial forever #10 clk = !clk;

  hub75_controller #(.Width(8), .Height(4), .Planes(1)) leds (
      .upper(x[2:0]), .lower(3'(y + 1)), .hub75_data(data[2]), .*);
  for (genvar n = 0; n < 2; n++) begin : g_panels
    lcdcosim_hub75 #(.Position(n), .Row("leds")) panel (
        .d(data[n+1]), .d_o(data[n]), .clk(hub75_clk), .lat(hub75_lat), .oe(hub75_oe),
        .a(hub75_addr[0]), .b(1'b0), .c(1'b0), .d_row(1'b0), .e(1'b0));
  end

  stn_controller #(.Width(96), .Height(4)) lcd (
      .x(stn_x), .y(stn_y), .shades(stn_y == stn_x / 4 ? 12'o4444 : 12'o0), .*);
  lcdcosim_stn #(.Row("lcd")) segments (.*);
  lcdcosim_glass #(.Row("lcd"), .Width(96)) glass (.stv(0), .cpv(0), .oe(0), .sync(0), .vcom(0));

  initial begin
    #45 rst_n = 1'b1;
    #15000 $display("errors %0d", lcdcosim_finish());
    lcdcosim_save_png("leds.png", "leds");
    lcdcosim_save_png("lcd.png", "lcd");
    $finish;
  end
endmodule
