// Files and pastes, for a table or a whole scenario.
import { setFields, setMessage } from "../controls/fields.js";
import { make, toast } from "../page/dom.js";
import { keys } from "../page/field-keys.js";
import { upload } from "../page/server.js";
import { messageOf, rounded } from "../player/helpers.js";
import { player } from "./live-player.js";

/** @type {Map<string, {text: string, message: string}>} what a file was read as, by field */
export const readFromFiles = new Map();
const chooser = Object.assign(make("input"), { id: "file-input", type: "file", hidden: true });

/** @param {string} field a table's key, or "file" for a whole scenario */
export function chooseFile(field) {
  document.body.append(chooser);
  chooser.value = "";
  chooser.onchange = () => chooser.files?.[0] && load(field, chooser.files[0]);
  chooser.click();
}

/** @type {(field: string, file: Blob) => Promise<void>} */
async function load(field, file) {
  /** @type {(text: string, isProblem?: boolean) => void} */
  const report = (text, isProblem) =>
    field === "file" ? toast(text) : setMessage(field, text, isProblem);
  const { d = "", mostBytes = Infinity } = player.run?.spec ?? {};
  if (file.size > mostBytes) {
    const [size, limit] = [file.size, mostBytes].map((bytes) => `${rounded(bytes / 2 ** 20)} MB`);
    const how = size === limit ? "is just" : `has ${size},`;
    return report(`This file ${how} past the limit of ${limit}.`, true);
  }
  report("Reading…");
  try {
    // A copy, since the file may change or go before the server asks for it again.
    const copy = new Blob([await file.arrayBuffer()]);
    const { fields, message } = await upload(`upload?field=${field}&d=${d}`, copy);
    readFromFiles.set(field, { text: fields[field], message });
    report(message || "Opened the scenario.");
    setFields(fields);
  } catch (error) {
    report(messageOf(error), true);
  }
}

/**
 * A one-line field would run a spreadsheet's rows together.
 * @param {ClipboardEvent} event
 */
export function onPaste(event) {
  const text = event.clipboardData?.getData("text") ?? "";
  const { id } = /** @type {Element} */ (event.target);
  if (!/[\t\n\r]/.test(text.trim())) return;
  if (keys.tables.includes(id)) load(id, new Blob([text]));
  else if (id === "drift") setFields({ drift: text.trim().replace(/[\t\r\n]+/g, "; ") });
  else return;
  event.preventDefault();
}
