// SD480: a 480-output, 8-bit TFT source driver. A one-hot shift register enables
// 80 identical column slices. It has no observation ports.
module sd480 (
    input  wire          por_n,
    input  wire          clk2,     // shift clock
    input  wire          clk1,     // load
    input  wire          shl,      // 1: dio1 to dio2, from Y1
    input  wire          dio1_i,
    output wire          dio1_o,
    output wire          dio1_oe,
    input  wire          dio2_i,
    output wire          dio2_o,
    output wire          dio2_oe,
    input  wire [47:0]   d,
    input  wire          datpol1,
    input  wire          datpol2,
    input  wire          pol,
    input  wire          test,
    output wire [3839:0] dac_code,
    output wire [479:0]  dac_low,
    output wire [479:0]  out_en
);

    localparam STAGES = 80;

    // ---- Shift register ----

    // The load is a reset for as long as it is high, so no start is heard then.
    wire clr_n = por_n & ~clk1;

    reg [STAGES-1:0] token;

    // A second token would write two slices at once.
    wire inject = (shl ? dio1_i : dio2_i) & ~|token;

    always @(posedge clk2 or negedge clr_n)
        if (!clr_n)   token <= {STAGES{1'b0}};
        else if (shl) token <= {token[STAGES-2:0], inject};
        else          token <= {inject, token[STAGES-1:1]};

    // ---- Cascade ----

    // Half a clock late, to give the next chip hold time against clock skew.
    reg carry;

    always @(negedge clk2 or negedge clr_n)
        if (!clr_n) carry <= 1'b0;
        else        carry <= shl ? token[STAGES-1] : token[0];

    assign dio1_o  = carry;
    assign dio2_o  = carry;
    assign dio1_oe = ~shl;
    assign dio2_oe = shl;

    // ---- Column slices ----

    wire [47:0] bus = d ^ {{24{datpol2}}, {24{datpol1}}};

    genvar s;
    generate
        for (s = 0; s < STAGES; s = s + 1) begin : slice
            reg [47:0] sampled, held, driven;

            always @(posedge clk2) if (token[s]) sampled <= bus;
            always @(posedge clk1) held <= sampled;
            always @(negedge clk1) driven <= held;

            assign dac_code[48*s +: 48] = driven;
        end
    endgenerate

    // ---- Output stage ----

    // Polarity takes the same two stages as the codes, so that both change together.
    reg pol_held, pol_driven;

    always @(posedge clk1) pol_held <= pol;
    always @(negedge clk1) pol_driven <= pol_held;

    assign dac_low = {240{pol_driven, ~pol_driven}};
    assign out_en  = {480{~(test | clk1)}};

endmodule
