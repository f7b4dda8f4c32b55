//! Mutation testing with Yosys.
