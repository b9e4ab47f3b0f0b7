// The list beside the Family field. A new family brings a start and a time span that suit it.

import { byId, setText } from "../page/dom.js";
import { state } from "../page/state.js";

const list = () => byId("families", HTMLSelectElement);

/** @param {string} text of the Family field */
function optionFor(text) {
  const name = text.split("(")[0].trim().toLowerCase();
  return [...list().options].find(({ value }) => value === name);
}

/** @type {(text: string) => Fields} */
export const defaultsOf = (text) => JSON.parse(optionFor(text)?.dataset.defaults ?? "{}");

/**
 * What a typed family brings along. Whatever the user had changed stays.
 * @type {(changes: Fields) => Fields}
 */
export function familyChanges({ family }) {
  if (family === undefined) return {};
  const named = optionFor(state.fields.family ?? "") ? state.fields : state.spec?.fields;
  const before = defaultsOf(named?.family ?? list().options[0].value);
  const defaults = Object.entries(defaultsOf(family));
  return Object.fromEntries(defaults.filter(([key]) => state.fields[key] === before[key]));
}

/**
 * Selects and describes the family that the text names, if any.
 * @param {string} text
 */
export function showFamily(text) {
  const option = optionFor(text);
  if (option) option.selected = true;
  setText("family-about", option?.dataset.about ?? "");
}
