// The address bar holds the state: the scenario's keys, then those of the view.

import { byId, make, setProps } from "../page/dom.js";
import { keys } from "../page/field-keys.js";
import { view } from "../page/view.js";
import { lesson } from "../panels/lesson.js";
import { same } from "../player/helpers.js";
import { applyView } from "./apply-view.js";
import { copyText } from "./downloads.js";
import { drag } from "./drag.js";
import { awaitAnswer } from "./retry.js";
import { pollers, studies } from "./studies.js";

const LONGEST_QUERY = 4000; // many servers stop at 4,094 characters

export const link = {
  count: 0,
  opening: false,
  /** @type {Spec | null} */
  spec: null,
  /** @type {string[]} */
  shareOptions: [],
  /** @type {Fields} the keys that the lesson sets, each with the text that undoes it */
  preset: {},

  open() {
    // A model too large for the address is kept in the history entry.
    const query = history.state?.query ?? location.search;
    this.opening = true;
    drag.cancel();
    setProps("link", { data: { query, count: ++this.count } });
    awaitAnswer(() => this.open());
  },

  /** @param {string} query */
  go(query) {
    if (query.length <= LONGEST_QUERY) history.pushState(null, "", `?${query}`);
    else history.pushState({ query }, "", location.pathname);
    this.open();
  },

  /** @param {Fields} changes to the present link, which becomes a step back in the history */
  goWith(changes) {
    if (!this.spec || this.opening) return;
    const pairs = queryOf(this.spec, view.settings).slice(1).split("&");
    const kept = pairs.filter((pair) => !(pair.split("=")[0] in changes));
    this.go([...kept, ...Object.entries(changes).map(queryPair)].join("&"));
  },

  /** @param {{view: Settings, preset: Fields, card: Card | null}} opened */
  opened(opened) {
    view.settings = { ...opened.view };
    this.preset = opened.preset;
    Object.assign(lesson, { opened: opened.card, spec: null });
    this.apply();
  },

  /** @param {(string | string[] | undefined)[]} values of the controls, then of the Share menu */
  controlsChanged(values) {
    const given = Object.fromEntries(keys.controls.map((key, n) => [key, values[n]]));
    this.shareOptions = [values.at(-1) ?? []].flat();
    if (given.speed === undefined) return; // no link has filled them yet
    given.layout = given.layout?.[0];
    if (given.speed === "1") given.speed = "";
    const automatic = String(given.schemes) === String(pollers.study.defaults.schemes ?? []);
    if (automatic && !view.settings.schemes) given.schemes = [];
    this.change(given);
  },

  /** @param {Settings} changes an empty or false one removes its key */
  change(changes) {
    const before = { ...view.settings };
    for (const [key, value] of Object.entries(changes)) {
      if (value && String(value)) view.settings[key] = value;
      else delete view.settings[key];
    }
    if (same(view.settings, before)) return;
    this.apply();
    if (!this.opening) this.write("replaceState");
  },

  apply() {
    applyView();
    if (!this.opening) studies.update();
  },

  /** @param {Spec} spec */
  record(spec) {
    const isNew = !this.opening && this.spec && spec.query !== this.spec.query;
    if (isNew) delete view.settings.paused;
    this.spec = lesson.spec = spec;
    this.opening = false;
    lesson.show();
    this.write(isNew ? "pushState" : "replaceState");
  },

  /** @param {"pushState" | "replaceState"} method */
  write(method) {
    if (!this.spec) return;
    const query = queryOf(this.spec, view.settings);
    if (fits(this.spec, query)) history[method](null, "", query);
    else history[method]({ query }, "", location.pathname);
  },

  async copy() {
    if (!this.spec) return;
    if (!fits(this.spec, queryOf(this.spec, view.settings))) {
      const offer = make("button", "Download the scenario file");
      Object.assign(offer.dataset, { action: "download", value: '"scenario"' });
      const message = make("p", "This model is too large for a link. Share its file instead.");
      byId("share-result").replaceChildren(message, offer);
      return;
    }
    const shared = { ...view.settings };
    for (const option of this.shareOptions) {
      shared[option] =
        option === "hide" ? [...new Set([...(shared.hide ?? []), "controls"])] : true;
    }
    await copyText(new URL(queryOf(this.spec, shared), location.href).href, "The link");
  },
};

/** @type {(spec: Spec, query: string) => boolean} a ghost too may name a table on the server */
const fits = (spec, query) =>
  spec.fitsInLink && query.length <= LONGEST_QUERY && !query.includes("table%253A");

/** @type {(entry: [string, Settings[string]]) => string} */
export const queryPair = ([key, value]) =>
  `${key}=${value === true ? "1" : [value].flat().map(String).map(encodeURIComponent).join()}`;

/** @type {(spec: Spec, settings: Settings) => string} */
function queryOf(spec, settings) {
  const pairs = Object.entries(settings).filter(([, value]) => String(value || ""));
  // What a link leaves out, its lesson fills in. So it has to name what the user has undone.
  const undone = Object.entries(settings.lesson ? link.preset : {}).filter(
    ([key]) => !(key in spec.fields || String(settings[key] || "")),
  );
  const named = [...pairs, ...undone];
  const isNewer = named.some(([key]) => keys.ofVersion2.includes(key));
  return [
    `?${isNewer ? spec.query.replace(/v=1$/, "v=2") : spec.query}`,
    ...named.map(queryPair),
  ].join("&");
}
