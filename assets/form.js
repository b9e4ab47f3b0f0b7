// The fields: their sliders, their messages, and what happens when the server has read them.
"use strict";
ncps.form = {
  LOST_MILLISECONDS: 4000,
  KEYS: ["d", "gamma", "sigma", "drift", "x0", "dt", "T", "seed", "scheme", "compare", "milstein"],
  count: 0,
  misses: 0,
  read: {}, // what a file was read as, by field

  start() {
    for (const holder of document.querySelectorAll(".slider")) {
      const { field, name } = holder.dataset;
      const stops = JSON.parse(holder.dataset.stops);
      const slider = this.range(holder, `Slider for ${name}`, stops.length - 1);
      slider.oninput = () => {
        slider.ariaValueText = String(stops[slider.value]);
        clearTimeout(this.sliding);
        this.sliding = setTimeout(() => this.set({ [field]: slider.ariaValueText }), 120);
      };
    }
    const scrub = this.range(ncps.byId("scrubber"), "Time", 1);
    scrub.id = "scrub";
    scrub.oninput = () => ncps.player.seek(Number(scrub.value));
  },

  range(holder, ariaLabel, max) {
    const input = Object.assign(ncps.make("input"), {
      type: "range",
      min: 0,
      max,
      value: 0,
      ariaLabel,
    });
    holder.append(input);
    return input;
  },

  set(fields) {
    for (const [key, text] of Object.entries(fields)) {
      ncps.setProps(key, {
        value: key === "milstein" ? ["1"].filter(() => /^(1|true|yes|on)$/i.test(text)) : text,
      });
    }
  },

  again() {
    ncps.setProps("again", { data: ++this.count });
  },

  // Dash does not retry a callback, so we ask again until the server answers.
  awaitAnswer(askAgain) {
    clearTimeout(this.timer);
    this.timer = setTimeout(
      () => {
        this.misses++;
        ncps.player.trouble(true);
        askAgain();
      },
      this.LOST_MILLISECONDS * (1 + Math.min(this.misses, 3)),
    );
  },

  say(key, words, isProblem) {
    ncps.setText(`${key}-message`, words);
    ncps.byId(`${key}-message`).classList.toggle("problem", Boolean(words && isProblem));
    if (ncps.byId(key).matches("input"))
      ncps.byId(key).ariaInvalid = String(Boolean(words && isProblem));
  },

  async answered(spec) {
    clearTimeout(this.timer);
    this.misses = 0;
    if (spec.missing && (await ncps.files.sendAgain(spec.missing))) return this.again();
    for (const key of this.KEYS) {
      const reading = spec.readings?.[key] && `Read as ${spec.readings[key]}`;
      const file = this.read[key]?.text === spec.fields?.[key] && this.read[key]?.message;
      this.say(key, spec.problems?.[key] ?? (file || reading || ""), spec.problems?.[key]);
    }
    if (spec.problems) return this.refused(spec.problems);
    const paused = ncps.link.opening && ncps.link.view.paused;
    ncps.player.load(spec, paused);
    ncps.link.record(spec);
    ncps.setProps("playing", { data: spec.fields });
    ncps.studies.update();
    this.moveSliders(spec.numbers);
    for (const key of ["gamma", "sigma", "x0"]) this.preview(key, spec.maps[key]);
  },

  refused(problems) {
    ncps.link.opening = false;
    const unseen = Object.keys(problems).filter(
      (key) => !this.KEYS.includes(key) || !ncps.byId(key).checkVisibility(),
    );
    const kept = ncps.player.run ? " The picture is the last good run." : "";
    const words = unseen.map((key) => problems[key]).join(" ");
    ncps.player.fail(
      (words || `Not run: see the message at ${Object.keys(problems).join(" and ")}.`) + kept,
    );
  },

  moveSliders(numbers) {
    for (const holder of document.querySelectorAll(".slider")) {
      const [slider, value] = [holder.firstChild, numbers[holder.dataset.field]];
      const distances = JSON.parse(holder.dataset.stops).map((stop) => Math.abs(stop - value));
      holder.classList.toggle("idle", value === undefined);
      if (value === undefined || slider.matches(":active")) continue;
      slider.value = distances.indexOf(Math.min(...distances));
      slider.ariaValueText = String(value);
    }
  },

  preview(key, figure) {
    const holder = ncps.byId(`${key}-preview`);
    holder.hidden = !figure;
    if (!figure) return;
    holder.dataset.caption = figure.caption;
    holder.classList.toggle("square", figure.square);
    ncps.plots.show(`${key}-map`, figure, this.count);
  },
};
