"""One step in any family, straight from the formulas, sharing no code with ours."""

import math
from dataclasses import dataclass

import numpy as np


@dataclass
class Book:
    name: str
    gamma: np.ndarray  # (d, d), with a zero diagonal
    walls: tuple = ()  # their strengths

    @property
    def span(self):
        return {"circle": 2 * math.pi, "jacobi": math.pi / 2}.get(self.name)

    def position(self, y):
        return {"wishart": y**2, "jacobi": np.sin(y) ** 2}.get(self.name, y)

    def force(self, y):
        """It takes complex y, so that a complex step gives its slopes."""
        eye, x = np.eye(len(y)), self.position(y)
        apart = x[:, None] - x + eye
        pair = {
            "circle": lambda: 0.5 / np.tan(apart / 2),
            "hyperbolic": lambda: 1 / np.tanh(apart),
            "wishart": lambda: 2 * y[:, None] / apart,
            "jacobi": lambda: np.sin(2 * y[:, None]) / apart,
        }[self.name]()
        force = (self.gamma * pair).sum(axis=1)
        if self.name == "wishart":
            force += self.walls[0] / y
        if self.name == "jacobi":
            force += self.walls[0] / np.tan(y) - self.walls[1] * np.tan(y)
        return force

    def chain(self):
        """The gaps are `matrix @ y + offset`, and each has a strength."""
        eye = np.eye(len(self.gamma))
        rows = [(eye[i + 1] - eye[i], 0, self.gamma[i, i + 1]) for i in range(len(eye) - 1)]
        if self.walls:
            rows.insert(0, (eye[0], 0, self.walls[0]))
        if self.name == "jacobi":
            rows.append((-eye[-1], self.span, self.walls[1]))
        if self.name == "circle":
            rows.append((eye[0] - eye[-1], self.span, self.gamma[0, -1]))
        return map(np.array, zip(*rows, strict=True))

    def gaps(self, y):
        matrix, offset, _ = self.chain()
        return matrix @ y + offset

    def near(self, y):
        matrix, _, strength = self.chain()
        return matrix.T @ (strength / self.gaps(y))

    def solve(self, force, target, h, z):
        """z = target + h·force(z), by dense Newton steps that are halved to keep the order."""
        for _ in range(500):
            move = np.linalg.solve(np.eye(len(z)) - h * slopes(force, z), target - z + h * force(z))
            if np.max(abs(self.gaps(z + move) / self.gaps(z) - 1)) < 1e-9:
                return z + move
            while np.any(self.gaps(z + move) < self.gaps(z) / 2):
                move /= 2
            z = z + move
        raise AssertionError("the reference solver did not converge")

    def semi_discrete(self, y, n, h):
        matrix, _, strength = self.chain()
        kappa, gaps = strength * abs(matrix).sum(axis=1), self.gaps(y)
        alpha = (matrix @ self.force(y) - kappa / gaps) / gaps
        gaps = np.sqrt((np.exp(alpha * h) * gaps + matrix @ n) ** 2 + 2 * kappa * h)
        gaps *= self.span / gaps.sum() if self.span else 1
        if self.walls:
            return np.cumsum(gaps)[: len(y)]
        placed = np.cumsum([0, *gaps[: len(y) - 1]])
        return placed - placed.mean() + np.mean(y + n)

    def step(self, scheme, y, n, h):
        def far(y):
            return self.force(y) - self.near(y)

        if scheme == "euler":
            return y + h * self.force(y) + n
        if scheme == "semi-discrete":
            return self.semi_discrete(y, n, h)
        if scheme == "semi-implicit" or h * (-slopes(far, y).diagonal()).max() > 4:
            return self.solve(self.force, y + n, h, y)
        return self.solve(self.near, y + h * far(y) + n, h, y)


def slopes(function, y):
    return np.array([function(y + 1e-30j * unit).imag * 1e30 for unit in np.eye(len(y))]).T
