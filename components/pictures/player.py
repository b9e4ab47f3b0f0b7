"""A scene as one HTML file that plays it. It holds the page's own player, and needs no network."""

import base64
import json
import posixpath
import re
from pathlib import Path
from typing import IO

import numpy as np

from ..assets_folder import ASSETS, STYLES
from ..encoding import float_type, to_base64
from ..figures.style import INK, Floats
from .scene import Scene, Track

_ENTRY, _FONT = "saved-player.js", "fonts/maths.woff2"
_IMPORT = re.compile(r'(?m)^import (\{[^}]*\}) from "([\w./-]+)";')
_EXPORT = re.compile(r"(?m)^export ((?:const|class|(?:async )?function\*?) (\w+))")
_HERE = Path(__file__).parent


def write_player(scene: Scene, equation: str, file: IO[bytes]) -> None:
    """`equation` is MathML."""
    picture = json.dumps(_picture(scene), ensure_ascii=False).replace("<", "\\u003c")
    file.write(player_page(equation, picture).encode(errors="replace"))


def player_page(equation: str, picture: str = "null") -> str:
    """The page asks for one with no picture, and puts in its own."""
    sheets = (STYLES / "0-theme.css", STYLES / "maths.css", _HERE / "player.css")
    style = "".join(sheet.read_text("utf-8") for sheet in sheets)
    template = (_HERE / "player.html").read_text("utf-8")
    return template.format(
        icon=_data_url("image/svg+xml", (ASSETS / "icon.svg").read_bytes()),
        style=style.replace(_FONT, _data_url("font/woff2", (STYLES / _FONT).read_bytes())),
        equation=equation,
        picture=picture,
        script=_script(),
    )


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


def _picture(scene: Scene) -> dict[str, object]:
    """`Picture` in assets/types.d.ts."""
    crossings = [track.crossing for track in scene.tracks if track.crossing]
    cross = {"shape": "cross", "size": 11, "fill": "", "edge": INK, "width": 2, "lane": 0}
    points = [{"t": t, "y": y} for t, y in crossings]
    times = [scene.times, [t for t, _ in crossings], *(track.t for track in scene.tracks)]
    return {
        "times": scene.times,
        "positions": scene.positions,
        "side": False,
        "walls": scene.walls,
        "tracks": [
            {
                "d": track.particles.size,
                "t": _packed(track.t),
                "x": _packed(track.x, float_type(track.x)),
                "ring": scene.family.is_ring,
                "end": scene.times[1],  # a path that has stopped keeps its beads
                "colour": track.colour,
            }
            for track in scene.tracks
        ],
        "strokes": [_stroke(n, track) for n, track in enumerate(scene.tracks)],
        "marks": [cross | {"name": "first crossing", "points": points}] if points else [],
        "overlays": [],
        "clock": _packed(np.unique([t for some in times for t in some])),
        "title": "",
        "question": "",
        "caption": scene.caption._asdict(),
        **dict.fromkeys(("moment", "arrowTime", "densities", "matrix", "dark")),
    }


def _stroke(index: int, track: Track) -> dict[str, object]:
    return {
        "track": index,
        "particles": list(range(track.particles.size)),
        "lane": 0,
        "colour": track.colour,
        "width": track.width,
        "opacity": 1,
        "name": track.title,
        "inLegend": True,
    }


def _packed(values: Floats, kind: str = "<f8") -> dict[str, str]:
    return {"base64": to_base64(values, kind), "kind": kind}
