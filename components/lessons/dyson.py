"""Dyson's motion, from independent particles to the laws of random matrices."""

from .lesson import ACCURATE, PATHS, PATHS_AND_GAP, Experiment, Lesson

_FEW = {**ACCURATE, **PATHS, "d": "5", "show": "colours"}
_FROM_A_POINT = {**ACCURATE, **PATHS, "x0": "0", "overlays": "edge"}

LESSONS = {
    "free": Lesson(
        "No repulsion",
        {
            **_FEW,
            "gamma": "0",
            "x0": "even(-0.5, 0.5)",
            "seed": "8",
            "axes": "-3.3,3.7",
        },
        "Each line is a particle's position over time. With the repulsion γ at 0, only noise moves "
        "them, and they wander through each other.",
        "What if they repel?",
        Experiment(
            "Switch on γ",
            {"gamma": "1"},
            "The noise is the same, wiggle for wiggle. But each pair now pushes apart with the "
            "force γ/distance, and the colours keep their order: this is Dyson's Brownian motion.",
        ),
    ),
    "matrix": Lesson(
        "They are eigenvalues",
        {**_FEW, "gamma": "0.5", "show": "matrix", "seed": "4", "axes": "-3.8,4.8"},
        "Each entry of this symmetric matrix is a Brownian motion. Its five eigenvalues, the thin "
        "lines, follow the particles with γ = ½.",
        "What if the entries are complex?",
        Experiment(
            "Make it complex",
            {"gamma": "1"},
            "A complex entry has two parts, so the eigenvalues repel twice as hard: γ = 1. Dyson "
            "counts the parts as β = 2γ/σ², where σ is the size of the noise.",
        ),
    ),
    "beta": Lesson(
        "Dyson's β = 1, 2, 4",
        {
            **_FEW,
            **PATHS_AND_GAP,
            "d": "4",
            "gamma": "0.5",
            "seed": "13",
            "axes": "-3.3,5.2,0.008,2",
        },
        "β = 2γ/σ² weighs repulsion against noise. At β = 1, as for real matrices, neighbours "
        "come very close, yet never touch.",
        "How close do they come at β = 4?",
        Experiment(
            "Go to β = 4",
            {"gamma": "2"},
            "At β = 4, as for quaternion matrices, the near misses are gone. On the same noise, "
            "the smallest gap is over ten times as wide as at β = 1.",
        ),
    ),
    "touch": Lesson(
        "Below β = 1, particles touch",
        {**_FEW, "d": "4", "gamma": "0.1", "seed": "21", "axes": "-1.75,1.65"},
        "At β = 0.2 the noise beats the repulsion. The scheme keeps the order, yet between its "
        "steps the true particles touch again and again, most likely at the diamonds.",
        "Can this weak repulsion ever keep them apart?",
        Experiment(
            "Set σ = 0.25",
            {"sigma": "0.25"},
            "Yes, against a weaker noise. Only the ratio β = 2γ/σ² decides: it is now 3.2, and "
            "from 1 upwards the particles never meet. The chance of a touch is 0.",
        ),
    ),
    "crystal": Lesson(
        "The Hermite crystal",
        {**_FROM_A_POINT, "d": "10", "sigma": "0", "overlays": "hermite", "axes": "-5.8,5.8"},
        "Without noise, β = ∞. The particles keep one shape and only grow: they sit at √(2γt) "
        "times the zeros of a Hermite polynomial, drawn dotted.",
        "Does noise melt this crystal?",
        Experiment(
            "Set σ = 0.5",
            {"sigma": "0.5"},
            "Not at β = 8. Each particle trembles about its own dotted path, and most of the time "
            "it is nearer to that one than to any other.",
        ),
    ),
    "semicircle": Lesson(
        "The semicircle from a point",
        {**_FROM_A_POINT, "d": "100", "axes": "-21.5,21.5"},
        "A hundred particles start at 0 and push each other out. The outermost stay close to the "
        "dashed edge, which grows as √t.",
        "How are they spread between the edges?",
        Experiment(
            "Count them",
            {"show": "histogram"},
            "They are densest in the middle. Even in one run, the histogram fills Wigner's "
            "semicircle, of radius 2√(γ·d·t) for d particles.",
        ),
    ),
    "spacings": Lesson(
        "Repulsion leaves a fingerprint",
        {
            **ACCURATE,
            "d": "20",
            "gamma": "0",
            "x0": "0",
            "view": "distribution",
            "panels": "spacings",
            "ensemble": "1000",
        },
        "These are the gaps between neighbours, over many runs. Without repulsion, the smallest "
        "gaps are the most common, as in Poisson's law.",
        "Which gaps are common if they repel?",
        Experiment(
            "Switch on γ",
            {"gamma": "1"},
            "Small gaps have all but vanished, and so have large ones. The histogram follows "
            "Wigner's surmise, the law of the gap of a 2 × 2 random matrix.",
        ),
    ),
    "equilibrium": Lesson(
        "Confinement and equilibrium",
        {**_FROM_A_POINT, "d": "20", "drift": "-x", "T": "6", "axes": "-7.5,7.5"},
        "The drift −x pulls inwards while the repulsion pushes out. By t = 2 they balance, and the "
        "width has settled.",
        "How wide do they spread if the pull is four times stronger?",
        Experiment(
            "Set the drift to −4x",
            {"drift": "-4x"},
            "Half as wide as before, in grey, and it settles sooner. The push falls as 1/width and "
            "the pull grows as the width, so they balance at a width of order 1/√pull.",
            keeps_ghost=True,
        ),
    ),
    "general": Lesson(
        "Unequal γ, correlated noise",
        {
            **_FEW,
            "d": "6",
            "gamma": "decay(1, 2)",
            "sigma": "correlated(1, 0.9)",
            "axes": "-4.4,3.2",
        },
        "Here γ falls as 1/|i − j|², and any two noises have the correlation 0.9. The paths run "
        "almost in parallel.",
        "Which part of the noise do the gaps feel?",
        Experiment(
            "Independent noises",
            {"sigma": "1"},
            "Only the part that is not shared. Each particle has as much noise as before, yet the "
            "gaps are about three times as restless.",
        ),
    ),
}
