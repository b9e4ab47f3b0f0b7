// The trajectories: on the canvas while they move, and as Plotly traces once they rest.
"use strict";
ncps.trajectories = {
  MOST_POINTS: 120e3, // in Plotly's traces; zooming in brings back the frames left out
  REST_MILLISECONDS: 200,
  revision: 0,

  begin(run) {
    clearTimeout(this.timer);
    ncps.painter.forget();
    if (JSON.stringify(this.overlays?.fields) !== JSON.stringify(run.spec.fields)) {
      this.overlays = null;
    }
    Object.assign(this, { run, frame: 0, range: null, handedOver: false });
    this.revision++;
    this.fitRange();
  },

  setOverlays(overlays) {
    if (JSON.stringify(overlays?.fields) !== JSON.stringify(this.run?.spec.fields)) return;
    const changed = overlays.traces.length || this.overlays?.traces.length;
    this.overlays = overlays;
    if (!changed) return;
    this.range = null;
    this.fitRange();
  },

  fitRange() {
    const [main, second] = this.run.tracks;
    let { low, high } = main;
    if (second) {
      // One wild jump of the second scheme must not flatten the first.
      const reach = high - low;
      low = Math.max(Math.min(low, second.low), low - reach);
      high = Math.min(Math.max(high, second.high), high + reach);
    }
    for (const y of this.overlays?.traces.flatMap((trace) => trace.y) ?? []) {
      if (y !== null) [low, high] = [Math.min(low, y), Math.max(high, y)];
    }
    const { complete } = this.run;
    if (this.range && !complete && low >= this.range[0] && high <= this.range[1]) return;
    const room = (high - low || 1) * (complete ? 0.05 : 0.25);
    this.range = [Math.max(low - room, -1e300), Math.min(high + room, 1e300)];
    this.draw();
  },

  show(frame, playing) {
    const moved = frame !== this.frame || playing;
    this.frame = frame;
    ncps.painter.paintBeads(frame);
    if (this.handedOver && !moved) return;
    clearTimeout(this.timer);
    if (this.handedOver) {
      this.handedOver = false;
      this.draw();
    } else {
      ncps.painter.paintTo(frame);
    }
    // A short run is handed over at once. A long one waits, in case the user is still scrubbing.
    if (playing) return;
    if (frame * this.run.spec.d <= 20e3 && ncps.player.atEnd) this.handOver();
    else this.timer = setTimeout(() => this.handOver(), this.REST_MILLISECONDS);
  },

  handOver() {
    clearTimeout(this.timer);
    this.handedOver = true;
    return this.draw();
  },

  draw() {
    const { run, handedOver } = this;
    if (!run) return;
    const side = ncps.link.view.layout === "side" && run.tracks.length > 1;
    const base = run.spec.figures[side ? "side" : "overlay"];
    const layout = { ...base, showlegend: true, yaxis: { ...base.yaxis, range: this.range } };
    const axisOf = (n) => (side && n > 0 ? "x2" : "x");
    const lines = run.tracks.map((track, n) => ({ ...this.lines(track, n), xaxis: axisOf(n) }));
    const marks = run.tracks.map((track, n) => ({ ...this.marks(track, n), xaxis: axisOf(n) }));
    const overlays = (side ? ["x", "x2"] : ["x"]).flatMap((xaxis) =>
      (this.overlays?.traces ?? []).map((trace) => ({
        ...trace,
        xaxis,
        showlegend: xaxis === "x",
      })),
    );
    const crossed = run.tracks.findIndex((track) => track.marks.length);
    marks.forEach((trace, n) => (trace.showlegend = n === crossed));
    const data = [...lines.reverse(), ...overlays, ...marks];
    return ncps.plots.show("trajectories", { data, layout, handedOver }, this.revision, this);
  },

  // The frames to hand over: those in sight, thinned if there are too many.
  framesInSight() {
    const { run } = this;
    const { zoom, revision } = ncps.plots.figures.get("trajectories") ?? {};
    const seen = revision === this.revision && (zoom.xaxis ?? zoom.xaxis2);
    const [from, to] = seen || [0, Infinity];
    const frames = Array.from({ length: this.frame + 1 }, (_, frame) => frame).filter(
      (f) => run.time(Math.min(f + 1, this.frame)) >= from && run.time(Math.max(f - 1, 0)) <= to,
    );
    const stride = Math.ceil((frames.length * run.spec.d * run.tracks.length) / this.MOST_POINTS);
    return frames.filter((_, k) => k % stride === 0 || k === frames.length - 1);
  },

  lines(track, n) {
    const { d } = this.run.spec;
    const [x, y, customdata] = [[null], [null], [null]];
    const frames = this.handedOver ? this.framesInSight() : [];
    for (let i = 0; i < d && frames.length; i++) {
      for (const frame of [...frames, null]) {
        const position = frame === null ? NaN : track.x[frame * d + i];
        x.push(Number.isFinite(position) ? this.run.time(frame) : null);
        y.push(Number.isFinite(position) ? position : null);
        customdata.push(i + 1);
      }
    }
    return {
      x,
      y,
      customdata,
      name: track.title,
      legendrank: n,
      mode: "lines",
      line: { color: track.colour, width: ncps.painter.style(this.run, n).width },
      hovertemplate: "particle %{customdata}<br>t = %{x:.5g}, x = %{y:.5g}",
    };
  },

  marks(track, n) {
    const marks = this.handedOver ? track.marks.filter(({ frame }) => frame <= this.frame) : [];
    const size = ncps.painter.style(this.run, n).mark;
    return {
      x: [null, ...marks.map(({ frame }) => this.run.time(frame))],
      y: [null, ...marks.map(({ y }) => y)],
      customdata: ["", ...marks.map(({ lower, upper }) => `${lower} and ${upper}`)],
      // Among many marks, their places would be taken for those of all crossings.
      name: track.marks.length > 50 ? "crossing (a frame's lowest pair)" : "crossing",
      legendrank: 5,
      mode: "markers",
      marker: { symbol: "x-thin", size, line: { color: "var(--ink)", width: size / 5.5 } },
      hovertemplate: "particles %{customdata}<br>by t = %{x:.5g}",
    };
  },

  // What a plot tells its listener.
  drawn(element, figure) {
    ncps.painter.begin(this.run, element);
    ncps.painter.paintBeads(this.frame);
    if (!figure.handedOver) ncps.painter.paintTo(this.frame);
  },

  zoomed() {
    this.draw();
  },
};
