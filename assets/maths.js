// Draws the formulas of components/maths.py, and draws them again whenever they change.
"use strict";
ncps.maths = {
  start() {
    const drawn = new WeakMap();
    const draw = () => {
      for (const holder of document.querySelectorAll("[data-mathml]")) {
        const { mathml } = holder.dataset;
        // The server writes this from its own symbols and numbers, never from a user's text.
        if (drawn.get(holder) !== mathml) holder.innerHTML = mathml;
        drawn.set(holder, mathml);
      }
    };
    const changes = { subtree: true, childList: true, attributeFilter: ["data-mathml"] };
    new MutationObserver(draw).observe(document.body, changes);
  },
};
