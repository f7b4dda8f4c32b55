// A KS0678 as a real-number model: the datasheet's pins, true inouts, and voltages with no codes.
module source_driver (
    input  logic       POR_N, CLK1, CLK2, SHL, POL, DATPOL1, DATPOL2, TEST,
    input  logic [5:0] D0, D1, D2, D3, D4, D5,
    inout  wire        DIO1, DIO2,
    input  real        VDD2, VSS2,
    input  real        VGMA1, VGMA2, VGMA3, VGMA4, VGMA5, VGMA6, VGMA7, VGMA8, VGMA9, VGMA10,
    output real        Y[1:420],
    output logic       OUT_EN
);
  `include "fault.vh"
  `FAULT(drives_low_as_input) `FAULT(open_source_carry) `FAULT(wrong_resistor) `FAULT(tap_ignored)
  `FAULT(fixed_reference) `FAULT(not_a_number) `FAULT(pol_inverted) `FAULT(mirrored)
  `FAULT(ports_mirrored)

  // In tens of ohms, doubled, from code 0.
  localparam logic [63*8-1:0] Steps = {
    {12{8'd100}}, 8'd90, 8'd90, 8'd80, 8'd74, 8'd66, 8'd66, 8'd66, 8'd64, 8'd60, 8'd56, 8'd54, 8'd52,
    8'd50, 8'd48, 8'd46, 8'd44, 8'd42, 8'd40, 8'd38, 8'd36, 8'd35, 8'd35, 8'd34, 8'd34, {4{8'd33}},
    {3{8'd34}}, {3{8'd35}}, 8'd36, 8'd40, 8'd42, 8'd44, 8'd46, 8'd48, 8'd50, 8'd52, 8'd54, 8'd58,
    8'd60, 8'd62, 8'd64, {4{8'd68}}
  };

  real ohms[64];  // from code 0 to each code
  task automatic add_up();
    ohms[0] = 0;
    for (int i = 0; i < 63; i++)
      ohms[i+1] = ohms[i] + Steps[8*(62-i)+:8] + (wrong_resistor && i == 40 ? 4 : 0);
  endtask

  function automatic real between(real from, real to, int first, int last, int code);
    return from + (to - from) * (ohms[code] - ohms[first]) / (ohms[last] - ohms[first]);
  endfunction

  function automatic real ladder(real a, real b, real c, real d, real e, int code);
    if (code < 16) return between(a, b, 0, 16, code);
    if (tap_ignored && code < 48) return between(b, d, 16, 48, code);
    if (code < 32) return between(b, c, 16, 32, code);
    if (code < 48) return between(c, d, 32, 48, code);
    return between(d, e, 48, 63, code);
  endfunction

  int next;  // the number of the next edge, or 0 in standby
  logic cleared, cleared_seen, held_pol;
  logic [2519:0] sampled, latched;
  wire [35:0] bus = ports_mirrored ? {D0, D1, D2, D3, D4, D5} : {D5, D4, D3, D2, D1, D0};
  wire [31:0] now = cleared == cleared_seen ? next : 0;

  always_ff @(posedge CLK2 or negedge POR_N)
    if (!POR_N) {next, cleared_seen} <= '0;
    else begin
      cleared_seen <= cleared;
      if (now == 0) next <= SHL ? DIO1 : DIO2;
      else begin
        sampled[36*(SHL ? now - 1 : 70 - now)+:36] <= bus ^ {{18{DATPOL2}}, {18{DATPOL1}}};
        next <= now == 70 ? 0 : now + 1;
      end
    end

  always_ff @(posedge CLK1 or negedge POR_N)
    if (!POR_N) cleared <= 1'b0;
    else {cleared, latched, held_pol} <= {!cleared_seen, sampled, POL ^ pol_inverted};

  real level[1:420];
  always @(negedge CLK1) begin
    int code;
    real volts;
    add_up();
    for (int y = 1; y <= 420; y++) begin
      code = latched[6*y-6+:6];
      if (y[0] == held_pol) volts = ladder(fixed_reference ? 7.5 : VGMA1, VGMA2, VGMA3, VGMA4, VGMA5, code);
      else volts = ladder(VGMA10, VGMA9, VGMA8, VGMA7, VGMA6, code);
      if (not_a_number && y == 77) volts = $sqrt(-VGMA1);
      level[mirrored ? 421 - y : y] = volts;
    end
  end
  for (genvar y = 1; y <= 420; y++) assign Y[y] = level[y];

  wire carry = now == 70;
  assign DIO1 = !SHL || drives_low_as_input && TEST ? carry && !SHL : 1'bz;
  assign DIO2 = SHL && (carry || !open_source_carry) ? carry : 1'bz;
  assign OUT_EN = !TEST;
endmodule
