// Runs the example controller of one family on a test card, and dumps its pins to family.vcd.
// docs/panels.md has the commands.

`timescale 1ns / 1ps

module family_tb #(
    parameter     Family = "hub75",  // or "stn", "epaper" or "74hc595"
    parameter int Width  = 64,
    parameter int Height = 32,
    parameter int Frames = 4,
    parameter int Fault  = 0         // as the controller's header lists them
);

  logic clk = 1'b0, rst_n = 1'b0;

  initial forever #10 clk = !clk;

  initial begin
    $dumpfile("family.vcd");
    $dumpvars(0, family_tb);
    #45 rst_n = 1'b1;
  end

  // The test card, from 0 to `most`: bars, with rings that fade outwards in the middle.
  function automatic int shade(input int x, input int y, input int most);
    int across, down, ring;
    across = 2 * x + 1 - Width;
    down   = 2 * y + 1 - Height;
    ring   = (across * across + down * down) * (most + 1) * 3 / (2 * Height * Height);
    shade  = ring <= most ? most - ring : x * (most + 1) / Width;
  endfunction

  /* verilator lint_off WIDTH */
  localparam bit IsHub75 = Family == "hub75", IsStn = Family == "stn", IsEpaper = Family == "epaper";
  /* verilator lint_on WIDTH */

  // Only the dump reads the pins.
  /* verilator lint_off UNUSEDSIGNAL */
  if (IsHub75) begin : gen_hub75
    logic [15:0] x, y;
    logic hub75_clk, hub75_lat, hub75_oe;
    logic [4:0] hub75_addr;
    logic [5:0] hub75_data;
    logic [11:0] upper, lower;

    function automatic logic [11:0] colour(input int column, input int row);
      colour = {4'(row * 16 / Height), 4'(column * 16 / Width), 4'(shade(column, row, 15))};
    endfunction

    assign upper = colour(32'(x), 32'(y));
    assign lower = colour(32'(x), 32'(y) + Height / 2);

    hub75_controller #(.Width(Width), .Height(Height), .Fault(Fault)) controller (.*);

    initial begin
      repeat (Frames) begin
        wait (y != 0);
        wait (y == 0);
      end
      #30 $finish;
    end
  end else if (IsStn) begin : gen_stn
    logic [15:0] x, y;
    logic cl2, cl1, flm, m, disp;
    logic [3:0] d;
    logic [11:0] shades;

    for (genvar nth = 0; nth < 4; nth = nth + 1) begin : gen_shade
      assign shades[3*(3-nth)+:3] = 3'(shade(32'(x) + nth, 32'(y), 4));
    end

    stn_controller #(.Width(Width), .Height(Height), .Fault(Fault)) controller (.*);

    initial begin
      repeat (Frames) begin
        wait (y != 0);
        wait (y == 0);
      end
      #10 $finish;
    end
  end else if (IsEpaper) begin : gen_epaper
    logic [15:0] x, y, shades;
    logic cl, sph, le, oe, ckv, spv;
    logic [7:0] d;

    for (genvar nth = 0; nth < 4; nth = nth + 1) begin : gen_shade
      assign shades[4*(3-nth)+:4] = 4'(shade(32'(x) + nth, 32'(y), Frames));
    end

    epaper_controller #(.Width(Width), .Height(Height), .Frames(Frames), .Fault(Fault)) controller (.*);

    initial begin
      wait (controller.frame == Frames);
      #100 $finish;
    end
  end else begin : gen_74hc595
    logic srclk, rclk, oe, ser;
    logic [7:0] words;
    logic [Width-1:0] value;

    // Every second output is on in every word, and the others in every second word.
    assign value = {Width / 2{words[0], 1'b1}};

    hc595_controller #(.Bits(Width), .Fault(Fault)) controller (.*);

    initial begin
      wait (words == 8'(4 * Frames + 1));
      #10 $finish;
    end
  end
  /* verilator lint_on UNUSEDSIGNAL */

endmodule
