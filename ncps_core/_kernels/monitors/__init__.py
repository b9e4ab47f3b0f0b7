"""What is watched at every step: gaps and crossings, poles, overshoots and stop conditions."""
