// TD72: a 72-output, 4-bit TFT source driver with a 60-output mode. A four-state
// machine runs the transfer, and every register is on the rise of cph.
module td72
  (input  logic         por_n,
   input  logic         cph,
   input  logic         ud,       // 0: dio to doi, from OUT1
   input  logic         sel60,    // 1: OUT31 to OUT42 are not used
   input  logic         testp_n,
   input  logic         dio_i,
   output logic         dio_o,
   output logic         dio_oe,
   input  logic         doi_i,
   output logic         doi_o,
   output logic         doi_oe,
   input  logic [11:0]  d,
   input  logic         inva,
   input  logic         invb,
   input  logic         load,
   input  logic         pol,
   input  logic         blank,
   output logic [287:0] dac_code,
   output logic [71:0]  dac_low,
   output logic [71:0]  out_en,
   output logic [23:0]  shift_q,
   output logic [287:0] sample_q,
   output logic [287:0] latch_q);

   // Slots are groups in the order of filling. The gap is central, so these hold both ways.
   localparam logic [4:0] BEFORE_GAP = 5'd9;
   localparam logic [4:0] AFTER_GAP  = 5'd14;
   localparam logic [4:0] LAST_SLOT  = 5'd23;
   // Three edges before the last data, as the next chip waits three for its first.
   localparam logic [4:0] CARRY_SLOT = 5'd20;

   typedef enum logic [1:0] {STANDBY, WAIT1, WAIT2, FILL} state_t;

   state_t     state;
   logic [4:0] slot;
   logic       carry_r, load_r, blank_r;

   wire start = ud ? doi_i : dio_i;

   always_ff @(posedge cph, negedge por_n) begin : sequencer
      if (!por_n) begin
         state   <= STANDBY;
         slot    <= 5'd0;
         carry_r <= 1'b0;
      end
      else begin
         carry_r <= 1'b0;
         case (state)
           STANDBY: if (start) state <= WAIT1;
           WAIT1:   state <= WAIT2;
           WAIT2: begin
              state <= FILL;
              slot  <= 5'd0;
           end
           FILL: begin
              carry_r <= (slot == CARRY_SLOT);
              if (slot == LAST_SLOT)                state <= STANDBY;
              else if (sel60 && slot == BEFORE_GAP) slot  <= AFTER_GAP;
              else                                  slot  <= slot + 5'd1;
           end
         endcase
      end
   end

   always_ff @(posedge cph, negedge por_n) begin : pin_samples
      if (!por_n) {load_r, blank_r} <= 2'b00;
      else        {load_r, blank_r} <= {load, blank};
   end

   // Inversion belongs to the bus pins, so it comes before the mirror.
   wire [11:0] true_d  = d ^ {{8{invb}}, {4{inva}}};
   wire [11:0] pixel   = ud ? {true_d[3:0], true_d[7:4], true_d[11:8]} : true_d;
   wire [4:0]  address = ud ? LAST_SLOT - slot : slot;

   // Reset holds load_r low, which would make every edge in it a load edge.
   wire load_edge = por_n & load & ~load_r;

   always_ff @(posedge cph) begin : line_store
      for (int g = 0; g < 24; g++)
        if (shift_q[g]) sample_q[12*g +: 12] <= pixel;
      if (load_edge) latch_q <= sample_q;
   end

   assign shift_q  = (state == FILL) ? 24'd1 << address : 24'd0;
   assign dac_code = latch_q;
   assign dac_low  = {36{~pol, pol}};
   assign out_en   = blank_r ? 72'd0 : {{30{1'b1}}, {12{~sel60}}, {30{1'b1}}};

   assign {dio_o, dio_oe} = {carry_r, ud};
   assign {doi_o, doi_oe} = {carry_r, ~ud};

   // Low power changes only the amplifiers' bias.
   wire unused_testp_n = testp_n;

endmodule
