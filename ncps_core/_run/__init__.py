"""The loop over blocks of paths, and what is built on it: `simulate`, live runs and ensembles."""
