"""The pictures of docs/families.md: `python -m benchmarks.pictures`."""

import matplotlib.figure
import numpy as np

from ncps_core import Scenario, families, simulate

from .measure import IMAGES


def draw(name: str) -> None:
    """One run of eight particles, from the family's own start."""
    scenario = Scenario.parse({"family": families.FAMILIES[name].defaults["family"], "d": "8"})
    family = scenario.system.family
    run = simulate(scenario.system, scenario.T, scenario.T / 4096, "neighbour-implicit", frames=513)
    page = matplotlib.figure.Figure((4.6, 2.6 if family.is_ring else 1.9), layout="constrained")
    panel = page.subplots()
    if family.is_ring:
        points = (1 + 3 * run.t[:, None] / scenario.T) * np.exp(1j * run.x[0])
        ring = np.exp(1j * np.linspace(0, 2 * np.pi))
        for radius in (1, 4):
            panel.plot(radius * ring.real, radius * ring.imag, color="#999999", linewidth=0.6)
        panel.plot(points.real, points.imag, linewidth=0.8)
        panel.set_aspect("equal")
        panel.set_axis_off()
        panel.text(4.4, 0, "t runs outwards", verticalalignment="center")
    else:
        panel.plot(run.t, run.x[0], linewidth=0.8)
        for wall in filter(np.isfinite, family.domain):
            panel.axhline(wall, color="#222222", linewidth=2)
        panel.set(xlabel="t", ylabel="X", xlim=(0, scenario.T))
        panel.spines[["top", "right"]].set_visible(False)
    page.savefig(IMAGES / f"{name}.png", dpi=100)


if __name__ == "__main__":
    for each in families.FAMILIES:
        draw(each)
