"""Questions about the particles that have a number or a curve for an answer."""

from .lesson import ACCURATE, PATHS, Experiment, Lesson

LESSONS = {
    "threshold": Lesson(
        "Collisions stop at β = 1",
        {
            **ACCURATE,
            "view": "measure",
            "panels": "measure-mean",
            "d": "2",
            "gamma": "0.5",
            "x0": "even(-0.5, 0.5)",
            "dt": "0.005",
            "quantity": "touched",
            "against": "beta",
            "values": "0:0.2:1.4",
        },
        "Two particles start 1 apart. With no repulsion, at β = 0, they have met by T = 1 on 48% "
        "of the paths. That chance falls as β grows, and from β = 1 on it is exactly 0.",
        "At β = 1, do they only need more time?",
        Experiment(
            "Wait until T = 25",
            {"T": "25"},
            "Below β = 1 the chance climbs towards 100%: at β = 0 it is now 89%. From β = 1 on it "
            "stays 0, however long you wait: the repulsion wins against the noise.",
        ),
    ),
    "rigidity": Lesson(
        "Rigidity against independent points",
        {
            **ACCURATE,
            "view": "distribution",
            "panels": "number-variance",
            "d": "40",
            "gamma": "0",
            "x0": "0",
            "dt": "0.002",
            "ensemble": "2000",
        },
        "Of 40 independent particles, count those in a window that holds L on average. At L = 10 "
        "you find 10, give or take 3: the count's variance is about 7.5.",
        "How much does the count vary if they repel?",
        Experiment(
            "Switch on γ",
            {"gamma": "1"},
            "Far less: see the axis. At L = 10 you find 9, 10 or 11 in over 90% of the runs. The "
            "variance is about 0.6, and grows only as ln L. That is called rigidity.",
        ),
    ),
    "outlier": Lesson(
        "An outlier that the bulk swallows",
        {
            **ACCURATE,
            **PATHS,
            "d": "100",
            "x0": "20*(i > 99)",
            "dt": "0.0005",
            "axes": "-22,29",
        },
        "One particle starts at a = 20, and 99 start at 0. The bulk spreads as 2√(γ·d·t), and "
        "pushes the outlier ahead along a line, give or take its noise, at the speed γ·d/a = 5.",
        "A line outruns a square root in the end. Is every outlier safe?",
        Experiment(
            "Start it at a = 8",
            {"x0": "8*(i > 99)"},
            "The bulk swallows every outlier for good, at about t = a²/(γ·d): here 0.64, and 4 for "
            "a = 20. For large d that is the sharp threshold of Baik, Ben Arous and Péché.",
        ),
    ),
    "wells": Lesson(
        "A density that splits between two wells",
        {
            **ACCURATE,
            **PATHS,
            "d": "100",
            "gamma": "0.01",
            "sigma": "0.1",
            "drift": "-x^3",
            "x0": "0",
            "T": "3",
            "dt": "0.001",
            "show": "histogram",
            "axes": "-2.4,2.4",
        },
        "The drift −x³ holds 100 particles in one well, between ±1.28. The curve on their "
        "histogram is the limit for large d: computed, and not a formula.",
        "What does a ridge in the middle of the well do?",
        Experiment(
            "Set the drift to 3x − x³",
            {"drift": "3x - x^3"},
            "The dip deepens until the density splits in two. About half of the particles settle "
            "in each well, 1.26 to 2.10 away from the ridge. In the end, none is left in between.",
        ),
    ),
}
