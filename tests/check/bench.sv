// Records the example controller's bus under the T6L79's pin names, in the file named by +dump=.
// With +pads it records single wires only, as a logic analyser would see them.

`timescale 1ns / 1ps

module bench #(
    parameter int Ports      = 6,
    parameter int Groups     = 128,
    parameter int Lines      = 4,
    parameter int Frames     = 2,
    parameter int HalfPeriod = 15,
    parameter int LoadLevel  = 0,
    parameter int StartDelay = 4,
    parameter int InvertData = 1,
    parameter int StrayStart = 0
) (
    output logic               cph,
    output logic               dio,
    output logic [6*Ports-1:0] d,
    output logic               dinv,
    output logic               load,
    output logic               pol,
    output logic               frame_sync
);

  logic rst_n, done;
  logic [15:0] row, group;
  logic [6*Ports-1:0] pixels;

  for (genvar port = 0; port < Ports; port++) begin : gen_pixels
    wire [31:0] channel = Ports * 32'(group) + port;
    assign pixels[6*port+:6] = 6'(channel * 5 + channel / 61 + 32'(row) * 11);
  end

  timing_controller #(
      .Ports     (Ports),
      .Groups    (Groups),
      .Lines     (Lines),
      .Frames    (Frames),
      .LoadLevel (LoadLevel),
      .StartDelay(StartDelay),
      .InvertData(InvertData),
      .StrayStart(StrayStart)
  ) controller (
      .clk   (cph),
      .start (dio),
      .data  (d),
      .invert(dinv),
      .*
  );

`ifdef __ICARUS__
  if (Ports == 6) begin : pads
    wire CPH = cph, LOAD = load, \DI/O = dio, POL = pol, DINV = dinv;
    wire D00, D01, D02, D03, D04, D05, D10, D11, D12, D13, D14, D15, D20, D21, D22, D23, D24, D25;
    wire D30, D31, D32, D33, D34, D35, D40, D41, D42, D43, D44, D45, D50, D51, D52, D53, D54, D55;
    assign {D15, D14, D13, D12, D11, D10, D05, D04, D03, D02, D01, D00} = d[11:0];
    assign {D35, D34, D33, D32, D31, D30, D25, D24, D23, D22, D21, D20} = d[23:12];
    assign {D55, D54, D53, D52, D51, D50, D45, D44, D43, D42, D41, D40} = d[35:24];
    initial #0 if ($test$plusargs("pads")) $dumpvars(1, pads);
  end
`endif

  initial begin
    cph = 1'b0;
    forever #(HalfPeriod) cph = ~cph;
  end

  string dump;

  initial begin
    if (!$value$plusargs("dump=%s", dump)) $fatal(1, "give +dump=FILE");
    $dumpfile(dump);
    if (!$test$plusargs("pads")) $dumpvars;
    // The controller's outputs are x until this reset.
    rst_n = 1'b1;
    #1 rst_n = 1'b0;
    #(6 * HalfPeriod) rst_n = 1'b1;
    @(posedge done) $finish;
  end

endmodule
