"""What theory says of a model before any scheme runs: the verdict."""
