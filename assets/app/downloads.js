// Downloads, and the clipboard.
import { byId, make, toast } from "../page/dom.js";
import { post } from "../page/server.js";
import { ghost } from "../panels/ghost.js";
import { textsOf } from "../panels/notices.js";
import { messageOf } from "../player/helpers.js";
import { player } from "./live-player.js";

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
