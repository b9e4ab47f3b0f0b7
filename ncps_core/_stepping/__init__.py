"""A block of paths in the compiled driver: its arrays, its first step, and its Python hooks."""
