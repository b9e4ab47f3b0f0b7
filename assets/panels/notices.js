// The notices of components/page/panels/accuracy.py. The server decides all that they say.
import { byId, make, setText } from "../page/dom.js";

/** @type {(name: string, notice?: Notice) => void} */
export function showNotice(name, { note, ways } = { note: null, ways: [] }) {
  byId(`${name}-notice`).hidden = !note;
  setText(`${name}-words`, note ?? "");
  const buttons = ways.map(({ label, fields }) => {
    const button = make("button", label);
    Object.assign(button.dataset, { action: "setFields", value: JSON.stringify(fields) });
    return button;
  });
  // A button that is replaced loses the focus, and a click that has begun.
  const holder = byId(`${name}-ways`);
  if (holder.innerHTML !== buttons.map((button) => button.outerHTML).join("")) {
    holder.replaceChildren(...buttons);
  }
}

/** @type {(id: string, notes: string[]) => void} */
export function showNotes(id, notes) {
  const unique = [...new Set(notes)];
  // A screen reader would say them again.
  if (byId(id).textContent === unique.join("")) return;
  byId(id).replaceChildren(...unique.map((note) => make("li", note)));
}
