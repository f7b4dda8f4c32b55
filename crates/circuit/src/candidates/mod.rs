//! Candidate invariants: signals that were low in every state that a simulation met.
//!
//! A counter on one side and a token on the other agree only in the states that can be reached, which
//! a solver is slow to learn. Nothing rests on a candidate until ABC has proved that it is always low.

pub mod controller;
pub mod locations;
pub mod relations;
