//! The gamma table and its curve.
