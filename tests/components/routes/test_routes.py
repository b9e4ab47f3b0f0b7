import base64
import gzip
import io
import logging
import os
import re

import numpy as np
import pytest

from components import create_app
from components.routes.plotly_script import PLOTLY_PATH
from ncps_core import InputError, Scenario, simulate
from ncps_core.frontend import NUMBERS, FolderCache, Limits, read_scenario

from ...processes import ROOT, study_poll, wait_until


@pytest.fixture
def make_client(tmp_path, monkeypatch):
    def make(**environment):
        for name, value in {"NCPS_CACHE_DIR": tmp_path / "cache", **environment}.items():
            monkeypatch.setenv(name, str(value))
        return create_app().server.test_client()

    return make


@pytest.fixture
def client(make_client):
    return make_client()


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def test_seeds_that_share_a_model_keep_their_own_noise(client):
    for seed in ("7", "8", "1e3"):
        fields = {"d": "3", "seed": seed}
        saved = np.load(io.BytesIO(export(client, fields, "npz").data))
        run = simulate(Scenario.parse(fields).system, seed=int(float(seed)))
        assert np.array_equal(saved["x"], run.x)
        assert read_scenario(export(client, fields, "scenario").data, Limits())["seed"] == seed


def export(client, fields, kind):
    return client.post("/api/export", json={"fields": fields, "kind": kind})


def test_chunks_are_idempotent_and_add_up_to_the_run(client):
    fields, checkpoint, frames = {"d": "5", "dt": "1/600"}, None, []
    while checkpoint or not frames:
        request = {"fields": fields, "checkpoint": checkpoint}
        first, again = (client.post("/api/chunk", json=request) for _ in range(2))
        assert first.data == again.data
        frames.append(np.frombuffer(base64.b64decode(first.json["tracks"][0]["x"]), "<f4"))
        checkpoint = first.json["checkpoint"]
    expected = simulate(Scenario.parse(fields).system, dt=1 / 600).x[0, 1:]
    assert np.array_equal(np.concatenate(frames), expected.astype(np.float32).ravel())


def test_particles_far_from_zero_are_sent_in_float64(client):
    track = client.post("/api/chunk", json={"fields": {"x0": "1e9"}}).json["tracks"][0]
    x = np.frombuffer(base64.b64decode(track["x"]), track["kind"]).reshape(-1, 8)
    assert np.all(np.diff(x) > 0)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ({"fields": {"d": "10000000"}}, "limit of 1,000 particles"),
        ({"fields": {"dt": "1e-8"}}, "limit of 10,000,000"),
        ({"fields": {"drift": "x+" * 300 + "x"}}, "limit of 500"),
        ({"fields": {"sigma": "x+" * 300 + "x"}}, "limit of 500"),
        ({"fields": {"x0": "1 " * 2000}}, "limit of 1,000 particles"),
        ({"fields": {"x0": "1 " * 30_000}}, "limit of 50,000"),
        ({"fields": {"d": 8}}, "as text"),
        ({"fields": {}, "checkpoint": "AAAA"}, "checkpoint"),
        ({"fields": {}, "checkpoint": 5}, "checkpoint"),
        ({"fields": []}, "fields"),
        ([], "JSON object"),
    ],
)
def test_a_direct_request_is_refused_in_words_and_logged(client, caplog, body, words):
    with caplog.at_level(logging.INFO, "ncps"):
        reply = client.post("/api/chunk", json=body)
    assert (reply.status_code, words in reply.json["error"]) == (400, True)
    assert words in caplog.text


def test_limits_are_settings_and_hold_on_every_way_in(make_client):
    client = make_client(
        NCPS_MAX_D=10, NCPS_MAX_UPLOAD_MB=1, NCPS_MAX_STUDY_SECONDS=1, NCPS_MAX_PATHS=5000
    )

    def study(**question):
        def last_words():
            answer = client.post("/api/job", json=study_poll(**question)).json
            return answer["state"] != "running" and answer["words"]

        return wait_until(last_words)

    assert client.post("/api/chunk", json={"fields": {"d": "10"}}).status_code == 200
    for reply in (
        client.post("/api/chunk", json={"fields": {"d": "11"}}),
        client.post("/api/export", json={"fields": {"d": "11"}, "kind": "csv"}),
        client.post("/api/upload?field=x0", data=npy(np.arange(11))),
        client.post("/api/upload?field=file", data=b'{"d": 11}'),
    ):
        assert "limit of 10 particles" in reply.json["error"]
    assert (
        "limit of 1 MB" in client.post("/api/upload?field=x0", data=bytes(2**20 + 1)).json["error"]
    )
    assert "limit of 2 MB" in client.post("/api/chunk", data=bytes(2**21 + 1)).json["error"]
    assert "limit of 10 particles" in study(fields={"d": "11"})
    assert "limit of 5,000 paths" in study(paths="5001")
    assert "limit of 1 s" in study(paths="5000")
    assert "limit of 1 s" in study(dts="2^-20..2^-30")


def test_a_download_is_capped(client):
    reply = client.post("/api/export", json={"fields": {"d": "1000", "dt": "1e-7"}, "kind": "npz"})
    assert "limit of 10 s" in reply.json["error"]


@pytest.mark.parametrize(
    ("text", "starts", "left_out"),
    [
        ("0\n-1\n1\n2", ["[-1, 1, 2]", "[-1, 0, 1, 2]"], "line 1 (“0”)"),
        ("3\n2\n1", ["[1, 2, 3]"], ""),
        ("run 7\n1.5\n2.5", ["[1.5, 2.5]"], "run 7"),
        ("# of 1999\n1,000\n3,500", ["[1000, 3500]", "[1, 3.5]"], "1999"),
    ],
)
def test_an_upload_that_is_not_plain_gives_only_choices(client, text, starts, left_out):
    answer = client.post("/api/upload?field=x0", data=text).json
    assert list(answer) == ["choices"]
    assert [choice["fields"]["x0"] for choice in answer["choices"]] == starts
    assert left_out in answer["choices"][0]["remarks"]


def test_a_table_is_checked_against_the_whole_model(client):
    def check(changes, **fields):
        return client.post("/api/check", json={"fields": fields, "changes": changes}).json

    pair = {"d": "2", "gamma": "[0 1; 1 0]"}
    assert check(pair, d="3", gamma="not yet a number") == {"resets": {}}
    assert check(pair, d="3", x0="1 2 3") == {"resets": {"x0": "even(-1, 1)"}}
    assert "symmetric" in check({**pair, "gamma": "[0 1; 2 0]"}, d="3", x0="1 2 3")["error"]
    assert check({"d": "2", "x0": "[-1, 1]"}, family="wishart(5)")["field"] == "x0"
    assert check(pair, dt="0")["field"] == "dt"


def test_a_large_start_is_sorted_by_its_name(client):
    x0 = np.linspace(1, -1, 200)
    fields = client.post("/api/upload?field=sigma", data=npy(x0)).json["fields"]
    fields["x0"] = fields.pop("sigma")
    assert "sort( )" in client.post("/api/chunk", json={"fields": fields}).json["error"]
    fields["x0"] = f"sort({fields['x0']})"
    saved = client.post("/api/export", json={"fields": fields, "kind": "scenario"}).data
    assert np.array_equal(read_scenario(saved)["x0"], x0[::-1])


def test_a_large_matrix_travels_once_and_again_on_a_miss(make_client, tmp_path):
    client, gamma = make_client(), 1 + np.add.outer(np.arange(60), np.arange(60)) / 7
    fields = client.post("/api/upload?field=gamma", data=npy(gamma)).json["fields"]
    assert (fields["d"], len(fields["gamma"]) < 60) == ("60", True)
    saved = client.post("/api/export", json={"fields": fields, "kind": "scenario"}).data
    assert np.array_equal(read_scenario(saved)["gamma"], gamma)
    elsewhere = make_client(NCPS_CACHE_DIR=tmp_path / "other")
    miss = elsewhere.post("/api/chunk", json={"fields": fields})
    assert (miss.status_code, miss.json["missing"]) == (409, fields["gamma"])
    assert (
        elsewhere.post("/api/upload?field=file", data=saved).json["fields"].items() > fields.items()
    )
    replies = [c.post("/api/chunk", json={"fields": fields}) for c in (client, elsewhere)]
    assert replies[0].json["tracks"] == replies[1].json["tracks"]


def test_downloads_hold_the_run_in_float64(client):
    expected = simulate(Scenario.parse({}).system, seed=4).x
    npz, table = (
        io.BytesIO(client.post("/api/export", json={"fields": {"seed": "4"}, "kind": kind}).data)
        for kind in ("npz", "csv")
    )
    assert np.array_equal(np.load(npz)["x"], expected)
    assert np.array_equal(np.loadtxt(table, delimiter=",", skiprows=1)[:, 2:], expected[0])


@pytest.mark.parametrize(
    "path",
    [
        "/assets/player/player.js",
        "/_dash-component-suites/dash/html/dash_html_components.min.js",
        f"/{PLOTLY_PATH}",
    ],
)
def test_a_script_travels_compressed_and_only_once(client, path):
    plain, packed = client.get(path), client.get(path, headers={"Accept-Encoding": "gzip"})
    assert gzip.decompress(packed.data) == plain.data
    assert packed.content_length == len(packed.data) < len(plain.data) / 2
    again = client.get(path, headers={"If-None-Match": packed.headers["ETag"]})
    assert (again.status_code, again.data) == (304, b"")


def test_the_policy_allows_no_other_origin_and_no_inline_script(client):
    policy = client.get("/").headers["Content-Security-Policy"]
    assert re.search(r"script-src 'self'( 'sha256-\S+')*;", policy)
    assert policy.startswith("default-src 'self';")


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("NCPS_MAX_D", "many", "NCPS_MAX_D"),
        ("NCPS_MAX_WAIT_SECONDS", "abc", "“abc” must be a whole number from 1"),
        ("NCPS_CACHE_MB", "0", "from 1"),
        ("NCPS_MAXD", "5", "Did you mean “NCPS_MAX_D”"),
        ("NCPS_URL_PREFIX", "/a b/<c>", "must be a path"),
        ("NCPS_REDIS_URL", "http://:secret@127.0.0.1", "must read redis://"),
    ],
)
def test_settings_are_checked_at_the_start(make_client, name, value, words):
    with pytest.raises(InputError, match=words) as caught:
        make_client(**{name: value})
    assert "secret" not in str(caught.value)


@pytest.mark.parametrize("prefix", ["api", "assets", "manual", "maths"])
def test_a_prefix_may_be_a_path_of_the_page(make_client, monkeypatch, prefix):
    warned = []
    monkeypatch.setattr(logging.getLogger("ncps"), "warning", lambda *parts: warned.append(parts))
    client = make_client(NCPS_URL_PREFIX=prefix)
    assert f'data-api="/{prefix}/api/"' in client.get(f"/{prefix}/").text
    assert client.get(f"/{prefix}/assets/icon.svg").text.startswith("<svg")
    assert (
        client.post(f"/{prefix}/api/export", json={"fields": {}, "kind": "csv"}).text[:4] == "path"
    )
    assert ["must not strip" in parts[0] for parts in warned] == [True] * (prefix != "maths")


def test_every_setting_is_documented():
    assert set(re.findall(r"`(NCPS_\w+)`", (ROOT / "docs/hosting.md").read_text("utf-8"))) >= set(
        NUMBERS
    )


def test_the_cache_is_bounded_in_bytes_and_keeps_the_newest(tmp_path):
    cache = FolderCache(tmp_path, 10**6)
    for n in range(200):
        cache[f"../{n}"] = os.urandom(50_000)
        assert sum(file.stat().st_size for file in tmp_path.iterdir()) <= 10**6
    assert (cache.get("../0"), len(cache.get("../199"))) == (None, 50_000)


def test_a_failed_write_to_the_cache_leaves_no_file(tmp_path):
    cache = FolderCache(tmp_path, 10**6)
    cache["key"] = b"old"
    (entry,) = tmp_path.iterdir()
    entry.unlink()
    entry.mkdir()  # no file can replace it
    cache["key"] = b"new"
    assert list(tmp_path.iterdir()) == [entry]


@pytest.mark.parametrize("route", ["api/job", "api/chunk", "api/upload?field=x0"])
def test_a_body_of_undeclared_length_is_refused_past_the_limit(make_client, route):
    def post(size):
        return client.post(
            f"/{route}",
            input_stream=io.BytesIO(b" " * size),
            headers={"Transfer-Encoding": "chunked", "Content-Type": "application/json"},
            environ_overrides={"wsgi.input_terminated": True},
        )

    client = make_client(NCPS_MAX_UPLOAD_MB=2)
    assert post(2 << 20).status_code == 400
    assert "past the limit of 2 MB" in post((2 << 20) + 1).text


@pytest.mark.slow
def test_the_export_route_draws_both_schemes_and_a_ghost(client):
    fields = {"d": "3", "gamma": "2", "dt": "0.01"}
    body = {"fields": fields, "ghost": fields | {"gamma": "1"}}
    player, movie = (client.post("/api/export", json=body | {"kind": k}) for k in ("html", "gif"))
    assert movie.data.startswith(b"GIF89a")
    for title in ("Semi-discrete, γ = 2", "Tamed Euler, γ = 2", "Semi-discrete, γ = 1"):
        assert f'"name": "{title}"' in player.text


@pytest.mark.parametrize("ends", [None, [5], [5, 4], [-1, 4], [0, 1001], ["0", "4"]])
def test_every_step_needs_two_of_the_runs_steps(client, ends):
    reply = client.post("/api/chunk", json={"fields": {}, "everyStep": ends})
    assert "two of the run's steps" in reply.json["error"]


@pytest.mark.parametrize(
    ("fields", "paths", "words", "has_bars"),
    [({}, "1", "1 path", False), ({"gamma": "4"}, "200", "200 paths", True)],
)
def test_a_study_speaks_of_intervals_only_if_it_draws_some(client, fields, paths, words, has_bars):
    poll = study_poll(fields={"d": "2", **fields}, dts="2^-4..2^-6", paths=paths)

    def finished():
        answer = client.post("/api/job", json=poll).json
        return answer["state"] == "finished" and answer

    answer = wait_until(finished)
    assert answer["words"] == words
    assert ("95% intervals" in answer["captions"]["convergence"]) is has_bars
