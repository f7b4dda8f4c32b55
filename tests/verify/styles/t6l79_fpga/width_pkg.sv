package width_pkg;
  typedef logic [5:0] code_t;
endpackage
