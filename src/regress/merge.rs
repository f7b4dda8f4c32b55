//! Joining shards.
