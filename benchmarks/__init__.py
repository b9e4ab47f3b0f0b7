"""Speed, memory and load measurements. They are not tests: see docs/performance.md."""
