// The strip above the panels: a lesson, a link's own title and question, or the welcome.
import { byId, setText } from "../page/dom.js";
import { state } from "../page/state.js";
import { table } from "../page/table.js";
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
  dismissed: false, // the link's own words are put away, but stay in it

  get card() {
    return view.settings.lesson ? this.opened : null;
  },

  /** Whether the experiment is applied. Derived, so it holds after Back, an edit, or in a link. */
  get tried() {
    const fields = state.spec?.fields ?? {};
    const changes = Object.entries(this.card?.changes ?? {});
    const ofModel = changes.filter(([key]) => key in fields);
    if (ofModel.length) return ofModel.every(([key, to]) => fields[key] === to);
    return changes.every(([key, to]) => String(view.settings[key]) === to);
  },

  /** Whether the model, or what a job is asked, differs from what the lesson's text describes. */
  get changed() {
    const { settings, fields, changes } = this.card ?? {};
    const own = { ...settings, ...fields, ...(this.tried && changes) };
    const asked = table.jobs.flatMap((job) => job.settings).filter((key) => key in own);
    return (
      Object.entries(state.spec?.fields ?? {}).some(([key, text]) => own[key] !== text) ||
      asked.some((key) => own[key] !== String(view.settings[key]))
    );
  },

  /** @returns {Fields} the keys of a link that do the experiment, or undo it */
  get toggled() {
    const { card, tried } = this;
    if (!card) return {};
    const keys = tried ? card.undo : card.changes;
    return card.keepsGhost ? { ...keys, ghost: tried ? "" : (state.spec?.query ?? "") } : keys;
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
    const { card } = this;
    const { spec } = state;
    const { title, question, projector } = view.settings;
    const holder = byId("lesson-card");
    const tried = Boolean(card) && this.tried;
    holder.hidden = !(card || ((title || question) && !this.dismissed));
    holder.classList.toggle("own", !card);
    holder.classList.toggle("tried", tried);
    holder.classList.toggle("changed", Boolean(card) && this.changed);
    byId("welcome").hidden = welcomed || !holder.hidden || Boolean(projector);
    byId("welcome-schemes").hidden = spec?.schemes.length === 1 || view.shows("colours");
    // The lesson's answer is to its own question, and not to one that replaces it.
    const result = card && question ? `${card.question} ${card.result}` : card?.result;
    const texts = {
      title: title ?? card?.title,
      place: card?.place,
      watch: card?.watch,
      question: question ?? card?.question,
      result,
      said: tried ? result : "",
      try: tried ? "Undo" : card?.button,
    };
    for (const [name, text] of Object.entries(texts)) setText(`lesson-${name}`, text ?? "");
    byId("lesson-back").ariaDisabled = String(!card?.back);
    byId("lesson-next").ariaDisabled = String(!card?.next);
  },
};
