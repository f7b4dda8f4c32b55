// An example controller for a HUB75 LED panel, with binary-coded modulation.
//
// Each bit plane of a row is shifted in, latched in the dark, and lit for a time that doubles from
// one plane to the next. `clk` may run at up to 50 MHz.
//
//   hub75_clk  _/\_/\_ ... _/\___________________/\_
//   hub75_addr ---------------X----------------------
//   hub75_lat  _________________/--\_________________
//   hub75_oe   ----------------------\_______/-------

module hub75_controller #(
    parameter int Width  = 64,
    parameter int Height = 32,
    parameter int Planes = 4,

    // Broken on purpose:
    //   1  a line one clock short               line-length
    //   2  the row changes while it is lit      lit-while-switching
    //   3  no latch for the lowest plane        line-lost
    //   4  the data changes as the clock rises  data-on-edge, in a capture
    //   5  G2 is not driven                     unknown-data
    parameter int Fault = 0
) (
    input logic clk,
    input logic rst_n,

    // The pixel at (x, y) and the one half the height below it, each as {blue, green, red}.
    output logic [        15:0] x,
    output logic [        15:0] y,
    input  logic [3*Planes-1:0] upper,
    input  logic [3*Planes-1:0] lower,

    output logic       hub75_clk,
    output logic       hub75_lat,
    output logic       hub75_oe,    // low lights the row
    output logic [4:0] hub75_addr,
    output logic [5:0] hub75_data   // {B2, G2, R2, B1, G1, R1}
);

  localparam int Shifted = 2 * (Fault == 1 ? Width - 1 : Width);
  localparam int Lit = Shifted + 5;
  localparam int LowestPlaneTicks = 4;

  int tick, plane, row;
  logic is_shifting, ends_plane;
  logic [5:0] word;

  assign x           = 16'(tick / 2);
  assign y           = 16'(row);
  assign is_shifting = tick < Shifted;
  assign ends_plane  = tick == Lit + (LowestPlaneTicks << plane) - 1;

  for (genvar colour = 0; colour < 3; colour = colour + 1) begin : gen_colour
    assign word[colour]   = upper[colour*Planes+plane];
    assign word[colour+3] = Fault == 5 && colour == 1 ? 1'bx : lower[colour*Planes+plane];
  end

  always_ff @(posedge clk or negedge rst_n) begin
    if (!rst_n) begin
      {tick, plane, row} <= '0;
    end else if (ends_plane) begin
      tick  <= 0;
      plane <= (plane + 1) % Planes;
      if (plane == Planes - 1) row <= (row + 1) % (Height / 2);
    end else begin
      tick <= tick + 1;
    end
  end

  always_ff @(posedge clk or negedge rst_n) begin
    if (!rst_n) begin
      {hub75_clk, hub75_lat, hub75_addr, hub75_data} <= '0;
      hub75_oe <= 1'b1;
    end else begin
      hub75_clk <= is_shifting && tick[0];
      hub75_lat <= (tick == Shifted + 2 || tick == Shifted + 3) && !(Fault == 3 && plane == 0);
      hub75_oe  <= tick < Lit && !(Fault == 2 && tick <= Shifted + 1);
      if (tick == Shifted + 1) hub75_addr <= 5'(row);
      if (is_shifting && tick[0] == (Fault == 4)) hub75_data <= word;
    end
  end

endmodule
