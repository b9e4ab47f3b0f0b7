"""A model and a run as text fields. The form, links, files and the command line all come here."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from .._diagnostics.diagnostic import texts
from .._diagnostics.of_run import of_rounding
from .._errors import InputError, nearest_name, positive_number, quoted, whole_number
from .._formula.doubts import remarks
from .._io.family import family_kind, read_family
from .._io.fields import may_use_d, read_drift, read_values
from .._io.limits import Limits
from .._io.numbers import is_plain, number_text, read_number, read_whole_number
from .._io.shapes import EQUILIBRIUM
from .._kernels.noise.brownian import LARGEST_SEED
from .._kernels.runtime.jit import Floats
from .._model.beta import beside_gamma, checked_beta, gamma_for
from .._model.equilibrium import names_equilibrium
from .._model.fields import TABLES, checked_table, size_of_tables
from .._model.grid import Grid
from .._model.start import check_start
from .._model.system import ParticleSystem, coefficients
from ..families import Dyson, Family
from ..families._family import parameter_names
from ..schemes._fitting import check_milstein, fitted
from ..schemes._lookup import find_scheme

Fields = Mapping[str, str | Floats]

# Stored links and files leave these out, so they can never change. A family has its own x0 and T.
DEFAULTS: Mapping[str, str] = MappingProxyType(
    {
        "d": "8",
        "gamma": "1",
        "sigma": "1",
        "drift": "0",
        "x0": "even(-1, 1)",
        "dt": "0.001",
        "T": "1",
        "seed": "0",
        "scheme": "semi-discrete",
        "compare": "tamed-euler",
        "milstein": "0",
        "family": "dyson",
    }
)
# `beta` has no default and no field of its own: reading turns it into `gamma`.
KEYS = (*DEFAULTS, "beta")
_YES, _NO = ("1", "true", "yes", "on"), ("0", "false", "no", "off")


class ScenarioError(InputError):
    """The `InputError` for one or more bad fields. `problems` has the message for each, by key.

    Example:
        >>> from ncps_core import frontend
        >>> frontend.ScenarioError({"T": "T is empty.", "dt": "dt is empty."}).field
        'T'
    """

    def __init__(self, problems: Mapping[str, str]) -> None:
        super().__init__(next(iter(problems)), "\n".join(problems.values()))
        self.problems = dict(problems)

    def __reduce__(self) -> tuple[type, tuple[dict[str, str]]]:
        return ScenarioError, (self.problems,)


@dataclass(frozen=True, eq=False)
class Scenario:
    """A model and the settings of a run, read from text as the page, links and files hold them.

    Make one with `Scenario.parse` or `load_scenario`.

    Attributes:
        fields: every key's text or array, as it was given or by default. A `beta` has become
            the `gamma` that it means.
        readings: how a field was understood, by key, where that is not plain to see.
        system: the model.
        T: the final time.
        dt: the largest step, as it was asked for.
        steps: the number of equal steps that reach `T`.
        seed: of the noise.
        scheme: the scheme's name.
        compare: the name of a second scheme to run on the same noise, or None.
        milstein: whether to add the Milstein term.
        notes: sentences on the time grid, such as that `dt` does not divide `T`.

    Example:
        >>> from ncps_core import Scenario, simulate
        >>> scenario = Scenario.parse({"d": "3", "dt": "2^-8"})
        >>> run = simulate(scenario.system, scenario.T, scenario.dt, scenario.scheme, check=False)
        >>> print(run.steps, run.x[0, 0])
        256 [-1.  0.  1.]
    """

    fields: Fields
    readings: Mapping[str, str]
    system: ParticleSystem
    T: float
    dt: float
    steps: int
    seed: int
    scheme: str
    compare: str | None
    milstein: bool
    notes: tuple[str, ...]

    @property
    def schemes(self) -> tuple[str, ...]:
        """The name of `scheme`, and that of `compare` if there is one."""
        return (self.scheme, self.compare) if self.compare else (self.scheme,)

    @staticmethod
    def parse(fields: Fields, limits: Limits | None = None) -> Scenario:
        """Read a scenario from its fields, or raise an `InputError` that names every bad one.

        Args:
            fields: text by key: `family`, `d`, `gamma`, `sigma`, `drift`, `x0`, `dt`, `T`, `seed`,
                `scheme`, `compare` and `milstein`; see docs/formats.md. A key that is left out
                takes its default. γ, σ and the start may be arrays. Without `d`, it is the size of
                those that are lists. `beta` may stand in place of `gamma`.
            limits: a `frontend.Limits` on the scenario's size; by default the dashboard's.

        Returns:
            The scenario.

        Example:
            >>> from ncps_core import Scenario
            >>> Scenario.parse({"x0": "0 1 2 3", "gamma": "1/d"}).system.gamma
            0.25
        """
        return _Reader(fields, limits or Limits()).scenario()


def parse_without_start(fields: Fields, limits: Limits) -> Scenario:
    """For a run that starts at another time or place, which `simulate` will check."""
    return _Reader(fields, limits, checks_start=False).scenario()


def completed(fields: Mapping[str, str], limits: Limits) -> dict[str, str]:
    """The text of every key: `fields`, filled in as `parse` would under `limits`. It may be bad.

    Example:
        >>> from ncps_core import frontend
        >>> frontend.completed({"x0": "0 1 2"}, frontend.Limits())["d"]
        '3'
    """
    reader = _Reader(fields, limits)
    if d := reader.attempt(reader.size):
        reader.attempt(reader.resolve_beta, d, Dyson())
    return {key: reader.text(key) for key in DEFAULTS}


def overlaid[Value](fields: Mapping[str, Value], changes: Mapping[str, Value]) -> dict[str, Value]:
    """`fields` with `changes` laid over them. `beta` and `gamma` each replace the other."""
    sets_gamma = "gamma" in changes or changes.get("beta")
    replaced = ("gamma", "beta") if sets_gamma else ()
    return {**{key: value for key, value in fields.items() if key not in replaced}, **changes}


def defaults_for(family: str) -> dict[str, str]:
    """What each key means when it is left out beside this text of `family`, even a bad one.

    Example:
        >>> from ncps_core import frontend
        >>> frontend.defaults_for("wishart(10)")["x0"]
        'even(1, 8)'
    """
    try:
        return {**DEFAULTS, **family_kind(family).defaults, "family": DEFAULTS["family"]}
    except InputError:
        return dict(DEFAULTS)


def read_switch(text: str, field: str) -> bool:
    """`text` such as 1, 0, yes or off as a bool, or an `InputError` that names `field`.

    Example:
        >>> from ncps_core import frontend
        >>> frontend.read_switch("off", "milstein")
        False
    """
    if text.lower() not in _YES + _NO:
        raise InputError(field, f"{field} = {quoted(text)} must be 1 or 0.")
    return text.lower() in _YES


class _Reader:
    """Reads every field that it can, so that a user sees all their mistakes at once."""

    def __init__(self, given: Fields, limits: Limits, checks_start: bool = True) -> None:
        self.limits, self.has_d, self.checks_start = limits, "d" in given, checks_start
        self.problems = {
            key: f"{quoted(key)} is not a setting.{nearest_name(key, KEYS)} "
            f"The settings are {', '.join(KEYS)}."
            for key in list(given)[:50]
            if key not in KEYS
        }
        self.beta, self.has_gamma = str(given.get("beta", "")).strip(), "gamma" in given
        self.readings: dict[str, str] = {}
        self.fields: dict[str, str | Floats] = {}
        for key, default in defaults_for(str(given.get("family", ""))).items():
            value = given.get(key, default)
            if not (key in TABLES and isinstance(value, np.ndarray)):
                value = str(value).strip()
                value = value or (
                    default if key in ("drift", "x0", "milstein", "family") else value
                )
            self.fields[key] = value
        if "compare" not in given and self.fields["scheme"] == DEFAULTS["compare"]:
            self.fields["compare"] = DEFAULTS["scheme"]

    def attempt[Value](self, read: Callable[..., Value], *arguments: object) -> Value | None:
        try:
            return read(*arguments)
        except InputError as error:
            self.problems.setdefault(error.field, str(error))
            return None

    def text(self, key: str) -> str:
        return str(self.fields[key])

    def show_back(self, key: str, reading: str | None) -> None:
        text = self.text(key)
        if clauses := remarks(text, may_use_d(text, key, self.limits)):
            reading = "; ".join([reading or text, *clauses])
        if reading and text != reading:
            self.readings[key] = reading

    def positive(self, key: str) -> float:
        value = positive_number(key, read_number(self.text(key), key))
        if not 1e-100 <= value <= 1e100:
            raise InputError(key, f"{key} = {value:g} must be between 1e-100 and 1e100.")
        if not is_plain(self.text(key)):
            self.show_back(key, number_text(value))
        return value

    def size(self) -> int:
        if not self.has_d:
            self.fields["d"] = str(size_of_tables(self.fields, self.limits) or DEFAULTS["d"])
        d = read_whole_number(self.text("d"), "d")
        if d > self.limits.d:
            raise InputError(
                "d", f"d = {quoted(d)} is past the limit of {self.limits.d:,} particles. Use fewer."
            )
        return whole_number("d", d, 2, self.limits.d)

    def table(self, key: str, d: int, family: Family) -> Floats | str:
        value = self.fields[key]
        if key == "x0" and names_equilibrium(value):
            return EQUILIBRIUM
        if isinstance(value, str):
            meaning = read_values(value, key, d, self.limits, family.is_ring)
            self.show_back(key, meaning.shown)
            value = meaning.value
        return checked_table(value, key, d, self.limits)

    def resolve_beta(self, d: int, family: Family) -> None:
        if not self.beta:
            return
        if self.has_gamma:
            raise beside_gamma()
        beta = checked_beta(self.beta, d)
        gamma = number_text(gamma_for(beta, self.table("sigma", d, family), d, family))
        self.fields["gamma"] = gamma
        self.readings["beta"] = f"{number_text(beta)}, which sets gamma = {gamma}"

    def system(self, d: int) -> ParticleSystem | None:
        family = self.attempt(read_family, self.text("family"), d)
        if family and parameter_names(family):
            self.show_back("family", str(family))
        family = family or Dyson()
        self.attempt(self.resolve_beta, d, family)
        x0, gamma, sigma = (self.attempt(self.table, key, d, family) for key in TABLES)
        drift, shown = self.attempt(read_drift, self.text("drift"), d, self.limits) or (None, None)
        self.show_back("drift", shown)
        # Stand-ins for the bad fields let the formulas be checked all the same.
        given = {"x0": x0, "gamma": gamma, "sigma": sigma, "drift": drift, "family": family}
        stand_ins = {
            "x0": np.linspace(1, 2, d) if family.domain[1] > 2 else np.linspace(0.1, 0.9, d),
            "gamma": 1.0,
            "sigma": 0.0,
            "drift": "0",
            "family": Dyson(),
        }
        while True:
            bad = set(self.problems)
            # With a stand-in, the model may have no equilibrium.
            replaced = bad | {"x0"} if isinstance(x0, str) and bad & set(given) else bad
            parts = (stand_ins[key] if key in replaced else value for key, value in given.items())
            system = self.attempt(ParticleSystem, *parts, None, d)
            if system and self.checks_start:
                self.attempt(check_start, coefficients(system))
            if set(self.problems) == bad:
                return system

    def grid(self, T: float, dt: float) -> Grid:
        if T / dt > self.limits.steps * (1 + 1e-14):
            raise InputError(
                "dt",
                f"dt = {dt:g} needs {T / dt:.9g} steps to reach T = {T:g}, past the limit of "
                f"{self.limits.steps:,}. Use a larger step or a smaller T.",
            )
        return Grid.covering(T, dt)

    def seed(self) -> int:
        return whole_number("seed", read_whole_number(self.text("seed"), "seed"), 0, LARGEST_SEED)

    def scenario(self) -> Scenario:
        d = self.attempt(self.size)
        system = self.system(d) if d else None
        T, dt = self.attempt(self.positive, "T"), self.attempt(self.positive, "dt")
        grid = self.attempt(self.grid, T, dt) if T and dt else None
        seed, scheme = self.attempt(self.seed), self.attempt(find_scheme, self.text("scheme"))
        alone = self.text("compare").lower() in ("", "none")
        compare = None if alone else self.attempt(find_scheme, self.text("compare"), "compare")
        milstein = self.attempt(read_switch, self.text("milstein"), "milstein")
        for key, chosen in (("scheme", scheme), ("compare", compare)):
            if system and chosen:
                self.attempt(fitted, chosen, coefficients(system), key)
        if system:
            self.attempt(check_milstein, coefficients(system), milstein)
        if self.problems or not (system and grid and dt and scheme) or seed is None:
            raise ScenarioError(self.problems)
        return Scenario(
            fields=MappingProxyType(self.fields),
            readings=MappingProxyType(self.readings),
            system=system,
            T=grid.T,
            dt=dt,
            steps=grid.steps,
            seed=seed,
            scheme=scheme.name,
            compare=compare.name if compare and compare is not scheme else None,
            milstein=bool(milstein),
            notes=texts(of_rounding(grid, dt)),
        )
