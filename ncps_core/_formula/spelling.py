"""Formulas as other programs and as papers spell them, rewritten into the parser's own syntax."""

import functools
import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass, field

from .._errors import InputError, quoted
from .notation import ARGUMENT, settle
from .tree import FUNCTIONS

# Further functions, in terms of the tree's own.
_DEFINITIONS = {
    "cot": "(cos({0})/sin({0}))",
    "sec": "(1/cos({0}))",
    "csc cosec": "(1/sin({0}))",
    "coth": "(1/tanh({0}))",
    "sech": "(1/cosh({0}))",
    "csch": "(1/sinh({0}))",
    "asin arcsin": "(2*atan(({0})/(1 + sqrt(1 - ({0})^2))))",
    "acos arccos": "(pi/2 - 2*atan(({0})/(1 + sqrt(1 - ({0})^2))))",
    "atanh arctanh artanh": "(log((1 + ({0}))/(1 - ({0})))/2)",
    "log2": "(log({0})/log(2))",
    "log10": "(log({0})/log(10))",
    "cbrt": "(sign({0})*abs({0})^(1/3))",
    "heaviside": "((1 + sign({0}))/2)",
    "square": "(({0})^2)",
    "fabs absolute": "abs({0})",
    "float float32 float64 int32 int64": "({0})",
    "pow power": "(({0})^({1}))",
    "frac rational": "(({0})/({1}))",
    "maximum fmax pmax": "max({0}, {1})",
    "minimum fmin pmin": "min({0}, {1})",
}
# With a second argument: the base, and the value at 0.
_OF_TWO = {
    "log": "(log({0})/log({1}))",
    "ln": "(log({0})/log({1}))",
    "heaviside": "(max(sign({0}), 0) + ({1})*(1 - abs(sign({0}))))",
}
_DEFINED = {name: body for names, body in _DEFINITIONS.items() for name in names.split()}
_CALLS = {*FUNCTIONS, *_DEFINED, "ln", "arctan", "sgn"}
_MOST_GROWTH = 20  # a definition repeats its argument, so nesting can double the text each time

_START, _END = r"(?<![A-Za-z_])", r"(?![A-Za-z_0-9])"
_SUB_T, _SUPER_I = r"(?:_t|_\{t\}|\(t\)|\[t\])", r"(?:\^i|\^\{i\}|\^\{?\(i\)\}?|ⁱ)"
_SUB_I = r"(?:_i|_\{i\}|\(i\)|\[i\]|\[\[i\]\]|ᵢ)"
_POSITION = (
    rf"{_START}[xX](?:{_SUPER_I}{_SUB_T}|_(?:t|\{{t\}}){_SUPER_I}|(?:{_SUB_I}|ⁱ){_SUB_T}?|{_SUB_T})"
    rf"(?:(?<![it])|{_END})"
)
_ARGUMENTS = r"[xt](?:, ?[xt])?"
_LAMBDA = rf"lambda {_ARGUMENTS} ?:|(?:@|function)\({_ARGUMENTS}\)|(?:x|\({_ARGUMENTS}\)) ?->"
_RANDOM = re.compile(rf"{_START}(?:[nNU]|(?i:normal|uniform))\( ?[-+−]?[\d.]+ ?[,;][^()]*\)?")
_FRACTIONS = "¼-¾⅐-⅞"
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (rf"{_START}(?:np|numpy|jnp|math|Math|torch|sympy|sp)\.(?=[A-Za-z])", ""),
        (r"\\left\|\{([^|]{1,200}?)\}\\right\|", r" abs(\1)"),
        (r"\$|\\(?:left|right|[bB]igg?[lr]?)(?![a-z])|\\[,;! ]", " "),
        (r"\\(?:operatorname|mathrm|text)\{(\w+)\}", r" \1"),
        (r"\\(?:cdot|times)(?![a-z])", "*"),
        (r"\\[lr]?vert(?![a-z])", "|"),
        (r"\\[dt]?frac ?(\d) ?(\w)", r" (\1/\2)"),
        (r"\\[dt]frac", r"\\frac"),
        (r"\\sqrt ?(?=\w)", "√"),
        (r"(\\(?:(?:sin|cos|tan|cot)h?|ln|log|exp)) ([xXt])(?=\s*(?:[-+)}]|$))", r"\1(\2)"),
        (r"\\(?!sqrt\s*\[)(?=[a-z]{2})", " "),  # \sqrt[3]{x} is no product: let it fail
        (r"(?<=\d)\{,\}(?=\d)", "."),
        (_POSITION, "x "),
        (r"(?<![\d.])\.(?=[*/^])|(?<=[a-z])\.(?=\()|(?<=\s)\.(?=[-+]\s)", ""),  # elementwise
        (r"((?:\.|[\d.][eE][-+]?)\d++)\.(?=[*/^])", r"\1"),  # likewise, as in 0.5./x
        (r"(?<=[\d.])(?:\*\^|D|[df](?=\d))(?=[-+]?\d)", "e"),  # Mathematica, Fortran, Julia
        (rf"{_START}(?:Pi|PI){_END}", "pi"),
        (rf"{_START}E(?=\^)|ℯ", "e"),
        (r"√\s*(\d+\.?\d*(?:[eE][-+]?\d+)?|\.\d+|π|pi|[A-Za-z](?![A-Za-z]))", r" sqrt(\1)"),
    )
]
_BRACKETS = re.compile(
    r"(?:(?<![A-Za-z_])[A-Za-z]\w{0,9}|\^)\s{0,9}([(\[{])|\}\s{0,9}\{|[()\[\]{},]"
)
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


def standard(text: str, name: str, variables: Collection[str]) -> str:
    """The text of the field `name` in the parser's syntax. Such text comes back unchanged."""
    return _standard(text, name, "d" in variables)


@functools.lru_cache(maxsize=256)  # each edit reads every field again, and several times
def _standard(text: str, name: str, has_d: bool) -> str:
    if law := _RANDOM.search(text):
        raise InputError(
            name,
            f"{name}: {quoted(law.group())} looks like a random draw, which a formula cannot make. "
            "Draw the values and give them as numbers; or for a product, write a *.",
        )
    spelled, _ = settle(without_head(text, name), has_d)
    for pattern, replacement in _REWRITES:
        spelled = pattern.sub(replacement, spelled)
    spelled = re.sub(rf"(?<![\d.])(\d*)([{_FRACTIONS}])", _fraction, spelled)
    if has_d:
        spelled = re.sub(rf"{_START}[nN]{_END}", "d", spelled)
    else:
        spelled = re.sub(r"(?<=[\d.])d(?=[-+]\d)", "e", spelled)
    spelled = _expanded(spelled, name)
    return text if spelled == text else spelled.strip()


def without_head(text: str, name: str) -> str:
    """The formula after `b(x) =` or `lambda x, t:`."""
    title = rf"\\?(?:{_titles(name)})(?:\({_ARGUMENTS}\))?\s*(?::?=(?!=)|<-)"
    return re.sub(rf"^(?:\s*{title})?(?:\s*(?:{_LAMBDA})\s*)?", "", text)


def needs_version_3(text: str, name: str, has_d: bool) -> bool:
    """Whether format version 2 refuses the text, or reads it otherwise."""
    body = without_head(text, name)
    head = text.removesuffix(body)
    is_new_head = re.search(r"\) ?->|[xt] :(?!=)" + ("|lambda .," if name == "drift" else ""), head)
    compares = has_d and re.search(r"[<>≤≥≠]|[=!]=", re.sub(r"^\s*\w+ ?<-", "", body))
    has_two = re.search(rf"(?i:log|ln|heaviside)\({ARGUMENT}(?:(?<!\d),|,(?!\d))", body)
    return bool(is_new_head or compares or has_two or settle(body, has_d)[0] != body)


def _titles(name: str) -> str:
    others = {"drift": "b|f", "gamma": "γ", "sigma": "σ|s", "dt": "Δ|h"}
    return "|".join(filter(None, (re.escape(name), others.get(name)))) or "ans"


def _fraction(match: re.Match[str]) -> str:
    whole, part = match.groups()
    part = unicodedata.normalize("NFKC", part).replace("\u2044", "/")
    return f"({whole} + {part})" if whole else f"({part})"


def _is_decimal(before: str, after: str) -> bool:
    """Whether a comma between these is a decimal mark."""
    return before[-1:].isdigit() and after[:1].isdigit()


@dataclass
class _Group:
    """An open bracket, with the name before it and the arguments that have been read."""

    head: str = ""
    opener: str = ""
    arguments: list[list[str]] = field(default_factory=lambda: [[]])

    def texts(self) -> list[str]:
        return ["".join(pieces) for pieces in self.arguments]

    def as_typed(self) -> str:
        return self.head + self.opener + ",".join(self.texts())

    def closed(self, key: str) -> str:
        name, texts = self.head.strip().lower(), self.texts()
        if name == "log" and self.opener == "[" and len(texts) == 2:  # not a decimal comma
            raise InputError(key, f"{key}: for Mathematica's Log[b, x], write log(x)/log(b).")
        if name in _OF_TWO and self.opener == "(":
            parted = [n for n in range(1, len(texts)) if not _is_decimal(*texts[n - 1 : n + 1])]
            if len(parted) == 1:
                first, second = texts[: parted[0]], texts[parted[0] :]
                return _OF_TWO[name].format(",".join(first), ",".join(second))
        body = _DEFINED.get(name, "")
        arguments = texts if "{1}" in body else [",".join(texts)]
        if body and len(arguments) == 1 + ("{1}" in body):
            return body.format(*arguments)
        # Other brackets may hold a list.
        fits = len(texts) == 1 or name in ("min", "max")
        if fits and (name in _CALLS or self.head + self.opener == "^{"):
            return f"{self.head}({','.join(texts)})"
        return self.as_typed() + _CLOSERS[self.opener]


def _expanded(text: str, name: str) -> str:
    """Apply the definitions, and turn the brackets of Sin[x] and e^{x} into round ones."""
    groups, done = [_Group()], 0
    for match in _BRACKETS.finditer(text):
        group, mark = groups[-1], match.group()
        group.arguments[-1].append(text[done : match.start()])
        done = match.end()
        if mark == "," or (mark[0] + mark[-1] == "}{" and group.head.strip() == "frac"):
            group.arguments.append([])
            continue
        if mark[0] == _CLOSERS.get(group.opener) and len(groups) > 1:
            closed, mark = groups.pop().closed(name), mark[1:]
            if len(closed) > _MOST_GROWTH * len(text):
                raise InputError(name, f"{name} nests too many functions. Simplify the formula.")
            groups[-1].arguments[-1].append(closed)
        if mark[-1:] in _CLOSERS and len(groups) < 100:
            groups.append(_Group(mark[:-1], mark[-1]))
        else:
            groups[-1].arguments[-1].append(mark)
    return "".join(group.as_typed() for group in groups) + text[done:]
