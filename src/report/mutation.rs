//! The mutation score.
