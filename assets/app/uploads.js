// Files and pastes. Before a field changes, each is tried in the model, and shown if it is unclear.
import { setMessage } from "../controls/fields.js";
import { byId, make, toast } from "../page/dom.js";
import { keys } from "../page/field-keys.js";
import { choose } from "../page/preview.js";
import { post, upload } from "../page/server.js";
import { state } from "../page/state.js";
import { messageOf, rounded, same } from "../player/helpers.js";
import { drag } from "./drag.js";
import { setFields } from "./form.js";
import { gate } from "./gate.js";
import { link } from "./link.js";
import { player } from "./live-player.js";

/** @typedef {import("../page/server.js").Options} Options */

const chooser = Object.assign(make("input"), { id: "file-input", type: "file", hidden: true });
let loading = new AbortController();

/** @param {string} field a table's key, "levels", or "file" for a whole scenario */
export function chooseFile(field) {
  document.body.append(chooser);
  chooser.value = "";
  chooser.onchange = () => chooser.files?.[0] && loadFile(field, chooser.files[0]);
  chooser.click();
}

/**
 * A one-line field would run a spreadsheet's rows together.
 * @param {ClipboardEvent} event
 */
export function onPaste(event) {
  const text = event.clipboardData?.getData("text") ?? "";
  const { id } = /** @type {Element} */ (event.target);
  const isTable = /[\t\n\r]/.test(text.trim()) && [...keys.tables, "drift"].includes(id);
  if (!isTable && !(id === "levels" && /\d[\s,;]+\S/.test(text))) return;
  event.preventDefault();
  if (id !== "drift") return loadFile(id, new Blob([text]));
  const drift = text.trim().replace(/[\t\r\n]+/g, "; ");
  load(id, async () => ({ fields: { drift }, message: "" }));
}

/** @type {(field: string, file: Blob) => void} */
function loadFile(field, file) {
  load(field, async (options) => {
    const { mostBytes = Infinity } = player.run?.spec ?? {};
    if (file.size > mostBytes) {
      const [size, limit] = [file.size, mostBytes].map((bytes) => `${rounded(bytes / 2 ** 20)} MB`);
      const how = size === limit ? "is just" : `has ${size},`;
      throw new Error(`This file ${how} past the limit of ${limit}.`);
    }
    // A copy, since the file may change or go before the server asks for it again.
    return upload(`upload?field=${field}`, new Blob([await file.arrayBuffer()]), options);
  });
}

/** @type {(field: string, read: (options: Options) => Promise<Upload>) => void} */
function load(field, read) {
  loading.abort();
  loading = new AbortController();
  const onRetry = () => report(field, "Waiting for the server…");
  const options = { signal: loading.signal, onRetry, givesUp: true };
  // It is an edit, so a click that follows it has to wait for it.
  gate(() => take(field, read, options), { needsModel: false, holdsTurn: true });
}

/** @type {(field: string, read: (options: Options) => Promise<Upload>, options: Options) => Promise<void>} */
async function take(field, read, options) {
  report(field, "Reading…");
  const { fields } = state;
  try {
    const answer = await read(options);
    const taken = await accept(field, answer, options);
    if (taken && field === "levels") {
      const isNew = taken.fields.levels !== state.settings.levels;
      setMessage(field, isNew ? "Working on them…" : ""); // until the tab's next answer
      return link.change(taken.fields);
    }
    // Back does not wait its turn, and leaves another model than the one that was tried.
    const isStale = state.request?.isLink || !same(fields, state.fields);
    if (!taken || isStale) return report(field, "Nothing was changed.");
    state.readFromFiles.set(field, { text: taken.fields[field], message: taken.message });
    setFields({ ...taken.fields, ...taken.resets });
    report(field, field === "file" ? "Opened the scenario." : taken.message);
  } catch (error) {
    if (options.signal?.aborted) report(field, "Left for a newer file or paste.");
    else report(field, `Nothing was changed. ${messageOf(error)}`, true);
  }
}

/**
 * The reading that the model and the user accept. Throws if the model accepts none.
 * @type {(field: string, answer: Upload, options: Options) => Promise<Offer | undefined>}
 */
async function accept(field, answer, options) {
  const isUnclear = "choices" in answer;
  if (field === "file" && !isUnclear) return { ...answer, resets: {} }; // it is a whole model
  if (field === "levels") return acceptLevels(answer); // no model has to fit them
  /** @type {Offer[]} */
  const offers = [];
  for (const reading of isUnclear ? answer.choices : [answer]) {
    try {
      const changes = { ...drag.startFor(reading.fields), ...reading.fields };
      const reply = await post("check", { fields: state.fields, changes }, options);
      offers.push({ ...reading, ...(await reply.json()) });
    } catch (error) {
      options.signal?.throwIfAborted();
      offers.push({ ...reading, resets: {}, problem: messageOf(error) });
    }
  }
  const [first, second] = offers;
  if (!second && first.problem) throw new Error(first.problem);
  if (!isUnclear && !Object.keys(first.resets).length) return first;
  report(field, "");
  return choose(second ? `Which ${field} do you mean?` : `Use this as ${field}?`, offers);
}

/** @type {(answer: Upload) => Promise<Offer | undefined>} */
async function acceptLevels(answer) {
  if (!("choices" in answer)) return { ...answer, resets: {} };
  report("levels", "");
  const offers = answer.choices.map((reading) => ({ ...reading, resets: {} }));
  return choose(offers[1] ? "Which levels do you mean?" : "Use these levels?", offers);
}

/**
 * At the field, and at the foot of the window too if the field is out of sight.
 * @type {(field: string, text: string, isProblem?: boolean) => void}
 */
function report(field, text, isProblem = false) {
  if (field === "file") return toast(text);
  const standing = state.request ? "" : state.problems[field]; // of the text that is in the field
  setMessage(field, `${text} ${standing ?? ""}`.trim(), isProblem || Boolean(standing));
  byId(field).ariaInvalid = String(Boolean(standing));
  toast(isInSight(byId(`${field}-message`)) ? "" : text);
}

/** @param {HTMLElement} element */
function isInSight(element) {
  const { left, top, bottom } = element.getBoundingClientRect();
  return [top + 2, bottom - 2].every((y) => document.elementFromPoint(left + 2, y) === element);
}
