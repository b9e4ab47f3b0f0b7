// What happens when the server has read the fields.
import { showFamily } from "../controls/family.js";
import { say, setFields, showPreviews } from "../controls/fields.js";
import { moveSliders } from "../controls/sliders.js";
import { byId, setProps } from "../page/dom.js";
import { keys } from "../page/field-keys.js";
import { sendAgain } from "../page/server.js";
import { view } from "../page/view.js";
import { trajectories } from "../panels/trajectories.js";
import { same } from "../player/helpers.js";
import { hand } from "./drag.js";
import { readFromFiles } from "./files.js";
import { link } from "./link.js";
import { player } from "./live-player.js";
import { gotAnswer } from "./retry.js";
import { studies } from "./studies.js";

let count = 0;
let mustRestart = false;

export function readFormAgain() {
  setProps("again", { data: ++count });
}

export function runAgain() {
  mustRestart = true;
  readFormAgain();
}

/** What the sliders and the start's handles hold on to. */
export const grip = {
  /** @param {Fields} changes */
  move: (changes) => hand.move(changes),
  // A drag that ends where it began changes no field, and has to be settled all the same.
  release: async () => (await hand.release()) && readFormAgain(),
};

/** @param {Spec | Refusal | {blanks: Fields}} answer */
export async function formRead(answer) {
  gotAnswer();
  showFamily();
  if ("blanks" in answer) setFields(answer.blanks);
  else if (!("problems" in answer)) accepted(answer);
  else if (await sendAgain(answer.missing)) readFormAgain();
  else refused(answer.problems);
}

/** @param {Spec} spec */
function accepted(spec) {
  if (hand.overtakes(spec.fields)) return;
  for (const key of keys.fields) {
    const reading = spec.readings[key] ? `Read as ${spec.readings[key]}` : "";
    const file = readFromFiles.get(key);
    say(key, (file?.text === spec.fields[key] && file.message) || reading);
  }
  const { run, problem } = player;
  // The run is on the screen already after a drag, and when a slow server answers twice.
  const isPlaying = run && !problem && same(run.spec.fields, spec.fields);
  if (isPlaying && !link.opening && !mustRestart) {
    player.trouble(false);
    trajectories.settle();
    player.show(true);
  } else {
    player.load(spec, link.opening && view.settings.paused);
  }
  mustRestart = false;
  adopt(spec);
}

/**
 * Brings the rest of the page into line with the run on the screen.
 * @param {Spec} spec
 */
function adopt(spec) {
  byId("page").classList.remove("by-hand");
  link.record(spec);
  setProps("playing", { data: spec.fields });
  studies.update();
  moveSliders(spec.numbers);
  showPreviews(spec.maps, count);
}

/** @param {Fields} problems */
function refused(problems) {
  for (const key of keys.fields) say(key, problems[key] ?? "", true);
  link.opening = false;
  // A drag that ends on a bad value leaves the last good one on the screen.
  if (player.run && trajectories.steady) {
    trajectories.settle();
    adopt(player.run.spec);
  }
  const unseen = Object.keys(problems).filter(
    (key) => !keys.fields.includes(key) || !byId(key).checkVisibility(),
  );
  const kept = player.run ? " The picture is the last good run." : "";
  const words = unseen.map((key) => problems[key]).join(" ");
  const pointer = `Not run: see the message at ${Object.keys(problems).join(" and ")}.`;
  player.fail((words || pointer) + kept);
}
