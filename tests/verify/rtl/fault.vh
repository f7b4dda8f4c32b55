// The designs in this folder stand for a user's: flat, counter-based Verilog with delays and lint
// warnings, written from docs/chips/. Each is correct unless a file named `fault` in the current
// folder names one of its faults, so one build serves them all. -D BLIND drops the optional ports.

reg [8*32-1:0] fault;
integer fault_file, fault_words;

initial begin
  fault = 0;
  fault_file = $fopen("fault", "r");
  if (fault_file) begin
    fault_words = $fscanf(fault_file, "%s", fault);
    $fclose(fault_file);
  end
end

`define FAULT(name) wire name = fault == `"name`";
