// An example controller for an STN module with a 4-bit bus. It makes greys by frame-rate control:
// a pixel of shade n is on in n of every 4 frames.
//
//   cl2  _/\_/\_ ... _/\__________/\_
//   cl1  ________________/--\________
//   flm  _/-------------------\______   with the data of row 0
//   m    --------------------X-------   as row 0 is latched

module stn_controller #(
    parameter int Width  = 320,
    parameter int Height = 240,

    // Broken on purpose:
    //   1  a line one clock short     line-length
    //   2  FLM a line late            gate-offset
    //   3  a stuck M                  dc-balance
    //   4  no CL1 for the third line  line-lost
    parameter int Fault = 0
) (
    input logic clk,
    input logic rst_n,

    // The shades, 0 to 4, of the four pixels from (x, y) on. The leftmost is highest.
    output logic [15:0] x,
    output logic [15:0] y,
    input  logic [11:0] shades,

    output logic       cl2,
    output logic       cl1,
    output logic       flm,
    output logic       m,
    output logic       disp,
    output logic [3:0] d
);

  localparam int Shifted = 2 * (Fault == 1 ? Width / 4 - 1 : Width / 4);
  localparam int LineTicks = Shifted + 6;

  int tick, row;
  logic [1:0] frame;
  logic [3:0] word;

  assign x = 16'(tick / 2 * 4);
  assign y = 16'(row);

  // Neighbours take their turns in different frames, so that a grey area does not flicker.
  for (genvar pixel = 0; pixel < 4; pixel = pixel + 1) begin : gen_pixel
    logic [1:0] turn;

    assign turn        = frame + y[1:0] + 2'(pixel);
    assign word[pixel] = {1'b0, turn} < shades[3*pixel+:3];
  end

  always_ff @(posedge clk or negedge rst_n) begin
    if (!rst_n) begin
      {tick, row, frame} <= '0;
    end else if (tick == LineTicks - 1) begin
      tick <= 0;
      row  <= (row + 1) % Height;
      if (row == Height - 1) frame <= frame + 1'b1;
    end else begin
      tick <= tick + 1;
    end
  end

  always_ff @(posedge clk or negedge rst_n) begin
    if (!rst_n) begin
      {cl2, cl1, flm, m, disp, d} <= '0;
    end else begin
      cl2  <= tick < Shifted && !tick[0];
      cl1  <= (tick == Shifted + 1 || tick == Shifted + 2) && !(Fault == 4 && row == 2);
      flm  <= row == (Fault == 2 ? 1 : 0);
      disp <= 1'b1;
      if (tick == Shifted + 3 && row == 0 && Fault != 3) m <= !m;
      if (tick < Shifted && !tick[0]) d <= word;
    end
  end

endmodule
