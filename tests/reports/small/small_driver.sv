// A JBT6L77 of four groups, with a scan input, a table from a file, and two cover properties.
module small_driver (
    input  logic        por_n, cph, load, ud, dio_i, doi_i, scan_enable,
    // verilator lint_off UNUSEDSIGNAL
    input  logic        testb,
    // verilator lint_on UNUSEDSIGNAL
    input  logic [17:0] d,
    output logic        dio_o, dio_oe, doi_o, doi_oe,
    output logic [71:0] dac_code,
    output logic [11:0] out_en
);
  logic [5:0] codes[64];
  initial $readmemh("codes.hex", codes);

  logic [2:0] left;  // groups still to come
  logic load_before;
  wire [2:0] place = ud ? 3'd4 - left : left - 3'd1;
  always_ff @(posedge cph or negedge por_n)
    if (!por_n) begin
      left <= 0;
      load_before <= 0;
    end else begin
      load_before <= load;
      if (scan_enable) left <= d[2:0];
      else if (left > 4) left <= 0;
      else if (left != 0) left <= left - 3'd1;
      else if (ud ? dio_i : doi_i) left <= 4;
    end

  for (genvar g = 0; g < 4; g++) begin : g_group
    logic [17:0] sample, held;
    always_ff @(posedge cph) begin
      if (left != 0 && place == g) sample <= {d[17:6], codes[d[5:0]]};
      if (load && !load_before) held <= sample;
    end
    assign dac_code[18*g+:18] = held;
    // Only the map reads this.
    // verilator lint_off UNUSEDSIGNAL
    wire [17:0] shown = held;
    // verilator lint_on UNUSEDSIGNAL
  end

  wire carry = left == 1;
  assign {dio_oe, doi_oe} = {!ud, ud};
  assign {dio_o, doi_o} = {2{carry}};
  assign out_en = {12{load}};

`ifdef VERILATOR
  carries : cover property (@(posedge cph) carry);
  drives_both : cover property (@(posedge cph) dio_oe && doi_oe);
`endif
endmodule
