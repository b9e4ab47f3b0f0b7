// The strip above the panels: a lesson, a link's own title and question, or a first visit's welcome.
import { byId, setText } from "../page/dom.js";
import { view } from "../page/view.js";

const WELCOMED = "ncps-welcomed";
let welcomed = false;
try {
  welcomed = localStorage.getItem(WELCOMED) !== null;
} catch {
  // A browser that stores nothing is welcomed on each visit.
}

export const lesson = {
  /** @type {Card | null} */
  opened: null,
  /** @type {Spec | null} the run on the screen */
  spec: null,

  get card() {
    return view.settings.lesson ? this.opened : null;
  },

  /** Read from the page's state, so that it holds after Back, after an edit, and in a link. */
  get tried() {
    const [fields, changes] = [this.spec?.fields ?? {}, Object.entries(this.card?.changes ?? {})];
    const ofModel = changes.filter(([key]) => key in fields);
    if (ofModel.length) return ofModel.every(([key, to]) => fields[key] === to);
    return changes.every(([key, to]) => String(view.settings[key]) === to);
  },

  /** The lesson's words are about its own model. */
  get changed() {
    const own = { ...this.card?.fields, ...(this.tried && this.card?.changes) };
    return Object.entries(this.spec?.fields ?? {}).some(([key, text]) => own[key] !== text);
  },

  /** @returns {Fields} the keys of a link that do the experiment, or undo it */
  get toggled() {
    const { card, tried } = this;
    if (!card) return {};
    const keys = tried ? card.undo : card.changes;
    return card.keepsGhost ? { ...keys, ghost: tried ? "" : (this.spec?.query ?? "") } : keys;
  },

  dismissWelcome() {
    welcomed = true;
    this.show();
    try {
      localStorage.setItem(WELCOMED, "1");
    } catch {
      // Then it lasts for this visit.
    }
  },

  show() {
    const [{ card, spec }, { title, question, projector }] = [this, view.settings];
    const [holder, tried] = [byId("lesson-card"), Boolean(card) && this.tried];
    holder.hidden = !(card || title || question);
    holder.classList.toggle("own", !card);
    holder.classList.toggle("tried", tried);
    holder.classList.toggle("changed", Boolean(card) && this.changed);
    byId("welcome").hidden = welcomed || !holder.hidden || Boolean(projector);
    byId("welcome-schemes").hidden = spec?.schemes.length === 1 || view.shows("colours");
    const words = {
      title: title ?? card?.title,
      place: card?.place,
      watch: card?.watch,
      question: question ?? card?.question,
      result: card?.result,
      said: tried ? card?.result : "",
      try: tried ? "Undo" : card?.button,
    };
    for (const [name, text] of Object.entries(words)) setText(`lesson-${name}`, text ?? "");
    byId("lesson-back").ariaDisabled = String(!card?.back);
    byId("lesson-next").ariaDisabled = String(!card?.next);
  },
};
