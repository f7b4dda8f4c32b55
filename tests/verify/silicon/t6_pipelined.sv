// A T6L79 whose bus goes through an input register. Each word is written on the clock's next fall,
// at an address that is registered with it.
module t6l79 (
    input  logic          por_n, cph, load, ud, dio_i, doi_i, dinv, pol, testp_n,
    input  logic [  35:0] d,
    output logic          dio_o, dio_oe, doi_o, doi_oe,
    output logic [2303:0] dac_code,
    output logic [ 383:0] dac_low, out_en
);
  logic busy, write_q, load_q, invert_q, taken_pol, shown_pol;
  logic [5:0] count, address_q;
  logic [35:0] bus_q, word_q;
  logic [35:0] ram[64];
  logic [2303:0] line;
  wire last = busy && count == 6'd63;

  always_ff @(posedge cph or negedge por_n)
    if (!por_n) {busy, write_q, load_q} <= '0;
    else begin
      busy    <= busy ? !last : ud ? dio_i : doi_i;
      write_q <= busy;
      load_q  <= load;
    end

  always_ff @(posedge cph) begin
    count     <= busy ? count + 6'd1 : '0;
    address_q <= ud ? count : 6'd63 - count;
    bus_q     <= d;
    invert_q  <= dinv;
    if (load && !load_q) for (int g = 0; g < 64; g++) line[36*g+:36] <= ram[g];
  end

  assign word_q = bus_q ^ {36{invert_q}};
  always_ff @(negedge cph) if (write_q) ram[address_q] <= word_q;

  always_ff @(posedge load) taken_pol <= pol;
  always_ff @(negedge load) {shown_pol, dac_code} <= {taken_pol, line};

  assign {dio_o, doi_o, dio_oe, doi_oe} = {last, last, !ud, ud};
  assign dac_low = {192{!shown_pol, shown_pol}};
  assign out_en = '1;
endmodule
