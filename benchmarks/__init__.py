"""Speed measurements. Run each on a quiet machine as `python -m benchmarks.NAME`; see docs/benchmarks.md."""
