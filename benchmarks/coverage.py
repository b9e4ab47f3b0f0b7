"""How often a study's 95% intervals hold the truth: `make bench ARGS=coverage`.

Each model's paths are computed once, as a pool. The truth is the whole pool's figure, and each
study is a random draw from it.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ncps_core import ParticleSystem
from ncps_core.frontend import StudyPlan, summarise

from .measure import table

SCHEMES = ("semi-discrete", "neighbour-implicit", "tamed-euler", "tamed-euler-sorted")
STUDIES = 4000
COARSE = (2**-3, 2**-4, 2**-5, 2**-6)
# d, the steps, the paths of the pool, and those of a study, from the fewest that get no note.
CASES = (
    (2, COARSE, 200_000, (2000,)),
    (3, (2**-4, 2**-6, 2**-8), 200_000, (200, 1000)),
    (4, COARSE, 100_000, (50, 200)),
    (8, COARSE, 60_000, (50, 200)),
)


def pool(plan: StudyPlan, paths: int) -> list[bytes]:
    """Each path as a batch of its own."""
    whole = b"".join(plan.run(batch) or b"" for batch in plan.batches(paths))
    return [whole[n : n + plan.bytes_a_path] for n in range(0, len(whole), plan.bytes_a_path)]


def hits(
    plan: StudyPlan, paths: list[bytes], size: int, studies: int
) -> dict[tuple[str, str], list[bool]]:
    """By scheme and figure, whether each interval that was not flagged held the truth."""
    truths, generator = summarise(plan, paths), np.random.default_rng(0)
    found: dict[tuple[str, str], list[bool]] = defaultdict(list)
    for _ in range(studies):
        study = summarise(plan, [paths[n] for n in generator.integers(len(paths), size=size)])
        for name, result in study.items():
            truth, sound = truths[name], ~result.dominated
            figures = [("error", result.error_intervals[sound], truth.errors[sound])]
            if result.bias_intervals is not None and truth.bias is not None:
                figures.append(("bias", result.bias_intervals[sound], truth.bias[sound]))
            if result.order_interval:
                slope = np.polyfit(np.log(plan.dts[sound]), np.log(truth.errors[sound]), 1)[:1]
                figures.append(("order", np.array([result.order_interval]), slope))
            for figure, ends, true in figures:
                found[name, figure] += ((ends[:, 0] <= true) & (true <= ends[:, 1])).tolist()
    return found


def rows(plan: StudyPlan, paths: list[bytes], size: int) -> Iterator[list[object]]:
    found = hits(plan, paths, size, STUDIES)
    for name in plan.schemes:
        row: list[object] = [f"{plan.system.d} ({size})", name]
        for figure, each in (("error", plan.dts.size), ("bias", plan.dts.size), ("order", 1)):
            held = found[name, figure]
            given = f"{len(held) / (STUDIES * each):.0%}"
            row.append(f"{np.mean(held):.1%} ({given})" if held else "none")
        yield row


def main() -> None:
    found: list[list[object]] = []
    for d, dts, pooled, sizes in CASES:
        plan = StudyPlan(ParticleSystem(np.linspace(-1, 1, d)), 1, dts, SCHEMES)
        paths = pool(plan, pooled)
        found += [row for size in sizes for row in rows(plan, paths, size)]
    title = "Coverage of the intervals that are not flagged (and their share of all)"
    table(title, ["d (paths)", "Scheme", "Error", "Bias", "Order"], found)


if __name__ == "__main__":
    main()
