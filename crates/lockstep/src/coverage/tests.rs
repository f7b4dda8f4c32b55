//! Tests of the bins.
