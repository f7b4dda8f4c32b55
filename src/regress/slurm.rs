//! Shards as a Slurm job array.
