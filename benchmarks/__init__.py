"""Long studies and all timings. Run one with `python -m benchmarks.<name>`."""
