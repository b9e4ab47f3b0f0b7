// Connects the scripts to Dash's callbacks and to the page's events.
"use strict";
(() => {
  const act = ({ dataset }) => ncps.actions[dataset.action](JSON.parse(dataset.value ?? "null"));

  function clicked({ target }) {
    const button = target.closest("[data-action]");
    if (target.isConnected) ncps.actions.closeMenus(target.closest(".menu"));
    if (button) act(button);
  }

  function pressed(event) {
    const { key, target } = event;
    if (key === "Escape") return ncps.actions.closeMenus();
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const name = { " ": "Space", ArrowRight: "→", ArrowLeft: "←" }[key] ?? key.toUpperCase();
    // A control keeps the keys that it uses itself.
    const typing = "input[type=text], textarea, .dash-dropdown, .dash-dropdown-content";
    const own = {
      Space: "button, summary, [type=checkbox]",
      "→": "input, .scroll",
      "←": "input, .scroll",
    };
    if (target.closest(typing) || (own[name] && target.closest(own[name]))) return;
    const button = [...document.querySelectorAll("[data-key]")].find((b) => b.dataset.key === name);
    if (!button) return;
    event.preventDefault();
    act(button);
  }

  const callbacks = {
    start() {
      ncps.plots.start();
      ncps.accessibility.start();
      ncps.maths.start();
      ncps.form.start();
      ncps.studies.start();
      document.addEventListener("click", clicked);
      document.addEventListener("keydown", pressed);
      document.addEventListener("paste", (event) => ncps.files.pasted(event));
      addEventListener("popstate", () => ncps.link.open());
      matchMedia("(prefers-color-scheme: dark)").onchange = () => ncps.link.apply();
      ncps.link.open();
    },
    opened: (opened) => opened && ncps.link.opened(opened),
    viewChanged: (...values) => ncps.link.controlsChanged(values),
    formChanged: (...values) => values.at(-2) && ncps.form.awaitAnswer(() => ncps.form.again()),
    formRead: (spec) => spec && ncps.form.answered(spec),
    overlaid: (overlays) => overlays && ncps.trajectories.setOverlays(overlays),
    studyAnswered: (answer) => answer && ncps.studies.study.answered(answer),
    ensembleAnswered: (answer) => answer && ncps.studies.ensemble.answered(answer),
  };

  // Outside Dash's own turn, so that a callback can set props and Dash waits for none of them.
  const deferred = Object.entries(callbacks).map(([name, callback]) => [
    name,
    (...values) => void setTimeout(callback, 0, ...values),
  ]);
  window.dash_clientside = { ...window.dash_clientside, ncps: Object.fromEntries(deferred) };
})();
