"""The sums over pairs. `field` is the interface that schemes use; the rest implement it."""
