"""The ghost, the start's handles, the zoom to a pair, and the ways to give the paths more room."""

from urllib.parse import urlencode

import numpy as np
import pytest
from playwright.sync_api import expect

from ncps_core import Scenario, simulate

from .test_live import QUICK, expected

COARSE = f"dt=0.01&scheme=neighbour-implicit&compare=none&{QUICK}"


def accurate(**fields):
    return expected("neighbour-implicit", **{"dt": "0.01", **fields})


def axis(app, plot, name):
    return app.page.evaluate(f"ncps.byId('{plot}-plot').layout.{name}.range")


def test_a_ghost_keeps_its_model_shares_the_noise_and_lives_in_the_link(visit):
    app = visit(f"?gamma=0.5&drift=-x+1&{COARSE}").reaches("finished")
    app.press("Pin as ghost")
    app.type("gamma", "2")
    app.runs("gamma", "2").type("seed", "5")
    expect(app.runs("seed", "5")["#stage-notes"]).to_contain_text("γ = 0.5, on the same noise.")
    assert "&v=2&" in app.page.url
    app = visit(app.page.evaluate("location.search")).until("ncps.ghost.run?.complete")
    assert app.paths("Ghost") == accurate(gamma="0.5", drift="-x+1", seed="5")
    assert app.paths("Neighbour-implicit") == accurate(gamma="2", drift="-x+1", seed="5")
    for key, text, words in [
        ("dt", "0.005", "γ = 0.5, Δ = 0.01, on the same noise"),
        ("dt", "0.004", "on other noise, since the grid differs"),
        ("d", "3", "on other noise, since d differs"),
    ]:
        app.type(key, text)
        expect(app["#stage-notes"]).to_contain_text(words)
    app.press("Unpin the ghost")
    expect(app["#trajectories .legend"]).not_to_contain_text("Ghost")
    assert "&v=1&" in app.page.url
    app.open(f"?ghost=gama%3D1&{COARSE}")
    expect(app["#stage-notes"]).to_contain_text("Did you mean “gamma”")


def test_a_start_is_dragged_past_its_neighbour_and_moved_by_keys(visit):
    app = visit(f"?x0=[-2,0,2]&axes=-5,5&{COARSE}").reaches("finished")
    entries, mouse = app.page.evaluate("history.length"), app.page.mouse
    box, handle = app["#trajectories .nsewdrag"].bounding_box(), app["#starts i"].nth(1)
    handle.hover()
    mouse.down()
    mouse.move(box["x"], box["y"] + 0.1 * box["height"], steps=5)
    mouse.up()
    x0 = app.settles()["#x0"].input_value()
    assert [float(x) for x in x0.split(",")] == pytest.approx([-2, 2, 4], abs=0.06)
    assert app.paths("Neighbour-implicit") == accurate(x0=x0)
    assert app.page.evaluate("history.length") == entries + 1
    for key in ("ArrowRight", "ArrowDown"):
        app["#starts"].press(key)
    lowest = app.settles().paths("Neighbour-implicit")[0, 0]
    assert lowest == pytest.approx(-2 - 4 * 10 / box["height"], abs=0.03)


def test_the_jumps_zoom_to_the_pair_and_give_its_figures(visit):
    app, system = visit(f"?seed=2&paused=1&{QUICK}"), Scenario.parse({}).system
    for button, scheme in (("First crossing", "tamed-euler"), ("Smallest gap", "semi-discrete")):
        x = simulate(system, scheme=scheme, seed=2, check=False).x[0]
        gaps = np.diff(x)
        crossed = np.argwhere(gaps < 0)
        step, i = crossed[0] if crossed.size else np.argwhere(gaps == gaps.min())[0]
        app.press(button)
        for words in (f"particles {i + 1} and {i + 2}", f"t = {step / 1000:g}"):
            expect(app["#stage-notes"]).to_contain_text(words)
        expect(app["#stage-notes"]).to_contain_text(f"{gaps[step, i]:.3g}".replace("-", "−"))
        window = [max(step - 12, 0) / 1000, (step + 12) / 1000]
        app.until(f"ncps.byId('min-gap-plot').layout?.xaxis.range[1] === {window[1]}")
        assert axis(app, "trajectories", "xaxis") == axis(app, "min-gap", "xaxis") == window
        named = {trace.get("name"): trace for trace in app.traces("trajectories")}
        pair = [named[f"particle {i + k}"] for k in (1, 2)]
        assert pair[0]["line"]["color"] != pair[1]["line"]["color"]
        assert pair[1]["y"][-14] == pytest.approx(x[step, i + 1], abs=1e-5)
    app.press("Play")
    app.paths()
    assert axis(app, "trajectories", "xaxis") == axis(app, "min-gap", "xaxis") == [0, 1]


def test_the_jumps_give_the_exact_step_of_both_schemes_in_a_long_run(visit):
    steps, fields = 50_000, {"d": "4", "gamma": "0.3", "seed": "2"}
    query = f"?{urlencode(fields)}&dt=1/{steps}&{QUICK}"
    app = visit(query, reduced_motion="reduce").reaches("finished")
    system, least = Scenario.parse(fields).system, []
    for scheme, title in (("semi-discrete", "Semi-discrete"), ("tamed-euler", "Tamed Euler")):
        run = simulate(system, dt=1 / steps, scheme=scheme, seed=2, frames=steps + 1, check=False)
        gaps = np.diff(run.x[0])
        step, i = np.argwhere(gaps == gaps.min())[0]
        least.append(
            f"{title}: the smallest gap is {gaps.min():.3g}, "
            f"between particles {i + 1} and {i + 2} at t = {step / steps:g}."
        )
    step, i = np.argwhere(gaps < 0)[0]
    crossing = (
        f"Tamed Euler: particles {i + 1} and {i + 2} cross at t = {step / steps:g}. "
        f"The smallest gap is then {gaps[step].min():.3g}. Semi-discrete: no crossing."
    )
    for button, words in (("Smallest gap", " ".join(least)), ("First crossing", crossing)):
        app.press(button)
        expect(app["#stage-notes"]).to_have_text(words.replace(" -", " −"))


def test_held_axes_outlast_an_edit_and_colours_tell_neighbours_apart(visit):
    app = visit(f"?show=colours&overlays=hermite&{COARSE}").reaches("finished")
    expect(app["#stage-notes"]).to_have_text(
        "Noiseless Hermite paths: needs all particles to start at one point."
    )
    expect(app["#min-gap"]).not_to_contain_text("floor")
    colours = {
        particle: trace["line"]["color"]
        for trace in app.until("ncps.trajectories.drawnByPlotly").traces("trajectories")
        for particle in trace["customdata"][1:]
    }
    assert len({colours[n] for n in range(1, 8)}) == 7
    before = [axis(app, plot, "yaxis") for plot in ("trajectories", "min-gap")]
    app.menu("Overlays", "Hold the axes")
    app.type("gamma", "8")
    expect(app.runs("gamma", "8")["#stage-notes"]).to_contain_text("paths leave the held axes")
    app = visit(app.page.evaluate("location.search")).reaches("finished")
    for plot, ends in zip(("trajectories", "min-gap"), before, strict=True):
        app.traces(plot)
        assert axis(app, plot, "yaxis") == pytest.approx(ends, abs=0.03)


def test_a_panel_fills_the_window_and_a_link_chooses_the_panels(visit):
    app = visit("?dt=0.01&panels=trajectories,collisions")
    titles = app[".panel:visible h2"]
    expect(titles).to_have_text(["Trajectories", "Collision checks"])
    app.menu("View", "Minimum gap")
    app.page.keyboard.press("Escape")
    app.press("Fill the window with Minimum gap")
    expect(titles).to_have_text(["Minimum gap"])
    app.until("ncps.byId('min-gap-plot').layout?.height > 500 && location.search.includes('full')")
    app.page.keyboard.press("Escape")
    expect(titles).to_have_text(["Trajectories", "Minimum gap", "Collision checks"])


def test_a_small_screen_has_a_long_equation_and_the_checks_whole(visit):
    app = visit("?family=jacobi(2d,3d)&seed=2&speed=16", width=1024, height=768)
    app.reaches("finished")
    for part in ("#equation", "#collisions .scroll"):
        app.until(f"(e = document.querySelector('{part}')).scrollWidth === e.clientWidth")
    expect(app["#beta"]).to_be_in_viewport(ratio=1)


def test_a_phone_has_the_sliders_the_paths_and_beta_on_one_screen(visit):
    app = visit(f"?drift=-x+sin(x)*cos(t)+tanh(x/3)&dt=0.01&{COARSE}", width=390, height=844)
    sliders = [app.page.get_by_label(f"Slider for {name}") for name in ("d", "gamma", "sigma")]
    for part in (app.reaches("finished")["#trajectories-plot"], app["#beta"], *sliders):
        expect(part).to_be_in_viewport(ratio=1)
