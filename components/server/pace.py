"""What a job's measured progress says of its cost and of its time left."""

from collections import deque

_LEAST_SECONDS, _WINDOW_SECONDS = 2.0, 8.0


class Pace:
    """Shares are of the whole job, from 0 to 1."""

    def __init__(self) -> None:
        self._seen: deque[tuple[float, float]] = deque()  # the clock, and the share done by then
        self._uncounted: float | None = None
        self._gained = 0.0

    def cost(self, seconds: float, gain: float, least_seconds: float) -> float | None:
        """The whole job's processor time, after a slice's `gain` and `seconds` in all.

        None until `least_seconds` are measured. The first slice is left out: a start can be slow.
        """
        if self._uncounted is None:
            self._uncounted = seconds
            return None
        self._gained += gain
        measured = seconds - self._uncounted
        return measured / self._gained if measured >= least_seconds and self._gained else None

    def seconds_left(self, now: float, share: float) -> float | None:
        """At the pace of the last few seconds, so it allows for whatever else is running.

        The pace is taken from the first progress on, since a start can be slow.
        """
        seen = self._seen
        if share > (seen[-1][1] if seen else 0):
            seen.append((now, share))
        while len(seen) > 2 and now - seen[1][0] > _WINDOW_SECONDS:
            seen.popleft()
        then, before = seen[0] if seen else (now, share)
        if share <= before or now - then < _LEAST_SECONDS:
            return None
        return (1 - share) * (now - then) / (share - before)
