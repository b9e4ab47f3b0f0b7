"""The eigenvalues of a sample covariance matrix, without the matrix: Marchenko and Pastur's law."""

import numpy as np
import plotly.graph_objects as go

from ncps_core import ParticleSystem, exact, families, simulate

# The eigenvalues of GG*, where the complex d × m matrix G starts at 0 and moves at random.
d, m = 50, 150
system = ParticleSystem(x0=np.zeros(d), gamma=1.0, sigma=1.0, family=families.Wishart(m))
run = simulate(system, T=1.0, dt=1e-3, scheme="neighbour-implicit", paths=100, frames=2)
eigenvalues = run.x[:, -1]
print(f"The mean eigenvalue is {eigenvalues.mean():.1f}; exactly, it is 2γmt = {2 * m}")

x = np.linspace(0, 850, 426)
density = exact.limit_density(system, 1.0, x)

figure = go.Figure(layout={"template": "simple_white"})
figure.add_histogram(
    x=eigenvalues.ravel(), histnorm="probability density", name="100 paths", marker_color="#56b4e9"
)
figure.add_scatter(x=x, y=density, name="Marchenko–Pastur", line={"color": "black"})
figure.update_layout(margin={"t": 20}, xaxis_title="eigenvalue at t = 1", yaxis_title="density")

if __name__ == "__main__":
    figure.show()
