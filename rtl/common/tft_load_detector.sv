// Finds the first clock edge of a load pulse, so that a long pulse loads only once.

module tft_load_detector (
    input  logic clk,
    input  logic por_n,
    input  logic load,
    output logic take    // the next edge loads
);

  logic load_q;

  always_ff @(posedge clk or negedge por_n) begin
    if (!por_n) load_q <= 1'b0;
    else load_q <= load;
  end

  assign take = load && !load_q;

endmodule
