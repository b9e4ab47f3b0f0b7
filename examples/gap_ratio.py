"""The mean gap ratio of three eigenvalues, beside the values that Atas et al. published in 2013."""

import numpy as np
import plotly.graph_objects as go

from ncps_core import ParticleSystem, measure

root = np.sqrt(3)
published = {1: 4 - 2 * root, 2: 2 * root / np.pi - 1 / 2, 4: 32 * root / (15 * np.pi) - 1 / 2}

# From one point, the particles at any time are the eigenvalues of a Gaussian β-ensemble.
measured = {
    beta: measure(ParticleSystem([0, 0, 0], beta=beta), "gap_ratio", tolerance=0.003)["gap_ratio"]
    for beta in (1, 1.5, 2, 3, 4, 6)
}
for beta, value in published.items():
    low, high = measured[beta].interval[0]
    print(f"β = {beta}: from {low:.4f} to {high:.4f}; published {value:.4f}")

means = [each.mean[0] for each in measured.values()]
bars = {"array": [np.ptp(each.interval) / 2 for each in measured.values()]}
figure = go.Figure(layout={"template": "simple_white"})
figure.add_scatter(x=list(measured), y=means, error_y=bars, name="measured, with 95% intervals")
circles = {"symbol": "circle-open", "size": 18, "color": "#d55e00"}
figure.add_scatter(
    x=list(published), y=list(published.values()), name="published", mode="markers", marker=circles
)
figure.update_layout(margin={"t": 20}, xaxis_title="β", yaxis_title="mean gap ratio")

if __name__ == "__main__":
    figure.show()
