// What happens when the server has read the fields.
import { showFamily } from "../controls/family.js";
import { setFields, setMessage, showPreviews } from "../controls/fields.js";
import { moveSliders } from "../controls/sliders.js";
import { byId, setProps } from "../page/dom.js";
import { keys } from "../page/field-keys.js";
import { uploadAgain } from "../page/server.js";
import { view } from "../page/view.js";
import { trajectories } from "../panels/trajectories.js";
import { same } from "../player/helpers.js";
import { drag } from "./drag.js";
import { link } from "./link.js";
import { player } from "./live-player.js";
import { gotAnswer } from "./retry.js";
import { studies } from "./studies.js";
import { readFromFiles } from "./uploads.js";

let readCount = 0;
let mustRestart = false;

export function readFormAgain() {
  setProps("again", { data: ++readCount });
}

export function runAgain() {
  mustRestart = true;
  readFormAgain();
}

/** What the sliders and the start handles call. */
export const dragHandler = {
  /** @param {Fields} changes */
  move: (changes) => drag.move(changes),
  // A drag that ends where it began changes no field, and still needs an answer.
  release: async () => (await drag.release()) && readFormAgain(),
};

/** @param {Spec | Refusal | {blanks: Fields}} answer */
export async function formRead(answer) {
  gotAnswer();
  showFamily();
  if ("blanks" in answer) setFields(answer.blanks);
  else if (!("problems" in answer)) accepted(answer);
  else if (await uploadAgain(answer.missing)) readFormAgain();
  else refused(answer.problems);
}

/** @param {Spec} spec */
function accepted(spec) {
  drag.rebase(spec.fields);
  if (drag.changes) return; // a drag is under way, and has newer values
  for (const key of keys.fields) {
    const reading = spec.readings[key] ? `Read as ${spec.readings[key]}` : "";
    const file = readFromFiles.get(key);
    setMessage(key, (file?.text === spec.fields[key] && file.message) || reading);
  }
  const { run, problem } = player;
  // The run is on the screen already after a drag, and when a slow server answers twice.
  const isPlaying = run && !problem && same(run.spec.fields, spec.fields);
  if (isPlaying && !link.opening && !mustRestart) {
    player.setWaiting(false);
    trajectories.endDrag();
    player.show(true);
  } else {
    player.load(spec, link.opening && view.settings.paused);
  }
  mustRestart = false;
  syncPage(spec);
}

/**
 * Brings the rest of the page into line with the run on the screen.
 * @param {Spec} spec
 */
function syncPage(spec) {
  byId("page").classList.remove("dragging");
  link.record(spec);
  setProps("playing", { data: spec.fields });
  studies.update();
  moveSliders(spec.numbers);
  showPreviews(spec.maps, readCount);
}

/** @param {Fields} problems */
function refused(problems) {
  for (const key of keys.fields) setMessage(key, problems[key] ?? "", true);
  link.opening = false;
  // A drag that ends on a bad value leaves the last good one on the screen.
  if (player.run && trajectories.dragMode) {
    trajectories.endDrag();
    syncPage(player.run.spec);
  }
  const hidden = Object.keys(problems).filter(
    (key) => !keys.fields.includes(key) || !byId(key).checkVisibility(),
  );
  const kept = player.run ? " The picture is the last good run." : "";
  const messages = hidden.map((key) => problems[key]).join(" ");
  const pointer = `Not run: see the message at ${Object.keys(problems).join(" and ")}.`;
  player.fail((messages || pointer) + kept);
}
