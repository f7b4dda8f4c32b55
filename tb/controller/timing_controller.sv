// The column half of the example controller, for a row of KS0678, T6L79, JBT6L77 or MN838896 drivers.
// panel_controller adds the gate driver, and makes the lines long enough for the outputs to settle.
//
// Give the drivers the same `clk`. They sample on its rising edge and every output here changes on
// its falling edge, so there is half a period of setup and of hold. One line, in clocks:
//
//                         StartDelay  1   Groups   LoadDelay  LoadClocks
//   start                ____________/-\_______________________________
//   data                 ---------------<0 1 2 ..>----------------------
//   load, LoadLevel = 0  \___________________________________/----------\
//   load, LoadLevel = 1  /-----------------------------------\__________/
//
// These values keep every rule of the bus with a clock or more to spare. N is the number of
// chips in the row, and the rest are defaults.
//
//   Chip      Clock period  Ports  Groups   Others                          `invert` goes to
//   KS0678    25 ns         6      70 * N                                   DATPOL1 and DATPOL2
//   T6L79     30 ns         6      64 * N                                   DINV
//   JBT6L77   100 ns        3      80 * N   LoadLevel = 1, StartDelay = 24  (keep InvertData 0)
//   MN838896  125 ns        3      136 * N                                  INV
//
// Straps are the testbench's to tie: shift from channel 1, and on the MN838896 MODE1 and MODE2
// high, MODE3, RSW and PS low.

module timing_controller #(
    parameter int Ports      = 6,   // 6-bit data ports: 3 or 6
    parameter int Groups     = 70,  // clocks of data a line, for the whole row of chips
    parameter int Lines      = 16,  // lines a frame
    parameter int Frames     = 1,   // frames before `done`
    parameter int LoadDelay  = 3,   // clocks from the last data to the load pulse, at least 1
    parameter int LoadClocks = 12,  // width of the load pulse, at least 1
    parameter int StartDelay = 4,   // clocks from the load pulse to the next start, at least 1
    parameter int LoadLevel  = 0,   // 1: `load` stays high after the first line, and pulses low
    parameter int InvertData = 0,   // 1: invert a word when that toggles fewer data wires
    parameter int StrayStart = 0,   // 1: broken on purpose, with a second start pulse in each line
    parameter int BlankClocks = 0   // more clocks between frames
) (
    input logic clk,
    input logic rst_n,  // asynchronous; every output is low during reset

    // The pixel source answers within the clock, like an asynchronous ROM.
    output logic [       15:0] row,     // 0 to Lines - 1
    output logic [       15:0] group,   // 0 to Groups - 1
    input  logic [6*Ports-1:0] pixels,  // bits 6n+5 to 6n: channel Ports * group + n, from 0

    output logic               start,       // to the first chip's start input
    output logic [6*Ports-1:0] data,
    output logic               invert,      // `data` is inverted
    output logic               load,
    output logic               pol,         // 0 for the first line; flips each line and each frame
    output logic               frame_sync,  // high with the start pulse of row 0
    output logic               done         // the last line is on the drivers' outputs
);

  // Early enough that the first chip is still busy, however many follow it.
  localparam logic [15:0] StrayGroup = 16'd20;

  typedef enum logic [2:0] {
    BeforeStart,
    Start,
    Data,
    BeforeLoad,
    Load,
    Done
  } phase_e;

  phase_e phase_q;
  logic [31:0] count_q;  // clocks so far in this phase
  logic [15:0] frame_q;
  logic loaded_q;  // a line has been loaded since reset
  logic phase_ends, worth_inverting;

  function automatic int clocks_in(input logic [2:0] phase, input logic between_frames);
    case (phase)
      BeforeStart: clocks_in = StartDelay + (between_frames ? BlankClocks : 0);
      Data:        clocks_in = Groups;
      BeforeLoad:  clocks_in = LoadDelay;
      Load:        clocks_in = LoadClocks;
      default:     clocks_in = 1;
    endcase
  endfunction

  function automatic int ones_in(input logic [6*Ports-1:0] word);
    ones_in = 0;
    for (int i = 0; i < 6 * Ports; i++) ones_in = ones_in + 32'(word[i]);
  endfunction

  assign phase_ends      = count_q == clocks_in(phase_q, loaded_q && row == '0) - 1;
  assign group           = phase_q == Data ? count_q[15:0] : '0;
  assign worth_inverting = InvertData != 0 && ones_in(pixels ^ data) > 3 * Ports;

  always_ff @(negedge clk or negedge rst_n) begin
    if (!rst_n) begin
      phase_q  <= BeforeStart;
      count_q  <= '0;
      row      <= '0;
      frame_q  <= '0;
      loaded_q <= 1'b0;
    end else if (!phase_ends) begin
      count_q <= count_q + 32'd1;
    end else begin
      count_q <= '0;
      case (phase_q)
        BeforeStart: begin
          if (frame_q == 16'(Frames)) phase_q <= Done;
          else phase_q <= Start;
        end
        Start:      phase_q <= Data;
        Data:       phase_q <= BeforeLoad;
        BeforeLoad: phase_q <= Load;
        Load: begin
          phase_q  <= BeforeStart;
          loaded_q <= 1'b1;
          if (row == 16'(Lines - 1)) begin
            row     <= '0;
            frame_q <= frame_q + 16'd1;
          end else begin
            row <= row + 16'd1;
          end
        end
        default:    phase_q <= Done;
      endcase
    end
  end

  // Registered, because the drivers use `load` as a clock and must never see it glitch.
  always_ff @(negedge clk or negedge rst_n) begin
    if (!rst_n) begin
      {start, data, invert, load, pol, frame_sync, done} <= '0;
    end else begin
      start      <= phase_q == Start || (StrayStart != 0 && group == StrayGroup);
      load       <= LoadLevel != 0 ? loaded_q && phase_q != Load : phase_q == Load;
      frame_sync <= phase_q == Start && row == '0;
      done       <= phase_q == Done;
      // Far from both edges of `load`, which is when the drivers take it.
      if (phase_q == Start) pol <= row[0] ^ frame_q[0];
      if (phase_q == Data) begin
        data   <= worth_inverting ? ~pixels : pixels;
        invert <= worth_inverting;
      end
    end
  end

endmodule
