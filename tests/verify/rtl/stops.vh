// Ways to end or hang a simulation, for the inside of jbt6l77.v. Most wait for the 40th group.

`FAULT(fatal) `FAULT(finish) `FAULT(error) `FAULT(assertion) `FAULT(concurrent_assertion)
`FAULT(initial_assertion) `FAULT(no_case_item) `FAULT(oscillation) `FAULT(crash)
`FAULT(endless_loop) `FAULT(endless_child) `FAULT(version)

wire due = left == 40;
integer turns = 0;

always @(posedge cph)
  if (due) begin
    if (fatal) $fatal(1, "out of range");
    if (finish) begin
      $display("all done");
      $finish;
    end
    if (error) $error("bad parity");
    if (crash) $c("__builtin_trap();");
    if (endless_child) $system("touch hung; sleep 600");
    if (version) $c("throw std::runtime_error(Verilated::productVersion());");
    assert (!assertion) else $error("token lost");
    while (endless_loop) turns = turns + 1;
  end

assert property (@(posedge cph) disable iff (!por_n) !(due && concurrent_assertion));

initial assert (fault != "initial_assertion") else $fatal(1, "bad parameter");

// Before the power-on pulse `left` is random, and no item matches. That is no fault.
reg idle;
always_comb
  unique case (1'b1)
    left == 0: idle = 1;
    left > 0 && left <= 80 && !(due && no_case_item): idle = 0;
  endcase

wire ring = due && oscillation && !ring;
always @(posedge cph) if (ring || turns < 0) $display("idle %b", idle);
