//! Reading recorded waveforms.
