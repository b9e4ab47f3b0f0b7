// The address bar holds the state: the scenario's keys, then those of the view.
"use strict";
ncps.link = {
  view: {},
  count: 0,
  CONTROLS: [
    "speed",
    "layout",
    "overlays",
    "schemes",
    "dts",
    "paths",
    "study_seed",
    "error",
    "ensemble",
  ],

  open() {
    // A model too large for the address is kept in the history entry.
    const query = history.state?.query ?? location.search;
    this.opening = true;
    ncps.setProps("link", { data: { query, count: ++this.count } });
    ncps.form.awaitAnswer(() => this.open());
  },

  go(query) {
    history.pushState(null, "", `?${query}`);
    this.open();
  },

  opened({ view }) {
    this.view = { ...view };
    this.apply();
  },

  controlsChanged(values) {
    const given = Object.fromEntries(this.CONTROLS.map((key, n) => [key, values[n]]));
    this.shareOptions = values.at(-1) ?? [];
    given.layout = given.layout?.[0];
    if (given.speed === "1") given.speed = null;
    const automatic = String(given.schemes) === String(ncps.studies.chosenForUser);
    if (automatic && !this.view.schemes) given.schemes = null;
    if (given.speed !== undefined) this.change(given);
  },

  change(settings) {
    const before = JSON.stringify(this.view);
    for (const [key, value] of Object.entries(settings)) {
      if (value && value.length !== 0) this.view[key] = value;
      else delete this.view[key];
    }
    if (JSON.stringify(this.view) === before) return;
    this.apply();
    if (this.spec && !this.opening) this.write("replaceState");
  },

  get dark() {
    return this.view.theme
      ? this.view.theme === "dark"
      : matchMedia("(prefers-color-scheme: dark)").matches;
  },

  apply() {
    const { view = "live", hide = [], projector = false, layout } = this.view;
    const root = document.documentElement;
    const look = [this.dark, projector, layout].join();
    root.dataset.theme = this.dark ? "dark" : "light";
    root.classList.toggle("projector", projector);
    ncps.byId("theme").ariaPressed = this.dark;
    ncps.byId("projector").ariaPressed = projector;
    ncps.byId("hide-controls").ariaPressed = hide.includes("controls");
    ncps.byId("lesson-card").hidden = !this.view.lesson;
    for (const part of document.querySelectorAll("[data-part]")) {
      part.hidden = hide.includes(part.dataset.part);
    }
    for (const section of document.querySelectorAll("[data-view]")) {
      section.hidden = section.dataset.view !== view;
      ncps.byId(`tab-${section.dataset.view}`).ariaCurrent = !section.hidden;
    }
    if (look !== this.look) {
      ncps.plots.redrawAll();
      ncps.trajectories.draw();
    }
    this.look = look;
    if (!this.opening) ncps.studies.update();
  },

  record(spec) {
    const isNew = !this.opening && this.spec && spec.query !== this.spec.query;
    if (isNew) delete this.view.paused;
    this.spec = spec;
    this.opening = false;
    this.write(isNew ? "pushState" : "replaceState");
  },

  query(view) {
    const text = (value) => (value === true ? "1" : [value].flat().map(encodeURIComponent).join());
    const pairs = Object.entries(view).filter(([, value]) => value);
    return ["?" + this.spec.query, ...pairs.map(([key, value]) => `${key}=${text(value)}`)].join(
      "&",
    );
  },

  write(method) {
    const query = this.query(this.view);
    if (this.spec.fitsInLink) history[method](null, "", query);
    else history[method]({ query }, "", location.pathname);
  },

  async copy() {
    if (!this.spec) return;
    if (!this.spec.fitsInLink) {
      const offer = ncps.make("button", "Download the scenario file");
      Object.assign(offer.dataset, { action: "download", value: '"scenario"' });
      const words = ncps.make("p", "This model is too large for a link. Share its file instead.");
      ncps.byId("share-result").replaceChildren(words, offer);
      return;
    }
    const view = { ...this.view };
    for (const option of this.shareOptions ?? []) {
      view[option] = option === "hide" ? [...new Set([...(view.hide ?? []), "controls"])] : true;
    }
    await ncps.files.copy(new URL(this.query(view), location.href).href, "The link");
  },
};
