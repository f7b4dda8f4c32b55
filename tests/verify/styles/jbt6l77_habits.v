// A JBT6L77 whose faults are other designers' habits, each of which a map line allows for.
module jbt6l77 (
    input por_n, cph, load, ud, testb, dio_i, doi_i,
    input [17:0] d,
    output dio_o, dio_oe, doi_o, doi_oe,
    output reg [1439:0] dac_code,
    output [239:0] out_en
);
  `include "fault.vh"
  `FAULT(mirrored) `FAULT(ascending) `FAULT(enables_low) `FAULT(reset_high) `FAULT(falling_edge)
  `FAULT(late_carry) `FAULT(synchronous) `FAULT(no_reset) `FAULT(floating_carry) `FAULT(one_wrong_bit)
  `FAULT(unknown_bit) `FAULT(complains) `FAULT(finishes) `FAULT(spins)

  reg [6:0] n;
  reg seen, ended;
  reg [1439:0] line, shown;
  wire clock = cph ^ falling_edge, reset = por_n == reset_high && !no_reset;
  wire at_once = reset && !synchronous;
  wire [6:0] group = ud ? n - 1 : 80 - n;
  integer i;

  always @(posedge clock or posedge at_once)
    if (at_once) {n, seen, ended} <= 0;
    else begin
      {seen, ended} <= {load, n == 80};
      n <= n == 0 ? (ud ? dio_i : doi_i) : n >= 80 ? 0 : n + 1;
      if (n != 0) line[18*group+:18] <= d;
      if (load && !seen) shown <= line;
      if (reset) {n, seen, ended} <= 0;
      if (complains && n == 3) $error("three");
      if (finishes && n == 3) $finish;
      while (spins && n == 3) i = $random;
    end

  always @(shown) begin
    dac_code = shown;
    if (mirrored) for (i = 0; i < 240; i = i + 1) dac_code[6*i+:6] = shown[6*(239-i)+:6];
    if (ascending) for (i = 0; i < 1440; i = i + 1) dac_code[i] = shown[1439-i];
    if (one_wrong_bit) dac_code[0] = !shown[0];
    if (unknown_bit) dac_code[25] = 1'bx;
  end

  wire carry = late_carry ? ended : n == 80;
  assign dio_o = carry, doi_o = carry || !floating_carry ? carry : 1'bz;
  assign dio_oe = ud == enables_low, doi_oe = ud != enables_low, out_en = {240{load}};
endmodule
