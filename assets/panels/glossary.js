// A "?" button shows its section of the manual's glossary beside itself.
import { byId, make } from "../page/dom.js";

const MARGIN = 8; // pixels
const box = Object.assign(make("dialog", "", "prose"), {
  id: "explanation",
  ariaLabel: "Explanation",
  tabIndex: 0,
});
/** @type {Document | null} */
let glossary = null;
/** @type {HTMLButtonElement | null} */
let activeButton = null;

export function listenForHelpButtons() {
  document.body.append(box);
  // Behind a proxy, the page's own address may lack its last slash.
  byId("manual", HTMLAnchorElement).href = `${document.body.dataset.api}../manual/`;
  // The page's own keys, such as Escape and the arrows, are not for the box.
  box.onkeydown = (event) => {
    event.stopPropagation();
    if (event.key === "Escape") close();
  };
  document.addEventListener("click", ({ target }) => {
    if (target instanceof Node && box.contains(target)) return;
    const wasOpenFor = activeButton;
    close();
    const isHelp = target instanceof HTMLButtonElement && target.dataset.explain;
    if (isHelp && target !== wasOpenFor) explain(target);
  });
}

function close() {
  if (box.contains(document.activeElement)) activeButton?.focus();
  box.close();
  activeButton = null;
}

/** @param {HTMLButtonElement} button */
async function explain(button) {
  activeButton = button;
  box.replaceChildren("Loading");
  placeBeside(button);
  box.show();
  box.focus();
  const address = new URL("glossary", byId("manual", HTMLAnchorElement).href);
  glossary ??= await load(address);
  if (activeButton !== button) return;
  const heading = glossary?.getElementById(button.dataset.explain ?? "");
  if (!heading) return box.replaceChildren("The server did not answer. Try again.");
  const parts = [heading];
  let next = heading.nextElementSibling;
  while (next && !next.matches("h2")) {
    parts.push(/** @type {HTMLElement} */ (next));
    next = next.nextElementSibling;
  }
  box.replaceChildren(...parts.map((part) => part.cloneNode(true)));
  box.firstElementChild?.removeAttribute("id"); // a panel may have the same
  for (const link of box.querySelectorAll("a")) {
    Object.assign(link, {
      href: new URL(link.getAttribute("href") ?? "", address),
      target: "_blank",
    });
  }
}

/** @param {URL} address */
async function load(address) {
  const reply = await fetch(address).catch(() => null);
  return reply?.ok ? new DOMParser().parseFromString(await reply.text(), "text/html") : null;
}

/**
 * Above or below, wherever there is more room. The style sheet keeps it within the window's width.
 * @param {HTMLElement} button
 */
function placeBeside(button) {
  const { top, bottom, left } = button.getBoundingClientRect();
  const isBelow = innerHeight - bottom > top;
  box.style.setProperty("--left", `${left}px`);
  box.style.top = isBelow ? `${bottom}px` : "auto";
  box.style.bottom = isBelow ? "auto" : `${innerHeight - top}px`;
  box.style.maxHeight = `${(isBelow ? innerHeight - bottom : top) - MARGIN}px`;
}
