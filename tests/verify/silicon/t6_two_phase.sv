// A T6L79 with no flip-flop on its shift clock: the token and the bus pass through pairs of latches.
module t6l79 (
    input  logic          por_n, cph, load, ud, dio_i, doi_i, dinv, pol, testp_n,
    input  logic [  35:0] d,
    output logic          dio_o, dio_oe, doi_o, doi_oe,
    output logic [2303:0] dac_code,
    output logic [ 383:0] dac_low, out_en
);
  logic [63:0] master, token, write_l;
  logic load_l, load_seen, take_l, taken_pol, shown_pol;
  logic [35:0] word_l;
  logic [63:0][35:0] sample, line;
  wire launch = (ud ? dio_i : doi_i) && token == '0;

  always_latch
    if (!por_n) {master, load_l} <= '0;
    else if (!cph) {master, load_l} <= {ud ? {token[62:0], launch} : {launch, token[63:1]}, load};
  always_latch
    if (!por_n) {token, load_seen} <= '0;
    else if (cph) {token, load_seen} <= {master, load_l};

  always_latch if (!cph) {write_l, take_l, word_l} <= {token, load && !load_seen, d ^ {36{dinv}}};
  for (genvar g = 0; g < 64; g++) begin : g_group
    always_latch if (cph && write_l[g]) sample[g] <= word_l;
  end
  always_latch if (cph && take_l) line <= sample;

  always_ff @(posedge load) taken_pol <= pol;
  always_ff @(negedge load) {shown_pol, dac_code} <= {taken_pol, line};

  assign {dio_o, doi_o, dio_oe, doi_oe} = {token[0], token[63], !ud, ud};
  assign dac_low = {192{!shown_pol, shown_pol}};
  assign out_en = '1;
endmodule
