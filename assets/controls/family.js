// The list beside the Family field. A new family brings a start and a time span that suit it.

import { byId, setText } from "../page/dom.js";
import { setFields } from "./fields.js";

const list = () => byId("families", HTMLSelectElement);
const field = () => byId("family", HTMLInputElement);

/** @type {(option?: HTMLOptionElement) => Fields} */
const defaultsOf = (option) => JSON.parse(option?.dataset.defaults ?? "{}");

export function listenToFamily() {
  list().onchange = () => setFields(defaultsOf(list().selectedOptions[0]));
  // Someone who types a family keeps whatever they had changed themselves.
  field().onchange = () => {
    const before = defaultsOf(list().selectedOptions[0]);
    showFamily();
    const untouched = Object.entries(defaultsOf(list().selectedOptions[0])).filter(
      ([key]) => key !== "family" && byId(key, HTMLInputElement).value === before[key],
    );
    setFields(Object.fromEntries(untouched));
  };
}

/** Selects and describes the family that the field names, if any. */
export function showFamily() {
  const name = field().value.split("(")[0].trim().toLowerCase();
  const option = [...list().options].find(({ value }) => value === name);
  if (option) option.selected = true;
  setText("family-about", option?.dataset.about ?? "");
}
