// Applies the view's settings (page/view.js) to the page: theme, tab, panels and hidden parts.

import { all, byId, setText } from "../page/dom.js";
import { fitEquation } from "../page/maths.js";
import { plots } from "../page/plots.js";
import { table } from "../page/table.js";
import { view } from "../page/view.js";
import { lesson } from "../panels/lesson.js";
import { livePanels } from "../panels/live-panels.js";
import { trajectories } from "../panels/trajectories.js";
import { followGhost } from "./live-player.js";

let drawnStyle = "";

export function applyView() {
  const { hide = [], projector = false } = view.settings;
  const root = document.documentElement;
  root.dataset.theme = view.dark ? "dark" : "light";
  root.classList.toggle("projector", projector);
  byId("theme").ariaPressed = String(view.dark);
  byId("projector").ariaPressed = String(projector);
  byId("hide-controls").ariaPressed = String(hide.includes("controls"));
  lesson.show();
  for (const part of all("[data-part]")) part.hidden = hide.includes(part.dataset.part ?? "");
  for (const section of all("[data-view]")) {
    section.hidden = section.dataset.view !== view.tab;
    byId(`tab-${section.dataset.view}`).ariaCurrent = String(!section.hidden);
  }
  arrangePanels();
  const { layout, show, axes, ghost } = view.settings;
  byId("hold-axes").ariaPressed = String(Boolean(axes));
  setText("pin", ghost ? "Unpin the ghost" : "Pin as ghost");
  followGhost();
  fitEquation();
  const style = JSON.stringify([view.dark, projector, layout, show, axes]);
  if (style !== drawnStyle) {
    plots.redrawAll();
    trajectories.draw();
    for (const panel of livePanels) panel.draw?.();
  }
  drawnStyle = style;
}

function arrangePanels() {
  for (const { name, tab } of table.panels) {
    const isShown = view.panelsOf(tab).includes(name);
    byId(name).hidden = !isShown;
    document.getElementById(`${name}-switch`)?.setAttribute("aria-pressed", String(isShown));
  }
  for (const tab of all("[data-view]")) {
    tab.classList.toggle("few-panels", view.panelsOf(tab.dataset.view ?? "").length <= 2);
  }
  for (const panel of all(".panel")) {
    const full = panel.id === view.settings.full && !panel.closest("[hidden]");
    panel.classList.toggle("full", full);
    panel.querySelector(".expand")?.setAttribute("aria-pressed", String(full));
  }
  byId("page").classList.toggle("panels-chosen", Boolean(view.settings.panels));
  byId("page").classList.toggle("has-full-panel", all(".full").length > 0);
}
