"""The README's moving picture, filmed from the page: `python -m benchmarks.moving_picture`."""

import io
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from tests.page.dashboard import Dashboard, chromium
from tests.processes import Server

from .measure import IMAGES

SCENES = ("", "?lesson=matrix", "?lesson=bridges&gamma=1&overlays=edge", "?lesson=circle&gamma=8")
_FRAMES, _FRAME_MS, _PAUSE_MS = 22, 120, 1400


def _film(app: Any, query: str) -> Iterator[Image.Image]:
    app.open(query).reaches("finished").until("ncps.byId('page').dataset.study !== 'running'")
    for share in np.linspace(0.03, 1, _FRAMES):
        app.page.evaluate(f"ncps.player.seek(Math.round({share} * ncps.player.lastFrame))")
        app.page.wait_for_timeout(400)
        yield Image.open(io.BytesIO(app.page.screenshot())).convert("RGB")


def _share_a_palette(frames: list[Image.Image]) -> list[Image.Image]:
    """Then a frame stores only the pixels that changed."""
    palette = frames[-1].quantize(96, Image.Quantize.FASTOCTREE)
    return [frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder)) as server, chromium() as web:
        app = Dashboard(web, server.url, width=1240, height=680, reduced_motion="reduce")
        first, *rest = (f for query in SCENES for f in _share_a_palette(list(_film(app, query))))
    durations = ([_FRAME_MS] * (_FRAMES - 1) + [_PAUSE_MS]) * len(SCENES)
    first.save(
        IMAGES / "dashboard.gif", save_all=True, append_images=rest, duration=durations, loop=0
    )


if __name__ == "__main__":
    main()
