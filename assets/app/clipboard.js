// Copies a text that is not known yet. Safari allows a write only inside the click, so the
// clipboard gets a promise at once.
import { byId, make, toast } from "../page/dom.js";

/**
 * The text is shown too: a page that is not served over HTTPS may not use the clipboard.
 * @param {Promise<string | undefined>} coming undefined if there is none, and the user knows why
 * @param {string} what
 * @param {() => string} caveat asked once the text is known
 */
export async function copyText(coming, what, caveat = () => "") {
  const written = write(coming).then(
    () => true,
    () => false,
  );
  const text = await coming;
  if (text === undefined) return;
  const box = make("textarea");
  Object.assign(box, { value: text, readOnly: true, ariaLabel: what, rows: 4 });
  byId("share-result").replaceChildren(box, caveat());
  // Unless the user has gone on to type elsewhere.
  if (!document.activeElement?.matches("input[type=text]")) box.select();
  const done = (await written) || (box === document.activeElement && document.execCommand("copy"));
  const where = done ? "on the clipboard" : "in the Share menu: copy it from the box";
  toast(`${what} is ${where}. ${caveat()}`.trim());
}

/** @param {Promise<string | undefined>} coming */
async function write(coming) {
  const text = coming.then((given) => given ?? Promise.reject(new Error("Nothing to copy.")));
  text.catch(() => {}); // a browser that refuses the write never looks at it
  // Firefox has no ClipboardItem before version 127, and allows a later write.
  if (!window.ClipboardItem) return navigator.clipboard.writeText(await text);
  const blob = text.then((given) => new Blob([given], { type: "text/plain" }));
  blob.catch(() => {});
  return navigator.clipboard.write([new ClipboardItem({ "text/plain": blob })]);
}
