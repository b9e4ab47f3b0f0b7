"""When does the particles' mean first reach a level? The answer is known, so it tests `stop`."""

import numpy as np
import plotly.graph_objects as go
from scipy.special import erfc

from ncps_core import ParticleSystem, simulate

d, level, dt = 4, 0.3, 1 / 256
system = ParticleSystem(x0=np.linspace(-1, 1, d))
run = simulate(
    system, 1.0, dt, "neighbour-implicit", paths=40_000, frames=2, stop=f"mean > {level}"
)

t = np.arange(1, 257) * dt
arrived = np.searchsorted(np.sort(run.stop_time), t, side="right") / len(run.stop_time)

# The repulsion cancels in the mean, which is thus a Brownian motion of variance t/d.
exact = erfc(level / np.sqrt(2 * t / d))
# A test at each step misses visits between steps, as if the level were this much further away.
shift = 0.5826 * np.sqrt(dt / d)
shifted = erfc((level + shift) / np.sqrt(2 * t / d))
print(f"By t = 1: {arrived[-1]:.3f} arrived, exactly {exact[-1]:.3f}, shifted {shifted[-1]:.3f}")

figure = go.Figure(layout={"template": "simple_white"})
figure.add_scatter(x=t, y=arrived, name="40,000 paths", line={"width": 5, "color": "#56b4e9"})
figure.add_scatter(x=t, y=exact, name="exact", line={"color": "#d55e00"})
figure.add_scatter(
    x=t, y=shifted, name="with the level shifted", line={"dash": "dot", "color": "black"}
)
figure.update_layout(
    margin={"t": 20}, xaxis_title="t", yaxis_title=f"share whose mean has reached {level}"
)

if __name__ == "__main__":
    figure.show()
