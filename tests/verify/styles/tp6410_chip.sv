// A pad ring round the tests' TP6410 core: supplies, single data pins, true inouts, and voltages.
module tp6410_chip (
    inout  wire VDD, VSS,
    input  wire PORB, XSCL, LP, SHL, BSEL, LSEL, DOFF, FR, YD, CA, F1S, F2S,
    input  wire D0, D1, D2, D3, D4, D5, D6, D7,
    inout  wire EIO1, EIO2,
    input  real V3, V2, VC, MV2, MV3,
    output wire F1O, F2O, SELF_REFRESH,
    output real X[160:1]
);
  `include "fault.vh"
  `FAULT(open_drain_enable) `FAULT(middle_worked_out) `FAULT(levels_swapped)

  wire [479:0] code;
  wire enable, drive1, drive2;

  tp6410 u_core (
      .por_n(PORB & VDD & !VSS), .xscl(XSCL), .lp(LP), .shl(SHL), .bsel(BSEL), .lsel(LSEL),
      .doff_n(DOFF), .fr(FR), .yd(YD), .ca(CA), .f1s(F1S), .f2s(F2S), .eio1_i(EIO1), .eio2_i(EIO2),
      .d({D7, D6, D5, D4, D3, D2, D1, D0}), .eio1_o(enable), .eio1_oe(drive1), .eio2_oe(drive2),
      .f1o(F1O), .f2o(F2O), .self_refresh(SELF_REFRESH), .dac_code(code)
  );

  bufif1 (EIO1, enable, drive1);
  bufif1 (EIO2, enable, drive2 && !(open_drain_enable && enable));

  for (genvar x = 1; x <= 160; x++) begin : g_output
    wire [2:0] level = levels_swapped && x == 160 && code[3*x-3] ? code[3*x-1-:3] ^ 3'd2 : code[3*x-1-:3];
    assign X[x] = level == 0 ? MV3 : level == 1 ? MV2 : level == 3 ? V2 : level == 4 ? V3
        : middle_worked_out ? (V3 + MV3) / 2 : VC;
  end
endmodule
