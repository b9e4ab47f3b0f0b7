"""From a seed to normals, to Brownian increments, to the noise σ·ΔW."""
