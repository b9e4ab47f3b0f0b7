"""The presets. tests/test_lessons.py checks that each one shows what its text claims."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Lesson:
    title: str
    settings: dict[str, str]  # as the keys of a link
    watch: str
    experiment: str
    button: str
    action: tuple[str, object]  # of assets/actions.js, which does the experiment


_ACCURATE = {"scheme": "neighbour-implicit", "compare": "none"}

# Links name these keys, so none can be removed.
LESSONS = {
    "beta": Lesson(
        "Dyson's β = 1, 2, 4",
        {**_ACCURATE, "gamma": "0.5"},
        "At β = 2γ/σ² = 1, these paths move as the eigenvalues of a real symmetric matrix of "
        "Brownian motions. Neighbours come very close, yet never touch. Complex matrices give "
        "β = 2, and quaternion ones β = 4.",
        "set γ to 1 and then to 2. On the same noise, the minimum gap rises each time.",
        "Go to β = 4",
        ("setFields", {"gamma": "2"}),
    ),
    "crossing": Lesson(
        "Tamed Euler crosses",
        {"seed": "2"},
        "Both schemes get the same noise. The true particles never meet, but tamed Euler steps "
        "two of them past each other, at the ×, and its minimum gap turns negative. The "
        "semi-discrete gaps cannot fall under their floor.",
        "draw new seeds. Tamed Euler crosses on about a quarter of them.",
        "New seed",
        ("newSeed", None),
    ),
    "touch": Lesson(
        "Below β = 1, particles touch",
        {"d": "4", "gamma": "0.1", "scheme": "semi-implicit", "compare": "none", "dt": "2^-8"},
        "At β = 0.2 the repulsion is too weak, and the true particles meet. This scheme keeps "
        "them apart all the same, but only by a sliver that depends on its step.",
        "divide Δ by 16. The smallest gap falls too, with no limit in sight.",
        "Divide Δ by 16",
        ("refine", 16),
    ),
    "refine": Lesson(
        "Halve Δ: one path converges",
        {"d": "4", "dt": "1/8", "compare": "semi-implicit"},
        "With eight steps, two schemes disagree about the same Brownian path. Halving Δ keeps "
        "that path and fills in its midpoints, so any change is the scheme's error shrinking.",
        "halve Δ six times, and watch the two schemes close in on one picture.",
        "Halve Δ",
        ("refine", 2),
    ),
    "too-wide": Lesson(
        "In order, but too wide",
        {"d": "50", "compare": "neighbour-implicit", "layout": "side"},
        "Neither scheme lets particles cross, and both pictures look plausible. Yet the "
        "semi-discrete crowd ends about a third too wide. Keeping order is not being right.",
        "divide Δ by 16. The excess falls to under a tenth, for 16 times the work.",
        "Divide Δ by 16",
        ("refine", 16),
    ),
    "printed": Lesson(
        "The scheme as printed",
        {"d": "2", "compare": "semi-discrete-printed", "view": "lab"},
        "The paper never restarts its split, and so it follows another process: its error stays "
        "near 0.4 however small Δ is. Restarted at every step, the same formulas converge.",
        "open the live run, where the two drift apart on the same noise.",
        "Open the live run",
        ("showTab", "live"),
    ),
    "semicircle": Lesson(
        "The semicircle from a point",
        {**_ACCURATE, "d": "50", "x0": "0", "overlays": "edge"},
        "Fifty particles start at 0 and push each other out as √t. The outermost stay close to "
        "the dashed edge ±2√(γdt), and the crowd is densest in the middle.",
        "open Distributions. Over many runs, the positions fill Wigner's semicircle.",
        "Open Distributions",
        ("showTab", "distribution"),
    ),
    "crystal": Lesson(
        "The Hermite crystal",
        {**_ACCURATE, "d": "10", "sigma": "0", "x0": "0", "overlays": "hermite"},
        "Without noise, the particles keep one shape and only grow. They sit at √(2γt) times "
        "the zeros of the Hermite polynomial of degree d, drawn dotted.",
        "add a little noise. The particles then tremble about those same paths.",
        "Set σ = 0.25",
        ("setFields", {"sigma": "0.25"}),
    ),
    "equilibrium": Lesson(
        "Confinement and equilibrium",
        {**_ACCURATE, "d": "20", "drift": "-x", "x0": "0", "T": "6", "overlays": "edge"},
        "The drift −x pulls inwards while the repulsion pushes out. By t = 2 they balance: the "
        "particles keep moving, but the width of the crowd has settled.",
        "make the pull four times stronger. The crowd becomes half as wide.",
        "Set the drift to −4x",
        ("setFields", {"drift": "-4x"}),
    ),
    "general": Lesson(
        "Unequal γ, correlated noise",
        {**_ACCURATE, "gamma": "decay(1, 2)", "sigma": "correlated(1, 0.9)"},
        "Here γ falls as 1/|i − j|², and any two noises have the correlation 0.9. What the noises "
        "share moves the whole crowd and leaves the gaps alone, so the paths run almost "
        "in parallel.",
        "remove the correlation. The gaps become about three times as restless.",
        "Make the noises independent",
        ("setFields", {"sigma": "1"}),
    ),
}
