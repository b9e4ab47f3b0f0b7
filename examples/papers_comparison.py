"""The paper's scheme against tamed Euler on the same noise, and against two others."""

from ncps_core import ParticleSystem, convergence_study
from ncps_dashboard import plot

system = ParticleSystem(x0=[-1.5, -0.5, 0.5, 1.5], gamma=1.0, sigma=1.0)
schemes = ["semi-discrete", "semi-discrete-printed", "tamed-euler", "neighbour-implicit"]
dts = [2.0**-k for k in range(4, 10)]
study = convergence_study(system, T=1.0, dts=dts, schemes=schemes, paths=1000, progress=True)

for name, result in study.items():
    print(
        f"{name:22} error {result.errors[0]:.3f} at the largest step and "
        f"{result.errors[-1]:.3f} at the smallest, where {result.crossed_fraction[-1]:.1%} cross"
    )

figure = plot(study)

if __name__ == "__main__":
    figure.show()
