"""What consoles and LaTeX print around a list or a matrix. Taking it off leaves a plain table."""

import re
from collections.abc import Callable

from ..._errors import InputError, quoted
from ..._formula.spelling import standard
from .reading import Remarks

_NUMBER = r"[-+]?(?:\d++\.?\d*+|\.\d++)"
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\x1a]")
_GAP = r"[ \t]{0,99}+"


def _side_by_side(heading: str) -> Callable[[re.Match[str]], str]:
    """A wide matrix is printed in blocks of columns, each under a heading."""

    def join(match: re.Match[str]) -> str:
        blocks = [part.strip().splitlines() for part in re.split(heading, match.group())]
        blocks = [block for block in blocks if block]
        if len({*map(len, blocks)}) > 1:
            raise ValueError("its blocks of columns differ in height")
        return "\n".join(map(" ".join, zip(*blocks, strict=True)))

    return join


def _scaled(match: re.Match[str]) -> str:
    return re.sub(r"(?<=\d)(?![\d.])", f"e{match[1]}", match[2])


def _without_index(match: re.Match[str]) -> str:
    if not all(len(line.split()) == 2 for line in match[1].strip().splitlines()):
        return match.group()
    return re.sub(r"(?m)^[ \t]*+\S++", "", match[1])


def _tuples_as_lists(match: re.Match[str]) -> str:
    is_nested = ", " in match.group().partition(")")[0]  # unlike [(1/2), (1/3)]
    return match.group().translate(str.maketrans("()", "[]")) if is_nested else match.group()


def _latex_rows(match: re.Match[str]) -> str:
    before, body, after = match.groups()
    if extra := re.sub(_LATEX_FRAME, "", before.rpartition("=")[2] + " " + after):
        raise ValueError(f"{quoted(extra, 20)} stands beside its matrix")
    rows = re.split(r"\\\\(?:\[\w+\])?", re.sub(r"\\hline|\s", " ", body))
    end = "" if "&" in body else "|"  # or a single column would be split at its spaces
    return "\n".join(row.replace("&", "|") + end for row in rows)


def _markdown_rows(match: re.Match[str]) -> str:
    text = re.sub(rf"(?m)^{_MARKDOWN_RULE}$|\*\*(?!\d++[^*.])|[`$]", "", match.group())
    return re.sub(r"(?m)^ *+\|(.*\|.*)\| *+$", r"\1", text)


def fixed_width(line: str) -> str:
    """Where a minus fills its column, numbers touch. Equal decimals tell them from a difference."""
    spaced = re.sub(r"(?<=\d)-", " -", line) if re.fullmatch(r"[-+ \d.Ee]++", line) else line
    decimals = list(map(len, re.findall(r"\.(\d++)", line)))
    is_print = len({*decimals}) == 1 and len(decimals) == len(spaced.split())
    return spaced if is_print and max(len(decimals), decimals[0]) > 2 else line


def _refused(reason: str) -> Callable[[re.Match[str]], str]:
    def refuse(_: re.Match[str]) -> str:
        raise ValueError(reason)

    return refuse


_LATEX_FRAME = r"\\(?:left|right|(?:begin|end)\{[a-z*]+\})|[\s$()\[\],.;\\]"
_MARKDOWN_RULE = r"(?=[-: ]*+\|)\|?(?: *+:?-++:? *+\|?)++ *+"
_MATLAB_BLOCK = rf"(?m:^{_GAP}Columns? \d+(?: (?:through|and) \d+)?:?{_GAP}$)"
_R_BLOCK = rf"(?m:^(?:{_GAP}\[,\d+\])++{_GAP}$)"

# In this order: a mark without which the wrapper is not looked for, the wrapper, what stays of it,
# and how to name the rest. Brackets need no name.
_Wrapper = tuple[str, str, str | Callable[[re.Match[str]], str], str]
_WRAPPERS: list[_Wrapper] = [
    (">", r"(?m)^(?:julia>|>{1,3}|octave:\d+>)(?: .*)?$(?=\s*+\S)", "", "the prompt"),
    ("In", r"(?m)^In ?\[\d+\]:.*$(?=\s*+\S)", "", "the prompt"),
    ("Out[", r"(?m)^Out\[\d+\](?://\w+)?[:=]", "", "the prompt"),
    (">", r"\n(?:julia>|>{1,3}|octave:\d+>)\s*+\Z", "", "the prompt"),
    # NumPy and pandas
    ("np.", r"np\.(?:float|int)\d+\(([^()]*+)\)", r"\1", ""),
    ("(", r"\A(?:Array|Matrix)(?=\(\s*\[)", "array", ""),
    ("[array(", r"(?<=[\[\s])array\((\[[^\[\]]*+\])(?:,\s+dtype=\w+)?\)", r"\1", ""),
    ("),", r"\A[(\[]\s*+(?:\([^()]*+\),?\s*+)++[)\]]\s*\Z", _tuples_as_lists, ""),
    ("shape=", r", shape=\([\d, ]+\)", "", ""),
    ("dtype: ", r"(?s)\A(.*)\n(?:\w+: [^\n]*, )?dtype: \w+\s*\Z", _without_index, "pandas' index"),
    # MATLAB and Octave
    ("=", rf"\A\s*+[A-Za-z]\w*+{_GAP}={_GAP}(?=\n)", "", "{}"),
    ("Diagonal Matrix", r"Diagonal Matrix(?=\n)", "", "{}"),
    ("Column", rf"(?s){_MATLAB_BLOCK}.*", _side_by_side(_MATLAB_BLOCK), "the columns' headings"),
    ("*", r"(?s)\A\s*+1(?:\.0+)?e([-+]\d+) +\*[ \t]*\n(.*)", _scaled, ""),
    ("]'", r"\A(\[[^\[\];\n]*+\])';?\s*\Z", r"\1", ""),
    # R
    ("max.print", r'getOption\("max.print"\)', _refused("it leaves values out"), ""),
    ("<dbl>", rf"(?m)^(?:{_GAP}<\w+>)++{_GAP}$", "", "the columns' types"),
    ("[,1]", rf"(?m)^{_GAP}\[\d+,\]", "", "R's row numbers"),
    ("[,1]", rf"(?s){_R_BLOCK}.*", _side_by_side(_R_BLOCK), "R's column numbers"),
    ("[1] ", rf"(?:\A\s*+|\n){_GAP}\[\d+\](?= ++(?:{_NUMBER}|NA))", " ", "R's entry numbers"),
    ("c(", r"(?s)\A\s*+(\w+ ?(?:=|<-) ?)?c\((.*)\)\s*\Z", r"\1[\2]", ""),
    # Julia
    ("}:", r"(?m)^\d+(?:×\d+|-element) \w.*\}:$", "", "{}"),
    ("⋅", r"(?m)(?<!\S)⋅(?=  | ?$)", "0", ""),
    ("[", r"\A(?:Float|Int)\d\d(?=\[)", "", ""),
    ("//", r"(?<=\d)//(?=\d)", "/", ""),
    # Mathematica and Fortran
    ("*^", r"(?<=[\d.])(?:`[\d.]*)?\*\^", "e", ""),
    (
        "{",
        r"(?:Sqrt|Exp|Log|Sin|Cos|Tan)\[[^\[\]]{1,99}\]",
        lambda match: standard(match[0], "", ()),
        "",
    ),
    ("D", r"(?<=[\d.])D(?=[-+]\d\d)", "e", ""),
    ("(/", r"(?s)\A\s*+\(/(.*)/\)\s*\Z", r"[\1]", ""),
    # LaTeX
    (
        r"\begin{",
        r"(?s)\A([^&]{0,80}?)\\begin\{(?:\w*matrix\}|array\}\{[lcr| ]*\})"
        r"(.*)\\end\{(?:\w*matrix|array)\}([^&]{0,80})\Z",
        _latex_rows,
        "",
    ),
    # Any of them
    ("%%", r"(?i)\A\s*+%%MatrixMarket", _refused("Matrix Market is read only from files"), ""),
    (
        "iag",
        r"\A(?:np\.)?(?:diagm?|Diagonal(?:Matrix)?)[(\[]([\[{][^\[\]{};\n]*+[\]}])[)\]];?\s*\Z",
        r"\1",
        "",
    ),
    ("diag(c(", r"\Adiag\(c\((.*)\)\)\s*\Z", r"[\1]", ""),
]
_WRAPPERS_3: list[_Wrapper] = [  # since format version 3
    ("|", rf"(?s)\A(?=.*?\n{_MARKDOWN_RULE}\n).*", _markdown_rows, ""),
    ("`", r"(?<=[\d.])`[\d.]*+(?=[,}])", "", "the marks of precision"),  # Mathematica
    ("-", r"(?m)^(?=.*\d-\d*+\.).*", lambda match: fixed_width(match[0]), ""),
]


def with_newlines(text: str) -> str:
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def unwrapped(text: str, field: str) -> tuple[str, Remarks]:
    remarks = Remarks()
    text = with_newlines(_INVISIBLE.sub("", text))
    for wrapper in _WRAPPERS + _WRAPPERS_3:
        mark, pattern, replacement, name = wrapper
        if mark not in text or not (match := re.search(pattern, text)):
            continue
        try:
            bare = re.sub(pattern, replacement, text)
        except ValueError as error:
            raise InputError(
                field,
                f"{field}: this print cannot be read, since {error}. Save its values to a file.",
            ) from None
        if bare != text:
            text, remarks.version = bare, 3 if wrapper in _WRAPPERS_3 else 2
            if name and name not in remarks.skipped:
                remarks.skipped.append(name.format(quoted(match.group().strip(), 30)))
    return text, remarks
