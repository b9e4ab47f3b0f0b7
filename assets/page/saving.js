// The progress of files that take long to save, each with its Cancel.
import { messageOf } from "../player/helpers.js";
import { byId, make, toast } from "./dom.js";

/** @typedef {{signal: AbortSignal, show: (words: string, share?: number) => void}} Saving */

/**
 * Runs `save`, and says why if it fails. Its row appears at the first `show`.
 * @param {string} file
 * @param {(saving: Saving) => Promise<unknown>} save
 */
export async function saving(file, save) {
  const abort = new AbortController();
  const { signal } = abort;
  const [row, text, cancel] = [make("div"), make("span"), make("button", "Cancel")];
  cancel.ariaLabel = `Cancel ${file}`;
  cancel.addEventListener("click", () => {
    abort.abort();
    row.remove();
    toast(`Cancelled, so ${file} was not saved.`);
  });
  row.append(text, cancel);
  /** @type {Saving["show"]} */
  const show = (words, share) => {
    signal.throwIfAborted();
    text.textContent = `${words}…${share === undefined ? "" : ` ${Math.floor(100 * share)}%`}`;
    if (!row.isConnected) byId("saving").append(row);
  };
  try {
    await save({ signal, show });
  } catch (error) {
    if (!signal.aborted) toast(messageOf(error));
  } finally {
    row.remove();
  }
}
