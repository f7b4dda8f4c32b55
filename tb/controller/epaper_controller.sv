// An example controller for a parallel e-paper panel, within the ED047TC1's limits at 50 MHz.
//
// An update has Frames frames. A pixel of shade n is lightened in the first n of them, and darkened
// in the others. A row is driven while the next line is shifted in.
//
//   cl   _/\_/\_ ... _/\_/\_/\_/\________________/\_
//   sph  \______________/---------------------\_____
//   le   ___________________________/---\___________
//   ckv  -------------------------\_______/---------

module epaper_controller #(
    parameter int Width  = 960,
    parameter int Height = 540,
    parameter int Frames = 4,

    // Broken on purpose:
    //   1  a line one clock short    line-length
    //   2  SPV a line late           gate-offset, under --set rows.offset=4
    //   3  no LE for the third line  line-lost
    parameter int Fault = 0
) (
    input logic clk,
    input logic rst_n,

    // The shades, 0 to Frames, of the four pixels from (x, y) on. The leftmost is highest.
    output logic [15:0] x,
    output logic [15:0] y,
    input  logic [15:0] shades,

    output logic       cl,
    output logic       sph,
    output logic       le,
    output logic       oe,
    output logic       ckv,
    output logic       spv,
    output logic [7:0] d
);

  // The gate driver's stages before the first row.
  localparam int Offset = 4;
  localparam int Lines = Offset + Height + 2;
  localparam int Shifted = 2 * (Fault == 1 ? Width / 4 - 1 : Width / 4);
  localparam int Clocked = Fault == 1 ? Shifted : Shifted + 8;
  localparam int LineTicks = Clocked + 20;

  int tick, line, frame;
  logic has_data;
  logic [7:0] word;

  assign x        = 16'(tick / 2 * 4);
  assign y        = 16'(line - Offset);
  assign has_data = line >= Offset && line < Offset + Height;

  for (genvar pixel = 0; pixel < 4; pixel = pixel + 1) begin : gen_pixel
    assign word[2*pixel+:2] = frame < 32'(shades[4*pixel+:4]) ? 2'd2 : 2'd1;
  end

  always_ff @(posedge clk or negedge rst_n) begin
    if (!rst_n) begin
      {tick, line, frame} <= '0;
    end else if (tick == LineTicks - 1) begin
      tick <= 0;
      line <= (line + 1) % Lines;
      if (line == Lines - 1) frame <= frame + 1;
    end else if (frame < Frames) begin
      tick <= tick + 1;
    end
  end

  always_ff @(posedge clk or negedge rst_n) begin
    if (!rst_n) begin
      {cl, le, oe, ckv, d} <= '0;
      {sph, spv} <= '1;
    end else begin
      cl  <= has_data && tick < Clocked && tick[0];
      sph <= !(has_data && tick < Shifted);
      le  <= has_data && tick > Clocked && tick <= Clocked + 16 && !(Fault == 3 && y == 2);
      oe  <= line > Offset && line <= Offset + Height && tick < Clocked;
      ckv <= frame < Frames && (tick < Clocked && line > 0 || tick > Clocked + 17);
      spv <= !(frame < Frames && line == (Fault == 2 ? 1 : 0));
      if (has_data && tick < Shifted && !tick[0]) d <= word;
    end
  end

endmodule
