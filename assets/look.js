// Makes the page look as the view's settings say.
import { all, byId } from "./page.js";
import { plots } from "./plots.js";
import { trajectories } from "./trajectories.js";
import { view } from "./view.js";

let drawnLook = "";

export function applyLook() {
  const { view: tab = "live", hide = [], projector = false, layout, lesson } = view.settings;
  const root = document.documentElement;
  root.dataset.theme = view.dark ? "dark" : "light";
  root.classList.toggle("projector", projector);
  byId("theme").ariaPressed = String(view.dark);
  byId("projector").ariaPressed = String(projector);
  byId("hide-controls").ariaPressed = String(hide.includes("controls"));
  byId("lesson-card").hidden = !lesson;
  for (const part of all("[data-part]")) part.hidden = hide.includes(part.dataset.part ?? "");
  for (const section of all("[data-view]")) {
    section.hidden = section.dataset.view !== tab;
    byId(`tab-${section.dataset.view}`).ariaCurrent = String(!section.hidden);
  }
  const look = [view.dark, projector, layout].join();
  if (look !== drawnLook) {
    plots.redrawAll();
    trajectories.draw();
  }
  drawnLook = look;
}
