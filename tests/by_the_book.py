"""The schemes and the noise, written straight from their formulas, sharing no code with ours."""

import math

import numpy as np

MASK = 0xFFFFFFFF


def repulsion(x, gamma, nearest=1):
    d = len(x)
    return np.array(
        [
            sum(gamma[i, j] / (x[i] - x[j]) for j in range(d) if abs(i - j) >= nearest)
            for i in range(d)
        ]
    )


def implicit(r, gamma, h):
    """Minimise the convex function by dense Newton steps, halved until they keep the order."""
    d = len(r)
    z = r.mean() + np.arange(d) - (d - 1) / 2
    for _ in range(2000):
        apart = z[:, None] - z + np.eye(d)
        springs = h * gamma / apart**2
        hessian = np.eye(d) + np.diag(springs.sum(axis=1)) - springs
        move = np.linalg.solve(hessian, r - z + h * (gamma / apart).sum(axis=1))
        if np.max(abs(np.diff(move)) / np.diff(z)) < 1e-10:
            return z + move
        while np.any(np.diff(z + move) < np.diff(z) / 2):
            move /= 2
        z = z + move
    raise AssertionError("the reference solver did not converge")


def linear_gap_step(x, gamma, b, n, h):
    y = []
    for i in range(len(x) - 1):
        others = [k for k in range(len(x)) if k not in (i, i + 1)]
        gap = x[i + 1] - x[i]
        alpha = (b[i + 1] - b[i]) / gap
        alpha -= sum(gamma[i, k] / ((x[i + 1] - x[k]) * (x[i] - x[k])) for k in others)
        beta = sum((gamma[i, k] - gamma[i + 1, k]) / (x[i + 1] - x[k]) for k in others)
        phi = math.expm1(alpha * h) / (alpha * h) if alpha else 1.0
        y.append(math.exp(alpha * h) * gap - beta * h * phi + n[i + 1] - n[i])
    return np.array(y), np.mean(x + h * b + n)


def from_gaps(gaps, mean):
    x = np.concatenate([[0], np.cumsum(gaps)])
    return x - x.mean() + mean


def step(scheme, x, gamma, b, n, h):
    d = len(x)
    f = repulsion(x, gamma) + b
    if scheme == "euler":
        return x + h * f + n
    if scheme == "tamed-euler":
        return x + h * f / (1 + h * np.linalg.norm(f)) + n
    if scheme == "tamed-euler-sorted":
        return np.sort(x + h * f / (1 + h * abs(f)) + n)
    if scheme == "semi-discrete":
        y, mean = linear_gap_step(x, gamma, b, n, h)
        return from_gaps(np.sqrt(y**2 + 4 * gamma.diagonal(1) * h), mean)
    far = abs(np.subtract.outer(range(d), range(d))) >= 2
    stiffness = (gamma * far / (x[:, None] - x + np.eye(d)) ** 2).sum(axis=1).max()
    if scheme == "semi-implicit" or h * stiffness > 4:
        return implicit(x + h * b + n, gamma, h)
    return implicit(x + h * (repulsion(x, gamma, 2) + b) + n, gamma * ~far, h)


def philox(counter, key):
    (c0, c1, c2, c3), (k0, k1) = counter, key
    for _ in range(10):
        p0, p1 = 0xD2511F53 * c0, 0xCD9E8D57 * c2
        c0, c1, c2, c3 = (p1 >> 32) ^ c1 ^ k0, p1 & MASK, (p0 >> 32) ^ c3 ^ k1, p0 & MASK
        k0, k1 = (k0 + 0x9E3779B9) & MASK, (k1 + 0xBB67AE85) & MASK
    return c0, c1, c2, c3


def normal(seed, path, particle, d, level, place):
    """As docs/formats.md specifies it."""
    half, pair = divmod(particle, (d + 1) // 2)
    words = philox((pair, path, place & MASK, place >> 32 | level << 24), (seed & MASK, seed >> 32))
    radial, angular = words[0] | words[1] << 32, words[2] | words[3] << 32
    radius = math.sqrt(-2 * math.log(1 - (radial >> 12) / 2**52)) * (-1) ** (angular & 1)
    angle = ((angular >> 12) / 2**52 - 0.5) * math.pi / 2
    return radius * (math.sin(angle) if half != (angular >> 1 & 1) else math.cos(angle))


def increments(seed, path, d, T, steps):
    roots = steps // (steps & -steps)

    def normals(level, count):
        return np.array(
            [[normal(seed, path, i, d, level, n) for i in range(d)] for n in range(count)]
        )

    dW, level = math.sqrt(T / roots) * normals(0, roots), 0
    while len(dW) < steps:
        level += 1
        swing = math.sqrt(T / len(dW)) * normals(level, len(dW))
        dW = np.stack([dW + swing, dW - swing], axis=1).reshape(-1, d) / 2
    return dW
