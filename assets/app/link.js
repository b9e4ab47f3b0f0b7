// The address shows the state: the accepted model's keys, then those of the view.
import { showControls } from "../controls/fields.js";
import { byId, make } from "../page/dom.js";
import { keys } from "../page/field-keys.js";
import { state } from "../page/state.js";
import { same } from "../player/helpers.js";
import { applyView } from "./apply-view.js";
import { HistoryWriter } from "./history-writer.js";
import { followOverlays } from "./overlays.js";
import { showStatus } from "./status.js";
import { studies } from "./studies.js";

const LONGEST_QUERY = 4000; // many servers stop at 4,094 characters
const writer = new HistoryWriter(history);

export const link = {
  /** @returns {string} the address's query. One too long for it is kept in the history entry. */
  read() {
    writer.cancel();
    return history.state?.query ?? location.search;
  },

  /** @param {string} query */
  push(query) {
    write(`?${query}`, query.length <= LONGEST_QUERY, true);
  },

  /**
   * The present link's query, with these keys changed.
   * @type {(spec: Spec, changes: Fields) => string}
   */
  changed(spec, changes) {
    const pairs = queryOf(spec, state.settings).slice(1).split("&");
    const kept = pairs.filter((pair) => !(pair.split("=")[0] in changes));
    return [...kept, ...Object.entries(changes).map(queryPair)].join("&");
  },

  /** @param {Fields} texts of the view's controls */
  changeControls(texts) {
    /** @type {Settings} */
    const changes = { ...texts };
    for (const key of keys.lists.filter((each) => each in texts)) {
      changes[key] = texts[key].split(",");
    }
    if (texts.speed === "1") changes.speed = "";
    this.change(changes);
  },

  /** @param {Settings} changes an empty or false one removes its key */
  change(changes) {
    const before = { ...state.settings };
    for (const [key, value] of Object.entries(changes)) {
      if (value && String(value)) state.settings[key] = value;
      else delete state.settings[key];
    }
    if (same(state.settings, before)) return;
    this.apply();
    if (!state.request?.isLink) writeState(false);
  },

  apply() {
    applyView();
    studies.update();
    followOverlays();
    showControls();
    showStatus();
  },

  /**
   * Takes a model as the accepted one. An edit that changed it adds an entry to the history.
   * @param {Spec} spec
   */
  record(spec, opened = false) {
    const isNew = !opened && state.spec !== null && spec.query !== state.spec.query;
    if (isNew) delete state.settings.paused;
    state.spec = spec;
    writeState(isNew);
  },

  /** What a shared link lacks. The server keeps a table only for a while. */
  get leftOut() {
    const isTable = String(state.settings.levels).startsWith("table:");
    return isTable ? "It does not carry your levels: send their file with it." : "";
  },

  /**
   * The link to give to others. If the model is too large for one, offers its file instead.
   * @param {string[]} options those ticked in the Share menu
   */
  shared(options) {
    const { spec, settings } = state;
    if (!spec) return undefined;
    if (!fits(spec, queryOf(spec, settings))) {
      const offer = make("button", "Download the scenario file");
      Object.assign(offer.dataset, { action: "download", value: '"scenario"' });
      const message = make("p", "This model is too large for a link. Share its file instead.");
      byId("share-result").replaceChildren(message, offer);
      return undefined;
    }
    const shared = { ...settings };
    if (this.leftOut) delete shared.levels;
    for (const option of options) {
      shared[option] =
        option === "hide" ? [...new Set([...(shared.hide ?? []), "controls"])] : true;
    }
    return new URL(queryOf(spec, shared), location.href).href;
  },
};

/** @param {boolean} isNew */
function writeState(isNew) {
  if (!state.spec) return;
  const query = queryOf(state.spec, state.settings);
  write(query, fits(state.spec, query), isNew);
}

/** @type {(query: string, fitsInAddress: boolean, isNew: boolean) => void} */
function write(query, fitsInAddress, isNew) {
  if (fitsInAddress) writer.write(null, query, isNew);
  else writer.write({ query }, location.pathname, isNew);
}

/** @type {(spec: Spec, query: string) => boolean} a ghost too may name a table on the server */
const fits = (spec, query) =>
  spec.fitsInLink && query.length <= LONGEST_QUERY && !query.includes("table%253A");

/** @type {(entry: [string, Settings[string]]) => string} */
export const queryPair = ([key, value]) =>
  `${key}=${value === true ? "1" : [value].flat().map(String).map(encodeURIComponent).join()}`;

/** @type {(spec: Spec, settings: Settings) => string} */
export function queryOf(spec, settings) {
  const pairs = Object.entries(settings).filter(([, value]) => String(value || ""));
  // What a link leaves out, its lesson fills in. So it has to name what the user has undone.
  const undone = Object.entries(settings.lesson ? state.preset : {}).filter(
    ([key]) => !(key in spec.fields || String(settings[key] || "")),
  );
  const named = [...pairs, ...undone];
  const needed = named
    .flatMap(([key, value]) => [key, ...[value].flat().map((each) => `${key}=${each}`)])
    .map((name) => keys.versions[name] ?? 1);
  const model = spec.query.replace(/\d+$/, (own) => String(Math.max(Number(own), ...needed)));
  return [`?${model}`, ...named.map(queryPair)].join("&");
}
