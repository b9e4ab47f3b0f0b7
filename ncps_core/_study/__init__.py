"""Convergence studies: a plan, its batches of paths, and the statistics on them."""
