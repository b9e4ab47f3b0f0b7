"""A scene as one HTML file that plays it. It holds the page's own player, and needs no network."""

import base64
import json
import math
import posixpath
import re
from html import escape
from pathlib import Path
from typing import IO, Any

from ..assets_folder import ASSETS, STYLES
from ..encoding import float_type, to_base64
from . import paths
from .scene import Scene

_ENTRY, _FONT = "saved-player.js", "fonts/maths.woff2"
_IMPORT = re.compile(r'(?m)^import (\{[^}]*\}) from "([\w./-]+)";')
_EXPORT = re.compile(r"(?m)^export ((?:const|class|(?:async )?function\*?) (\w+))")
_HERE = Path(__file__).parent


def write_player(scene: Scene, equation: str, file: IO[bytes]) -> None:
    """`equation` is MathML."""
    legend = [
        f'<li><span class="swatch" style="background: {track.colour}"></span>'
        f"{escape(track.title)}</li>"
        for track in scene.tracks
    ]
    if any(track.crossing for track in scene.tracks):
        legend.append("<li>✕ first crossing</li>")
    sheets = (STYLES / "0-theme.css", STYLES / "maths.css", _HERE / "player.css")
    style = "".join(sheet.read_text("utf-8") for sheet in sheets)
    template = (_HERE / "player.html").read_text("utf-8")
    page = template.format(
        icon=_data_url("image/svg+xml", (ASSETS / "icon.svg").read_bytes()),
        style=style.replace(_FONT, _data_url("font/woff2", (STYLES / _FONT).read_bytes())),
        equation=equation,
        legend="".join(legend),
        facts="".join(f"<p>{escape(line)}</p>" for line in scene.caption.facts),
        warnings="".join(f"<p>{escape(line)}</p>" for line in scene.caption.warnings),
        scene=json.dumps(_data(scene)).replace("<", "\\u003c"),
        script=_script(),
    )
    file.write(page.encode(errors="replace"))


def _data_url(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def _script() -> str:
    """The entry and all that it imports, each in a function. Safari 16.0 has no import maps."""
    functions: dict[str, str] = {}  # by path in assets/, each after those that it imports

    def add(name: str) -> None:
        def imported(match: re.Match[str]) -> str:
            path = posixpath.normpath(posixpath.join(posixpath.dirname(name), match[2]))
            if path not in functions:
                add(path)
            return f'const {match[1].replace(" as ", ": ")} = modules["{path}"];'

        source = _IMPORT.sub(imported, (ASSETS / name).read_text("utf-8"))
        exports = ", ".join(match[2] for match in _EXPORT.finditer(source))
        body = _EXPORT.sub(r"\1", source)
        functions[name] = f'modules["{name}"] = (() => {{\n{body}return {{ {exports} }};\n}})();\n'

    add(_ENTRY)
    return "const modules = {};\n" + "".join(functions.values()).replace("</script", r"<\/script")


def _data(scene: Scene) -> dict[str, object]:
    """`SavedScene` in assets/types.d.ts."""
    return {
        "times": scene.times,
        "positions": scene.positions,
        "walls": scene.walls,
        "isRing": scene.family.is_ring,
        "ticks": [_ticks(axis) for axis in map(paths.axes_layout(scene).get, ("xaxis", "yaxis"))],
        "tracks": [
            {
                "title": track.title,
                "colour": track.colour,
                "d": track.particles.size,
                "t": to_base64(track.t),
                "x": to_base64(track.x, kind := float_type(track.x)),
                "kind": kind,
                "crossing": track.crossing,
            }
            for track in scene.tracks
        ],
    }


def _ticks(axis: Any) -> dict[str, object]:
    low, high = axis["range"]
    values = axis.get("tickvals") or _round_numbers(low, high)
    digits = 3 + max(0, math.ceil(math.log10(max(abs(low), abs(high)) / (high - low))))
    texts = axis.get("ticktext") or [f"{x:.{max(digits, 6)}g}".replace("-", "−") for x in values]
    return {"title": axis["title"]["text"], "values": values, "texts": texts}


def _round_numbers(low: float, high: float) -> list[float]:
    power = 10.0 ** math.floor(math.log10((high - low) / 8))
    step = next(n * power for n in (1, 2, 5, 10) if (high - low) / (n * power) <= 8)
    return [
        n * step for n in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    ]
