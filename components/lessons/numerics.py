"""What a step of finite size does to the particles, and how to tell."""

from .lesson import PATHS, Experiment, Lesson

LESSONS = {
    "refine": Lesson(
        "Halve Δ: one path converges",
        {
            **PATHS,
            "d": "4",
            "dt": "1/4",
            "compare": "semi-implicit",
            "seed": "9",
            "axes": "-4.4,4.4",
        },
        "A scheme is a rule that moves the particles in time steps Δ. With four steps, two "
        "schemes disagree about the same noise.",
        "Do they agree after nine halvings of Δ?",
        Experiment(
            "Halve Δ nine times",
            {"dt": "1/2048"},
            "Yes: one now hides the other. Halving Δ keeps the noise and fills in its midpoints, "
            "so the distance that has gone came from the schemes' errors.",
        ),
    ),
    "crossing": Lesson(
        "Tamed Euler crosses",
        {
            **PATHS,
            "d": "3",
            "gamma": "0.5",
            "dt": "1/1024",
            "seed": "88",
            "layout": "side",
            "show": "colours",
            "axes": "-2.2,2.1",
        },
        "The true particles never meet. On the left, the semi-discrete scheme keeps their order. "
        "On the right, tamed Euler swaps two, at the ×.",
        "Will a smaller step Δ cure it?",
        Experiment(
            "Divide Δ by 16",
            {"dt": "1/16384"},
            "No. At β = 1, a gap is too often smaller than one step of the noise. At either Δ, "
            "tamed Euler crosses on about one seed in eight.",
        ),
    ),
    "floor": Lesson(
        "A floor hides the collisions",
        {
            "panels": "min-gap",
            "d": "4",
            "gamma": "0.1",
            "dt": "1/256",
            "compare": "none",
            "seed": "21",
            "axes": "-3,3,0.0012,2.5",
        },
        "At β = 0.2 the true particles meet. Yet this scheme's smallest gap never goes under the "
        "dashed line.",
        "Is that a fact about the particles, or about the step Δ?",
        Experiment(
            "Divide Δ by 256",
            {"dt": "1/65536"},
            "About the step. The floor 2√(γΔ) is now 16 times lower, and the gap falls to it "
            "again. A scheme that cannot collide is no evidence that the particles do not.",
        ),
    ),
    "too-wide": Lesson(
        "In order, but too wide",
        {**PATHS, "d": "50", "compare": "neighbour-implicit", "layout": "side", "axes": "-20,20"},
        "Neither scheme lets particles cross, and both pictures look plausible. Yet on the left, "
        "they end a third wider.",
        "Which one will change when the step Δ shrinks?",
        Experiment(
            "Divide Δ by 16",
            {"dt": "1/16000"},
            "The semi-discrete one: its excess at the end falls to under a tenth, for 16 times the "
            "work. Keeping the order is not being right.",
        ),
    ),
    "printed": Lesson(
        "The scheme as printed",
        {
            **PATHS,
            "d": "2",
            "T": "4",
            "dt": "1/16",
            "compare": "semi-discrete-printed",
            "axes": "-1.7,4.9",
        },
        "The paper prints its scheme without a restart at each step. On the same noise, that one "
        "and the restarted one drift apart.",
        "Will a smaller step Δ bring them together?",
        Experiment(
            "Divide Δ by 64",
            {"dt": "1/1024"},
            "No: they end no closer than before. The printed formulas converge to another process, "
            "so no step is small enough. Restarted, they converge to the true one.",
        ),
    ),
    "order": Lesson(
        "Measure the order",
        {
            "d": "2",
            "scheme": "neighbour-implicit",
            "compare": "semi-discrete-printed",
            "x0": "even(-0.1, 0.1)",
            "view": "lab",
            "panels": "lab-error",
        },
        "This is each scheme's error over many runs, against its step Δ. The slope is the "
        "scheme's order, and the printed one's line is flat.",
        "Where does the restarted scheme lie?",
        Experiment(
            "Add it",
            {"schemes": "semi-discrete,semi-discrete-printed,neighbour-implicit"},
            "Between the two. Its error falls with Δ, so it converges. But at every Δ, the "
            "neighbour-implicit scheme is more accurate.",
        ),
    ),
}
