package lcd_pkg;
  import width_pkg::*;

  typedef struct packed {
    logic cph, load, pol, dinv, start;
    code_t [5:0] data;
  } sample_t;

  typedef struct packed {logic o, t;} pad_t;  // t is 1 while the pad is an input
endpackage
