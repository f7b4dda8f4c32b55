//! The result of checking a waveform.
