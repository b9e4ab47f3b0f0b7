// The page's one state. The controls, the address and the status line only show it.
// Edits enter it through app/gate.js, and the server's answers through app/form.js.

export const state = {
  /** @type {Fields} what was typed or dragged since the last action, by the control's id */
  edits: {},
  /** @type {Fields[]} the edits of the actions that wait at the gate, oldest first */
  queued: [],
  /** @type {Fields} the model's texts, as last given to the server */
  fields: {},
  /** @type {{abort: AbortController, isLink: boolean} | null} the server is reading them */
  request: null,
  /** @type {Fields} why it refused them, by field */
  problems: {},
  /** @type {Spec | null} the last model that it accepted: that of the picture and the address */
  spec: null,
  /** @type {Settings} all that a link holds beside the model */
  settings: {},
  /** @type {Fields} the keys that the open lesson sets, each with the text that undoes it */
  preset: {},
  /** @type {Map<string, {text: string, message: string}>} what a file was read as, by field */
  readFromFiles: new Map(),

  /** @returns {"edited" | "checking" | "refused" | "running"} */
  get phase() {
    if (Object.keys(this.edits).length) return "edited";
    if (this.request || this.queued.length) return "checking";
    return this.isRefused ? "refused" : "running";
  },

  get isRefused() {
    return Object.keys(this.problems).length > 0;
  },

  /** @returns {Fields} the edits that are not committed yet; a later one hides an earlier one */
  get pending() {
    return Object.assign({}, ...this.queued, this.edits);
  },
};
