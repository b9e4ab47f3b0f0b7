"""Which section of docs/glossary.md explains each part of the page."""

SECTIONS = {
    "the-equation": ("equation",),
    "the-steps": ("steps",),
    "trajectories": ("trajectories",),
    "minimum-gap": ("min-gap",),
    "collision-checks": ("collisions",),
    "errors": ("convergence", "lab-error", "lab-time", "advice", "caveats"),
    "crossings-and-bias": ("lab-crossed", "lab-bias", "results"),
    "positions": ("positions", "largest", "smallest"),
    "gaps": ("spacings", "gap-ratio"),
    "an-exact-mean": ("moment",),
}
SECTION_OF = {part: section for section, parts in SECTIONS.items() for part in parts}
