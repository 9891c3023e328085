"""The parts of `benchmarks.cases` that run inside Django."""
