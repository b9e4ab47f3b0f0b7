// Files in and out, and the clipboard.
import { setFields, setMessage } from "../controls/fields.js";
import { byId, make, toast } from "../page/dom.js";
import { keys } from "../page/field-keys.js";
import { post, upload } from "../page/server.js";
import { ghost } from "../panels/ghost.js";
import { textsOf } from "../panels/notices.js";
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

/** @type {(content: Blob, name: string) => void} */
function save(content, name) {
  const href = URL.createObjectURL(content);
  Object.assign(make("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60e3);
}

/** @type {(text: string, name: string) => void} */
export const saveCsv = (text, name) => save(new Blob([text], { type: "text/csv" }), name);

/** @param {string} kind */
export async function exportRun(kind, both = false) {
  const { run } = player;
  if (!run) return;
  const { fields } = run.spec;
  try {
    const reply = await post("export", { fields, kind, both });
    if (kind === "python") return await copyText(await reply.text(), "The program");
    if (kind === "scenario") return save(await reply.blob(), "scenario.json");
    save(await reply.blob(), `${fields.scheme}${both ? `-and-${fields.compare}` : ""}.${kind}`);
    // The file holds the whole run, and the player may have only its beginning.
    await run.loadRest(60);
    const saved = run.diagnostics.filter(({ track }) => both || !track);
    const note = textsOf(saved, "warning").join(" ");
    if (note) toast(`Take care with the downloaded paths: ${note}`);
    else if (!run.complete) toast("The downloaded paths were not checked to their end.");
  } catch (error) {
    toast(messageOf(error));
  }
}

/** @param {string} kind "html" or "gif". Either has both schemes, the ghost and any warning. */
export async function exportAnimation(kind) {
  const spec = player.run?.spec;
  if (!spec) return;
  const pinned = ghost.run?.spec.ring === spec.ring ? ghost.run.spec.fields : null;
  toast("Drawing the run…");
  try {
    const reply = await post("export", { fields: spec.fields, kind, ghost: pinned });
    save(await reply.blob(), `run.${kind}`);
    toast(`Saved run.${kind}.`);
  } catch (error) {
    toast(messageOf(error));
  }
}

/**
 * The text is shown too: a page that is not served over HTTPS may not use the clipboard.
 * @type {(text: string, what: string) => Promise<void>}
 */
export async function copyText(text, what) {
  const box = make("textarea");
  Object.assign(box, { value: text, readOnly: true, ariaLabel: what, rows: 4 });
  byId("share-result").replaceChildren(box);
  box.select();
  const copied = await navigator.clipboard?.writeText(text).then(
    () => true,
    () => false,
  );
  const done = copied || document.execCommand("copy");
  toast(done ? `${what} is on the clipboard.` : `${what} is selected: copy it from the box.`);
}
