// The dialog that shows what a file or a paste would become, before anything is replaced.
import { make } from "./dom.js";

/**
 * @param {string} title
 * @param {Offer[]} offers
 * @returns {Promise<Offer | undefined>} the one that the user took, if any
 */
export function choose(title, offers) {
  const dialog = Object.assign(make("dialog"), { id: "preview" });
  // The focus starts on the title, so that a stray Enter takes no reading.
  const heading = Object.assign(make("h2", title), { id: "preview-title", tabIndex: -1 });
  dialog.setAttribute("aria-labelledby", heading.id);
  const cancel = Object.assign(make("button", "Cancel"), { onclick: () => dialog.close() });
  const sections = offers.map((offer, n) => section(offer, n, () => dialog.close(String(n))));
  dialog.append(heading, make("p", "Nothing has changed yet."), ...sections, cancel);
  dialog.onkeydown = (event) => event.stopPropagation(); // the page's own keys must wait
  document.body.append(dialog);
  dialog.showModal();
  heading.focus();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue ? offers[Number(dialog.returnValue)] : undefined);
    };
  });
}

/** @type {(offer: Offer, n: number, take: () => void) => HTMLElement} */
function section({ label, preview, remarks, sorted, resets, problem }, n, take) {
  const heading = Object.assign(make("h3", label), { id: `preview-${n}` });
  const part = make("section");
  part.append(heading, make("pre", preview));
  if (remarks) part.append(make("p", remarks));
  if (sorted) {
    const why = "A start goes from low to high. γ, σ and the drift keep their order. Sorted:";
    part.append(make("p", why), make("pre", sorted));
  }
  for (const [key, text] of Object.entries(resets)) {
    part.append(make("p", `${key} does not fit this, and goes back to ${text}.`, "problem"));
  }
  const button = make("button", sorted ? "Sort" : "Use this", "primary");
  button.setAttribute("aria-describedby", heading.id);
  button.onclick = take;
  part.append(problem ? make("p", `This cannot be used. ${problem}`, "problem") : button);
  return part;
}
