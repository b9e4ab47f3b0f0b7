// Draws every Plotly figure, in the page's theme and at its size.
"use strict";
ncps.plots = {
  figures: new Map(),
  CONFIG: { displayModeBar: false, doubleClick: "autosize", showTips: false },

  start() {
    this.library = new Promise((loaded, failed) => {
      if (window.Plotly) return loaded();
      const script = Object.assign(document.createElement("script"), {
        src: window._dashPlotlyJSURL,
        onload: loaded,
        onerror: failed,
      });
      document.head.append(script);
    }).catch(() => ncps.sleep(1000).then(() => this.start()));
    this.sizes ??= new ResizeObserver((entries) => {
      for (const { target } of entries) requestAnimationFrame(() => this.draw(target.dataset.name));
    });
    return this.library;
  },

  look(text) {
    const style = getComputedStyle(document.documentElement);
    return text.replace(/var\((--[\w-]+)\)/, (_, name) => style.getPropertyValue(name).trim());
  },

  get scale() {
    return Number(this.look("var(--scale)"));
  },

  // A copy with the colours looked up, and the lines, markers and margins scaled.
  themed(value, scale, key = "") {
    if (typeof value === "string") return value.startsWith("var(") ? this.look(value) : value;
    if (typeof value === "number") return /^(width|size|[lrtb])$/.test(key) ? value * scale : value;
    if (!value || typeof value !== "object" || /^(x|y|z|customdata)$/.test(key)) return value;
    if (Array.isArray(value)) return value.map((item) => this.themed(item, scale));
    const entries = Object.entries(value).map(([k, item]) => [k, this.themed(item, scale, k)]);
    return Object.fromEntries(entries);
  },

  // `revision` names the data: a zoom lasts until it changes. `listener` hears of each drawing.
  show(name, figure, revision, listener) {
    const before = this.figures.get(name);
    const zoom = before?.revision === revision ? (before?.zoom ?? {}) : {};
    this.figures.set(name, { figure, revision, zoom, listener });
    return this.draw(name);
  },

  async draw(name) {
    await this.library;
    const element = ncps.byId(`${name}-plot`);
    const shown = this.figures.get(name);
    element.dataset.name = name;
    if (!element.observed) this.sizes.observe(element);
    element.observed = true;
    if (!element.clientWidth || !element.clientHeight) return;
    const { figure, zoom } = shown;
    const { data, layout } = this.themed({ data: figure.data, layout: figure.layout }, this.scale);
    Object.assign(layout, { width: element.clientWidth, height: element.clientHeight });
    layout.font.size = 12 * this.scale;
    layout.hoverlabel = { namelength: -1 };
    // On a touch screen, a drag has to scroll the page.
    layout.dragmode = matchMedia("(pointer: coarse)").matches ? false : "zoom";
    for (const [axis, range] of Object.entries(zoom)) {
      if (layout[axis]) Object.assign(layout[axis], { range: [...range], autorange: false });
    }
    element.closest(".panel")?.classList.toggle("zoomed", Object.keys(zoom).length > 0);
    // Redrawing in the middle of a drag would drop the zoom box.
    if (element._dragging) return;
    await Plotly.react(element, data, layout, this.CONFIG);
    if (!element.listening) element.on("plotly_relayout", (change) => this.zoomed(name, change));
    element.listening = true;
    if (shown === this.figures.get(name)) shown.listener?.drawn(element, figure);
  },

  zoomed(name, change) {
    const shown = this.figures.get(name);
    for (const key of Object.keys(change)) {
      const [, axis, what] = key.match(/^([xy]axis\d*)\.(range|autorange)/) ?? [];
      if (what === "autorange") delete shown.zoom[axis];
      if (what === "range") shown.zoom[axis] = [...ncps.byId(`${name}-plot`).layout[axis].range];
    }
    this.rezoom(name);
  },

  resetZoom(name) {
    this.figures.get(name).zoom = {};
    this.rezoom(name);
  },

  rezoom(name) {
    const { listener } = this.figures.get(name);
    setTimeout(() => (listener ? listener.zoomed() : this.draw(name)));
  },

  redrawAll() {
    for (const name of this.figures.keys()) this.draw(name);
  },

  async save(name, format) {
    const element = ncps.byId(`${name}-plot`);
    if (!element.layout) return;
    if (name === "trajectories") {
      ncps.player.pause();
      await ncps.trajectories.handOver();
    }
    const { width, height } = element.layout;
    const scale = format === "png" ? 3 : 1;
    await Plotly.downloadImage(element, { format, width, height, scale, filename: name });
  },
};
