"""A hunt for drifts on which a confident verdict is false.

The oracle shares nothing with the verdict: Python evaluates the text on grids, and zooms in on the
largest value and the steepest slope.
`python -m tests.core.theory.test_verdict_hunt N` tries N formulas.
"""

import random
import re
import sys
from collections import Counter

import numpy as np
import pytest

from ncps_core import InputError, ParticleSystem, verdict
from ncps_core._formula.parse import parse
from ncps_core._theory.prover.enclosure import enclose
from ncps_core._theory.prover.facts import slope
from ncps_core._theory.prover.interval import Undecided

UNARY = ["abs", "sqrt", "sign", "exp", "log", "sin", "cos", "tan", "atan", "sinh", "cosh", "tanh"]
NAMES = {name: getattr(np, name.replace("atan", "arctan")) for name in UNARY}
NAMES |= {"min": np.minimum, "max": np.maximum}
GRID = np.union1d(np.arange(-600, 601) / 50, np.outer([-1, 1], np.geomspace(1e-3, 1e6, 150)))


def formula(draw, depth):
    if depth == 0 or draw.random() < 0.1:
        return draw.choice(["x"] * 14 + ["(x-0.3)", "(x+7)", "1", "2", "0.5", "10", "i", "i", "t"])
    a, kind = formula(draw, depth - 1), draw.random()
    if kind < 0.3:
        return f"{draw.choice(UNARY)}({a})"
    if kind < 0.4:
        return f"(-{a})"
    if kind < 0.52:
        return f"({a}**{draw.choice([2, 2, 3, 3, 0.5, 1.5, -1.0])})"
    b = formula(draw, depth - 1)
    if kind < 0.58:
        return f"{draw.choice(['min', 'max'])}({a},{b})"
    return f"({a}{draw.choice('++--**/')}{b})"


def values(texts, x, t):
    """(particles, points), with more digits and range than float64 where the machine has them."""
    x, t = np.asarray(x, np.longdouble), np.longdouble(t)
    rows = [
        eval(text, NAMES | {"x": x, "i": np.longdouble(i), "t": t}) + np.zeros_like(x)
        for i, text in enumerate(texts, 1)
    ]
    return np.array(rows)


def slopes(b, x):
    """Difference quotients, moved towards 0 by what rounding may explain."""
    rise = np.diff(b)
    rounding = 1e-11 * (1 + abs(b[..., 1:]) + abs(b[..., :-1]) + abs(x[1:]))
    return np.nan_to_num(np.sign(rise) * np.maximum(abs(rise) - rounding, 0) / np.diff(x))


def grows_under_zoom(text, size):
    """Whether the largest `size` on [−3, 3] keeps growing as the grid around it is refined."""
    x, peaks = np.linspace(-3, 3, 800, dtype=np.longdouble), []
    for _ in range(4):
        sizes = size(values(text, x, 0), x).max(axis=0)
        n = sizes.argmax()
        peaks.append(sizes[n])
        x = np.linspace(x[max(n - 1, 0)], x[min(n + 2, x.size - 1)], 200)
    return peaks[3] > 5 * peaks[2] > 25 * peaks[1] > 0


def objections(texts, answer):
    """What the oracle holds against each confident claim."""
    x, timed = GRID, re.search(r"\bt\b", texts[0])
    b = np.array([values(texts, x, t) for t in ((0, 0.3, 0.5, 1) if timed else (0,))])
    rate, near = slopes(b, x), abs(x) < 0.5  # farther out, nested functions overflow
    if answer.can_collide is False:
        if not np.isfinite(b[..., near]).all() or grows_under_zoom(texts, lambda b, x: abs(b)):
            yield "the drift is not finite"
        push = np.nan_to_num(b / x)
        middle, far = (push[..., (low < abs(x)) & (abs(x) < 30 * low)].max() for low in (1, 3e4))
        if far > 100 * max(middle, 1e4):
            yield "particles may escape"
    if answer.assumptions_hold:
        if (slopes(b.swapaxes(1, 2), np.arange(3.0)) < -1e-6).any():
            yield "the drifts are out of order"
        for own, text in zip(rate[0], texts, strict=True):
            far, close = abs(own[abs(x[1:]) > 1e4]).max(), abs(own[abs(x[1:]) < 300]).max()
            wild = far > 100 * (1 + close)
            if own.max() > 0 and (wild or grows_under_zoom([text], lambda b, x: abs(slopes(b, x)))):
                yield "the drift is neither Lipschitz nor non-increasing"
    if "it rises" in answer.assumptions and np.isfinite(b).all() and not (np.diff(b) > 0).any():
        yield "the drift rises nowhere"
    yield from false_witnesses(texts, answer.assumptions)


def false_witnesses(texts, sentence):
    place = r"(?:at x = |as x → )([-−+\d.e∞]*[\d∞])(?: when t = ([-\d.e]*\d))?"
    for claim, *where in re.findall(
        rf"(particle \d|value|pole|jumps up|jumps|bound) {place}", sentence
    ):
        x, t = float(where[0].replace("∞", "inf").replace("−", "-")), float(where[1] or 0)
        offsets = np.array([-1e-2, -1e-8, 0, 1e-8, 1e-2], np.longdouble)
        b = values(texts, x + offsets, t)
        if claim.startswith("particle"):
            true = b[int(claim[-1]) - 2, 2] >= b[int(claim[-1]) - 1, 2]
        elif claim in ("value", "pole"):
            true = not np.isfinite(b[:, 1:4]).all() or (abs(b[:, 1:4]) > 20 * abs(b[:, ::2])).any()
        elif claim == "bound":
            true = any(is_steeper_towards(texts, x, side, t) for side in (-1, 1))
        else:
            step = b[:, 3] - b[:, 1]
            true = ((step if claim == "jumps up" else abs(step)) > 1e-6).any()
        if not true:
            yield f"{claim} at {x}"


def is_steeper_towards(texts, x, side, t):
    steps = np.geomspace(1, 1e12, 25, dtype=np.longdouble)
    x = np.sign(x) * steps if np.isinf(x) else x + side / steps
    b = values(texts, x, t)
    rate = abs(np.diff(b) / np.diff(x))
    return not np.isfinite(rate).all() or (rate[:, -1] > 2 * rate[:, 14]).any()


def hunt(seed, count):
    draw, tally, false = random.Random(seed), Counter(), []
    while tally["formulas"] < count:
        text = formula(draw, draw.choice([2, 3, 3, 4])) + draw.choice(["", "", "-x", "-x**3"])
        texts = [text] * 3
        if draw.random() < 0.2:
            texts = [text.replace("i)", f"{k})") + f"+{k}" for k in draw.choices([0.5, 1, 4], k=3)]
        try:
            system = ParticleSystem([0.4, 0.7, 1.1], drift=texts)
        except InputError:
            continue
        answer = verdict(system)
        tally.update(
            ["formulas", f"collide {answer.can_collide}", f"hold {answer.assumptions_hold}"]
        )
        with np.errstate(all="ignore"):
            false += [(texts, objection) for objection in objections(texts, answer)]
    return tally, false


@pytest.mark.slow
def test_no_confident_verdict_is_false():
    tally, false = hunt(seed=0, count=200)
    assert false == []
    assert min(tally["collide False"], tally["hold True"], tally["hold False"]) > 20


@pytest.mark.parametrize("text", ["1/(x-0.31234)", "x**3", "-100*x+sign(x)", "x-x**3", "-i"])
def test_the_oracle_catches_a_false_verdict(text):
    with np.errstate(all="ignore"):
        assert list(objections([text] * 3, verdict(ParticleSystem([0, 1, 2]))))


@pytest.mark.parametrize("text", ["1/x", "sign(x)", "x**3", "-i", "sqrt(x)"])
def test_the_oracle_catches_a_false_witness(text):
    sentence = verdict(ParticleSystem([1, 2, 3], drift=text)).assumptions
    with np.errstate(all="ignore"):
        assert list(false_witnesses(["i+tanh(x)"] * 3, sentence))


def test_bounds_hold_every_value_and_difference_quotient():
    draw, checked = random.Random(1), 0
    for _ in range(1500):
        text, low = formula(draw, 3), draw.choice([0.0, -1.0, draw.uniform(-8, 8)])
        x = np.linspace(low, low + draw.choice([0.01, 1, 5]), 21)
        box = {"x": (low, float(x[-1])), "t": (0.5, 0.5), "i": (1.0, 1.0)}
        try:
            node = parse(text, "drift", "xit")
            (least, most), (fall, rise) = enclose(node, box), enclose(slope(node), box)
        except InputError, Undecided:
            continue
        with np.errstate(all="ignore"):
            b = values([text], x, 0.5)
            rate, slack = slopes(b, x), 1e-9 * (1 + abs(b))
        if (abs(b) < 1e100).all():
            checked += 1
            assert ((least - slack <= b) & (b <= most + slack)).all(), text
            assert min(fall, 0) <= rate.min() <= rate.max() <= max(rise, 0), text
    assert checked > 800


if __name__ == "__main__":
    tally, false = hunt(seed=1, count=int(sys.argv[1]))
    print(*false, tally, sep="\n")
