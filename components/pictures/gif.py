"""A scene as a GIF, which any program for slides can play."""

import itertools
from collections.abc import Iterator
from typing import IO, Any

import numpy as np
from PIL import Image

from ncps_core._dashboard import may_pause

from ..figures.state_space import wrapped
from ..figures.style import INK
from . import paths
from .scene import Scene
from .static_image import default_settings, draw
from .theme import css_value

_FRAMES, _FRAME_MS, _PAUSE_MS = (134, 60, 2000)  # 8 s as on the page, then a pause
_DPI = 128
_BEAD_ROOM = 0.06  # of the width


def write_gif(scene: Scene, file: IO[bytes]) -> None:
    frames = gif_frames(scene)
    whole = next(frames)
    # One palette for all, so that a frame holds only the pixels that it changes.
    palette = whole.quantize(255, Image.Quantize.MAXCOVERAGE)
    colours = np.reshape(palette.getpalette() or [], (-1, 3))
    colours[colours.min(axis=1) > 245] = 255  # Pillow would take one of these for the paper
    palette.putpalette(colours.ravel().tolist())
    first, *rest = (
        frame.quantize(palette=palette, dither=Image.Dither.NONE)
        for frame in itertools.chain([whole], frames)
    )
    durations = [_PAUSE_MS] + [_FRAME_MS] * len(rest)
    comment = " ".join(scene.caption.facts + scene.caption.warnings).encode()
    first.save(
        file, "GIF", save_all=True, append_images=rest, duration=durations, loop=0, comment=comment
    )


def gif_frames(scene: Scene) -> Iterator[Image.Image]:
    """Between two frames the caller has its own settings of matplotlib, and may stop."""
    frames = _frames(scene)
    while True:
        with default_settings():
            frame = next(frames, None)
        if frame is None:
            return
        may_pause()
        yield frame


def _frames(scene: Scene) -> Iterator[Image.Image]:
    """The last frame comes first, for previews. Each other frame uncovers more of it."""
    page, axes = draw(paths.figure(scene), scene.caption, _DPI, _BEAD_ROOM)
    canvas = page.canvas
    canvas.draw()
    page.set_layout_engine("none")
    whole = np.array(canvas.buffer_rgba())[..., :3]
    for line in axes.lines:
        line.set_visible(line.get_zorder() < 2)  # the walls lie below the paths
    columns = [1 + _BEAD_ROOM * (n + 1) / (len(scene.tracks) + 1) for n in range(len(scene.tracks))]
    beads = [_beads(axes, *pair) for pair in zip(columns, scene.tracks, strict=True)]
    clock = page.text(0.99, 0.985, "", ha="right", va="top", color=css_value(INK), animated=True)
    canvas.draw()
    empty = canvas.copy_from_bbox(page.bbox)

    for now in (scene.times[1], *np.linspace(*scene.times, _FRAMES, endpoint=False)):
        canvas.restore_region(empty)
        for track, bead in zip(scene.tracks, beads, strict=True):
            # On the line as it is drawn, so that a bead is level with the end of its path.
            x = np.array([np.interp(now, track.t, one, left=np.nan) for one in track.x.T])
            x = wrapped(x) if scene.family.is_ring else x
            bead.set_ydata(
                np.where((x >= scene.positions[0]) & (x <= scene.positions[1]), x, np.nan)
            )
            axes.draw_artist(bead)
        clock.set_text(f"t = {_clock(now, scene.times)}")
        page.draw_artist(clock)
        pixels = np.array(canvas.buffer_rgba())[..., :3]
        top = len(pixels) - round(axes.bbox.y1)
        reached = round(axes.transData.transform((now, scene.positions[0]))[0])
        pixels[top:, :reached] = whole[top:, :reached]
        yield Image.fromarray(pixels)


def _beads(axes: Any, column: float, track: Any) -> Any:
    count = track.particles.size
    style = {"transform": axes.get_yaxis_transform(), "clip_on": False}
    axes.plot([column] * 2, axes.get_ylim(), color=css_value("var(--edge)"), linewidth=0.7, **style)
    marker, size = ("o", 5.5) if count <= 12 else ("o", 3) if count <= 60 else ("_", 7)
    style |= {"color": css_value(track.colour), "markersize": size, "markeredgewidth": 0.5}
    return axes.plot([column] * count, track.x[0], marker, animated=True, **style)[0]


def _clock(now: float, times: tuple[float, float]) -> str:
    """With the same decimals throughout, so that it does not jump about."""
    decimals = 2 - int(np.floor(np.log10(times[1] - times[0])))
    return f"{now:.{decimals}f}" if 0 <= decimals <= 6 else f"{now:.4g}"
