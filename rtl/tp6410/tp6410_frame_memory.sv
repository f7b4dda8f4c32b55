// The TP6410's frame memory, one word for each group of four lines. Its read register is the
// output latch. A read sees the word as it was before a write at the same edge.

module tp6410_frame_memory (
    input  logic         lp,
    input  logic         write,
    input  logic [  5:0] write_group,
    input  logic [639:0] write_data,
    input  logic         read,
    input  logic [  5:0] read_group,
    output logic [639:0] read_data
);

  logic [639:0] memory[60];

  always_ff @(negedge lp) begin
    if (write) memory[write_group] <= write_data;
    if (read) read_data <= memory[read_group];
  end

endmodule
