"""`make mutants`: mutmut makes small wrong edits to the source, and the tests must notice each.

    python -m tests.mutants [--sample N | --survivors] [PART ...]

It works on a copy in build/mutants, and leaves there, for each part, the edits that survived.
`--survivors` tries only those again, and `--sample` a seeded choice from each part.
"""

import argparse
import os
import random
import re
import shutil
import signal
import subprocess
import sys
from collections import Counter
from fnmatch import fnmatch
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parent.parent
COPY = ROOT / "build" / "mutants"
SECONDS_A_MUTANT = 1.0


class Part(NamedTuple):
    modules: str  # of ncps_core
    tests: str  # in the folders of tests/core
    functions: str = "*"
    # These kinds of edit mostly crash or reword a message, and would treble the time.
    left_out: str = "string assignment argument"


PARTS = {
    "statistics": Part(
        "_study.statistics _study.intervals _study.results _study.words _diagnostics.number_words",
        "statistics study_figures",
    ),
    "keys": Part(
        "_jobs.engines _run.batches _study.plan _run.ensemble _model.coefficients",
        "batches python_drifts",
        functions="*key__* *fingerprint__* *_digest__* x_fits__* x_cut__*",
        left_out="string",
    ),
    "export": Part("_run.export _scenario.snippet", "export stored", left_out="assignment"),
    "scenario": Part("_scenario.scenario _scenario.stored", "scenario stored versions"),
    "verdict": Part(
        "_theory.verdict _theory.collisions _theory.meetings _theory.drift_*",
        "verdict_criteria verdict",
    ),
}


def pytest_runtestloop():
    """A mutant meets the tests that reach it, the quickest first, until its time is up."""
    if "__mutmut_" in os.environ.get("MUTANT_UNDER_TEST", ""):
        signal.signal(signal.SIGPROF, lambda *_: os._exit(0))  # it counts as a survivor
        signal.setitimer(signal.ITIMER_PROF, SECONDS_A_MUTANT)


def pytest_exception_interact():
    signal.setitimer(signal.ITIMER_PROF, 0)


def find(folder, pattern, names):
    paths = (pattern.format(name.replace(".", "/")) for name in names.split())
    return [file.relative_to(COPY) for path in paths for file in sorted((COPY / folder).glob(path))]


def prepare(part):
    """The copy's path and file times never change, so the kernels are compiled once."""
    shutil.rmtree(COPY / "mutants", ignore_errors=True)
    for folder in ("ncps_core", "tests"):
        shutil.rmtree(COPY / folder, ignore_errors=True)
        shutil.copytree(ROOT / folder, COPY / folder)
    shutil.copy(ROOT / "pyproject.toml", COPY)
    sources = find("ncps_core", "{}.py", part.modules)
    for source in (COPY / source for source in sources):
        # mutmut skips a decorated function, so each property gets a plain method to call.
        decorated = r"@((?:cached_)?property)\n    def (\w+)\("
        plain = r"\2 = \1(lambda self: self._get_\2())\n    def _get_\2("
        source.write_text(re.sub(decorated, plain, source.read_text("utf-8")), "utf-8")
    settings = {
        "source_paths": ["ncps_core"],
        "only_mutate": sources,
        "disable_mutation_types": part.left_out.split(),
        "pytest_add_cli_args_test_selection": find("tests/core", "*/test_{}.py", part.tests),
        "pytest_add_cli_args": ["-p", "tests.mutants", "--assert=plain", "--tb=no"],
        "use_git_change_detection": [False],
    }
    lines = (f"{key} = " + "\n  ".join(map(str, values)) for key, values in settings.items())
    (COPY / "setup.cfg").write_text("\n".join(["[mutmut]", *lines]))
    return sources


def mutants_of(sources, functions):
    from mutmut.configuration import reset_config
    from mutmut.mutation.file_mutation import mutate_file_contents
    from mutmut.utils.format_utils import get_mutant_name

    reset_config()
    return [
        get_mutant_name(source, name)
        for source in sources
        for name in mutate_file_contents(str(source), source.read_text("utf-8")).mutant_names
        if any(fnmatch(name, function) for function in functions.split())
    ]


def mutmut(*arguments):
    command = [sys.executable, "-m", "mutmut", *arguments]
    done = subprocess.run(command, cwd=COPY, capture_output=True, encoding="utf-8")
    if done.returncode:
        sys.exit(done.stdout[-3000:] + done.stderr)
    return done.stdout


def edit(mutant):
    from mutmut.mutation.diff_apply import get_diff_for_mutant

    source = mutant.rpartition(".")[0].replace(".", "/") + ".py"
    return f"# {mutant}\n{get_diff_for_mutant(mutant, path=source)}\n"


def run(name, only_survivors, sample):
    part, report = PARTS[name], COPY / f"{name}.diff"
    chosen = everything = mutants_of(prepare(part), part.functions)
    if only_survivors:
        chosen = re.findall(r"(?m)^# (\S+)$", report.read_text("utf-8"))
    elif sample:
        chosen = random.Random(0).sample(everything, min(sample, len(everything)))
    print(f"{name}: trying {len(chosen)} of {len(everything)} mutants", flush=True)
    if not chosen:
        return
    mutmut("run", "--max-children", "1", *chosen)
    results = re.findall(r"(\S+): (?!not checked)(.+)", mutmut("results", "--all", "true"))
    alive = [mutant for mutant, status in results if status != "killed"]
    report.write_text("".join(map(edit, alive)), "utf-8")
    survived = Counter(mutant.rpartition(".")[0] for mutant in alive)
    for module, count in Counter(mutant.rpartition(".")[0] for mutant, _ in results).items():
        print(f"  {module}: {survived[module]} of {count} survived", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--sample", type=int, metavar="N")
    parser.add_argument("--survivors", action="store_true")
    options = parser.parse_args()
    if unknown := set(options.parts) - PARTS.keys():
        parser.error(f"no part is called {min(unknown)}. Choose from {', '.join(PARTS)}.")
    COPY.mkdir(parents=True, exist_ok=True)
    os.chdir(COPY)
    for name in options.parts or PARTS:
        run(name, options.survivors, options.sample)
