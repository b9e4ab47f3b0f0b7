"""Students as the server sees them: the requests of run.js, drag.js and poller.js in assets/."""

import gzip
import http.client
import itertools
import json
import math
import time
from dataclasses import dataclass, field
from typing import Any

from ncps_core.frontend import DEFAULTS
from tests.processes import ASKS_AGAIN, job_poll, study_poll

SECONDS_A_RUN = 8
_CHUNKS_AHEAD = 4
_NOTCH_SECONDS = 0.1
_HEADERS = {"Content-Type": "application/json", "Accept-Encoding": "gzip", **ASKS_AGAIN}
_ASK_AGAIN_SECONDS = {202: 0.2, 503: 1.0}
_seeds = itertools.count(1)


@dataclass
class Record:
    chunks: list[float] = field(default_factory=list)  # seconds
    starts: list[float] = field(default_factory=list)  # from Run to the first frames
    pictures: list[float] = field(default_factory=list)  # from a slider's notch to its picture
    stalls: int = 0  # chunks that came after the player needed them
    errors: int = 0
    study_paths: dict[int, int] = field(default_factory=dict)


class Student:
    def __init__(self, port: int, record: Record) -> None:
        self._port, self._record = port, record

    def _post(self, route: str, body: object, until: float = math.inf) -> Any:
        """The JSON, or a download's bytes. It asks again if told to, up to `until`."""
        while time.monotonic() < until:
            connection = http.client.HTTPConnection("127.0.0.1", self._port, timeout=30)
            try:
                connection.request("POST", route, json.dumps(body), _HEADERS)
                reply = connection.getresponse()
                unpack = gzip.decompress if reply.getheader("Content-Encoding") else bytes
                status, data = reply.status, unpack(reply.read())
            except OSError, http.client.HTTPException:
                status = 0
            finally:
                connection.close()
            if status == 200:
                return data if route == "/api/export" else json.loads(data)
            if status not in _ASK_AGAIN_SECONDS:
                self._record.errors += 1
                break
            time.sleep(_ASK_AGAIN_SECONDS[status])
        return None

    def _press_run(self, fields: dict[str, str]) -> Any:
        reply = self._post("/api/form", {"fields": {**DEFAULTS, **fields}})
        return reply and reply["spec"]

    def play(self, until: float) -> None:
        """One run after another at d = 50, each with a new seed."""
        while (pressed := time.monotonic()) < until:
            spec = self._press_run({"d": "50", "seed": str(next(_seeds))})
            checkpoint, playing_since, ends = None, 0.0, [0.0]
            while spec:
                if len(ends) > _CHUNKS_AHEAD:
                    time.sleep(max(playing_since + ends[-_CHUNKS_AHEAD] - time.monotonic(), 0))
                asked = time.monotonic()
                chunk = self._post(
                    "/api/chunk", {"fields": spec["fields"], "checkpoint": checkpoint}
                )
                if chunk is None:
                    break
                now = time.monotonic()
                self._record.chunks.append(now - asked)
                if checkpoint is None:
                    playing_since = now
                    self._record.starts.append(now - pressed)
                elif now > playing_since + ends[-1]:
                    self._record.stalls += 1
                    playing_since = now - ends[-1]
                ends.append(ends[-1] + SECONDS_A_RUN * len(chunk["steps"]) / (spec["frames"] - 1))
                if (checkpoint := chunk["checkpoint"]) is None:
                    break
                time.sleep(min(3 * (now - asked), (playing_since + ends[-1] - now) / 4))
            time.sleep(max((playing_since or pressed) + SECONDS_A_RUN - time.monotonic(), 0))

    def first_chunk(self) -> None:
        self._post("/api/chunk", {"fields": {"d": "50", "seed": str(next(_seeds))}})

    def repeat(self, route: str, body: dict[str, Any], until: float) -> None:
        """One request again and again, with a seed of this student's own."""
        while (asked := time.monotonic()) < until:
            fields = body["fields"] | {"seed": str(next(_seeds))}
            self._post(route, body | {"fields": fields}, until)
            time.sleep(max(asked + _NOTCH_SECONDS - time.monotonic(), 0))

    def ensemble(self, fields: dict[str, str], paths: int, until: float) -> None:
        seed, shown = str(next(_seeds)), None
        question = {"fields": fields | {"seed": seed}, "ensemble": str(paths), "viewer": seed}
        while (asked := time.monotonic()) < until:
            answer = self._post("/api/job", job_poll("ensemble", **question, shown=shown), until)
            if not answer or answer["state"] in ("finished", "error"):
                return
            shown = max(answer["done"], shown or 0)
            time.sleep(min(max(0.4, 3 * (time.monotonic() - asked)), 2.5))

    def drag(self, until: float, d: int) -> None:
        """γ, up and down, half-way through a run. Notches that pass during a wait are skipped."""
        fields = {**DEFAULTS, "d": str(d), "seed": str(seed := next(_seeds))}
        sweep = [str(notch / 20) for notch in [*range(1, 40), *range(40, 1, -1)]]
        while (moved := time.monotonic()) < until:
            fields["gamma"] = sweep[(seed + int(moved / _NOTCH_SECONDS)) % len(sweep)]
            if not (sketch := self._post("/api/sketch", {"fields": fields, "overlays": []})):
                return
            chunk, frames = sketch["chunk"], len(sketch["chunk"]["steps"])
            while chunk and frames < sketch["spec"]["frames"] // 2:
                request = {"fields": fields, "checkpoint": chunk["checkpoint"]}
                chunk = self._post("/api/chunk", request)
                frames += len(chunk["steps"]) if chunk else 0
            self._record.pictures.append(time.monotonic() - moved)
            time.sleep(max(moved + _NOTCH_SECONDS - time.monotonic(), 0))

    def study(self, until: float, seed: int | None = None, paths: int = 200) -> None:
        """One study after another at d = 50; or the one with this seed, to its end."""
        while time.monotonic() < until:
            chosen = next(_seeds) if seed is None else seed
            question = {"viewer": id(self), "fields": {"d": "50"}, "study_seed": chosen}
            shown, state = None, "running"
            while state != "finished" and (asked := time.monotonic()) < until:
                poll = study_poll(**question, paths=paths, shown=shown, tab="lab")
                if answer := self._post("/api/job", poll):
                    if (state := answer["state"]) == "error":
                        self._record.errors += 1
                        return
                    shown = self._record.study_paths[chosen] = max(answer["done"], shown or 0)
                time.sleep(min(max(0.4, 3 * (time.monotonic() - asked)), 2.5))
            if seed is not None:
                return
