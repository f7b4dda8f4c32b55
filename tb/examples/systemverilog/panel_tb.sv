// The example timing controller drives ten KS0678s and a gate driver with a 1400 x 1050 picture.
//
// The models check the rules of the datasheet and of the glass. This bench checks each dot's code and
// polarity in the first of two frames, and saves what the panel shows. `Broken` is the controller's
// `Fault`. Run it with +picture=IN.ppm +png=OUT.png.

module panel_tb #(
    parameter int Broken = 0
);

  import lcdcosim_pkg::*;

  localparam int Chips = 10;
  localparam int Channels = 420;
  localparam int Dots = Chips * Channels;  // three a pixel
  localparam int Lines = 1050;
  localparam real CommonVolts = 4.0;  // between the two ladders

  logic [7:0] picture[Lines*Dots];

  logic clk = 1'b0, rst_n = 1'b0;
  logic start, invert, load, pol, stv, cpv, oe, unused_frame_sync, unused_vcom, done;
  logic [15:0] row, group;
  logic [35:0] pixels, data;

  initial forever #12.5ns clk = ~clk;

  for (genvar port = 0; port < 6; port++) begin : gen_port
    assign pixels[6*port+:6] = picture[Dots*32'(row)+6*32'(group)+port][7:2];
  end

  panel_controller #(
      .Groups    (Dots / 6),
      .Lines     (Lines),
      .InvertData(1),
      .Fault     (Broken)
  ) controller (
      .frame_sync(unused_frame_sync),
      .vcom      (unused_vcom),
      .*
  );

  // What would harm the panel is a warning, unless it is denied.
  lcdcosim_glass #(
      .Gate(1'b1),
      .Deny("settling, dc-balance, gate-offset, oe-inverted")
  ) glass (
      .sync(1'b0),
      .vcom(1'b0),
      .*
  );

  // The last carry goes nowhere.
  /* verilator lint_off UNUSEDSIGNAL */
  wire [Chips:0] chain;
  /* verilator lint_on UNUSEDSIGNAL */
  assign chain[0] = start;

  for (genvar n = 0; n < Chips; n++) begin : gen_chip
    lcdcosim_ks0678 #(
        .Position      (n),
        .CheckSetupHold(1'b1)
    ) chip (
        .d      (data),
        .clk2   (clk),
        .clk1   (load),
        .shl    (1'b1),
        .dio1   (chain[n]),
        .dio2   (chain[n+1]),
        .pol    (pol),
        .datpol1(invert),
        .datpol2(invert),
        .test   (1'b0)
    );
  end

  function automatic void read_picture(string path);
    int file, width, height, white;
    file = $fopen(path, "rb");
    if (file == 0) $fatal(1, "cannot read the picture \"%s\"; give +picture=FILE.ppm", path);
    if ($fscanf(file, "P6 %d %d %d", width, height, white) != 3 || $fgetc(file) < 0 ||
        3 * width != Dots || height != Lines || white != 255)
      $fatal(1, "%s must be an 8-bit binary PPM of 1400 x 1050, with no comment", path);
    if ($fread(picture, file) != Lines * Dots) $fatal(1, "%s is cut short", path);
    $fclose(file);
  endfunction

  // Dot inversion: each dot is on the other side of the common voltage from its four neighbours.
  function automatic void check_line(int line);
    for (int dot = 0; dot < Dots; dot++) begin
      int  code = lcdcosim_code(dot % Channels, dot / Channels);
      real volts = lcdcosim_volts(dot % Channels, dot / Channels);
      if (code != 32'(picture[Dots*line+dot][7:2]))
        $fatal(1, "line %0d, dot %0d: wrong code %0d", line, dot, code);
      if (!((line + dot) % 2 == 1 ? volts > CommonVolts : volts < CommonVolts))
        $fatal(1, "line %0d, dot %0d: %f V breaks dot inversion", line, dot, volts);
    end
  endfunction

  initial begin
    string path;
    if (!$value$plusargs("picture=%s", path)) path = "test_card.ppm";
    read_picture(path);
    #100ns rst_n = 1'b1;
    for (int line = 0; line < Lines && Broken == 0; line++) begin
      @(negedge load);
      @(posedge clk) check_line(line);
    end
    wait (done);
    if (!$value$plusargs("png=%s", path)) path = "panel.png";
    lcdcosim_save_png(path);
    if (lcdcosim_finish() != 0) $fatal(1, "the controller broke a rule");
    $display("%0d lines, every dot right and inverted: %s", Lines, path);
    $finish;
  end

endmodule
