"""The sums over pairs. `field` is what a scheme sees; the rest are kernels that answer it."""
