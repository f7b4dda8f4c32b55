// Give this list to the simulator with -F, so that its paths count from here.
lcdcosim_pkg.sv
-y .
+libext+.sv
