"""Non-crossing bridges, and the same repulsion on a circle, at long range, and between walls."""

from .lesson import ACCURATE, PATHS, Experiment, Lesson

_COLOURED = {**ACCURATE, **PATHS, "show": "colours"}

LESSONS = {
    "bridges": Lesson(
        "Bridges that never cross",
        {
            **_COLOURED,
            "d": "7",
            "gamma": "0",
            "drift": "-x/(1-t)",
            "x0": "0",
            "dt": "0.0005",
            "axes": "-2.9,2.9",
        },
        "The drift −x/(1 − t) brings each particle back to 0 at t = 1. These are seven independent "
        "Brownian bridges.",
        "What would we see if we kept only the runs with no crossing?",
        Experiment(
            "Forbid crossings",
            {"gamma": "1", "overlays": "edge"},
            "A watermelon. To forbid crossings is exactly to add Dyson's repulsion at β = 2, so "
            "the bridges swell apart. Many of them would fill an ellipse.",
        ),
    ),
    "circle": Lesson(
        "On a circle",
        {
            **_COLOURED,
            "family": "circle",
            "d": "12",
            "gamma": "0",
            "x0": "even(-0.5, 0.5)",
            "T": "4",
            "dt": "0.002",
            "axes": "-3.2,3.2",
        },
        "The positions are now angles. Without repulsion, the particles wander round the circle in "
        "clumps, and leave holes.",
        "Where does repulsion put them, with no edge to escape to?",
        Experiment(
            "Go to β = 16",
            {"gamma": "8"},
            "They spread at once into an almost even ring, which turns as one body. At β = 2, they "
            "are the eigenvalues of a random unitary matrix.",
        ),
    ),
    "hyperbolic": Lesson(
        "A push that never fades",
        {
            **_COLOURED,
            "family": "hyperbolic",
            "d": "5",
            "x0": "0",
            "T": "8",
            "dt": "0.004",
            "axes": "-41,41",
        },
        "The force γ·coth(distance) tends to γ, not to 0. So the particles part at the steady "
        "speeds 0, ±2γ and ±4γ.",
        "How far do they get with Dyson's force γ/distance?",
        Experiment(
            "Use Dyson's force",
            {"family": "dyson"},
            "They spread only as √t. The straight lines, now grey, are the logs of the singular "
            "values of a product of random matrices. Their slopes are its Lyapunov exponents.",
            keeps_ghost=True,
        ),
    ),
    "wishart": Lesson(
        "Wishart: against a wall",
        {**_COLOURED, "family": "wishart(5)", "d": "5", "x0": "0", "axes": "-3,110"},
        "These are the eigenvalues of GG*, where G holds m noisy samples of 5 variables. None can "
        "be negative, and at m = 5 the lowest hugs the wall at 0.",
        "What do more samples do?",
        Experiment(
            "Take m = 25",
            {"family": "wishart(25)"},
            "They lift all the particles off the wall. The mean grows as 2γmt, five times as fast "
            "as before, and the matrix is now far from singular.",
        ),
    ),
    "jacobi": Lesson(
        "Jacobi: between two walls",
        {
            **_COLOURED,
            "family": "jacobi(8, 8)",
            "d": "7",
            "x0": "even(0.1, 0.9)",
            "T": "0.1",
            "dt": "0.00005",
            "axes": "-0.03,1.03",
        },
        "The wall at 0 pushes harder as p grows, and the wall at 1 as q grows. At p = q = 8, the "
        "particles fill the room between them.",
        "Where do they settle if q is four times p?",
        Experiment(
            "Take q = 32",
            {"family": "jacobi(8, 32)"},
            "The upper wall presses them down, until their mean is about p/(p + q) = 0.2. They are "
            "the eigenvalues of (A + B)⁻¹A, for Wishart matrices of p and q samples.",
        ),
    ),
}
