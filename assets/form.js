// What happens when the server has read the fields.
import { moveSliders, say, setFields, showPreviews } from "./fields.js";
import { readFromFiles } from "./files.js";
import { keys } from "./keys.js";
import { link } from "./link.js";
import { player } from "./live.js";
import { byId, setProps } from "./page.js";
import { gotAnswer } from "./retry.js";
import { sendAgain } from "./server.js";
import { studies } from "./studies.js";
import { view } from "./view.js";

let count = 0;

export function readFormAgain() {
  setProps("again", { data: ++count });
}

/** @param {Spec | Refusal | {blanks: Fields}} answer */
export async function formRead(answer) {
  gotAnswer();
  if ("blanks" in answer) setFields(answer.blanks);
  else if (!("problems" in answer)) accepted(answer);
  else if (await sendAgain(answer.missing)) readFormAgain();
  else refused(answer.problems);
}

/** @param {Spec} spec */
function accepted(spec) {
  for (const key of keys.fields) {
    const reading = spec.readings[key] ? `Read as ${spec.readings[key]}` : "";
    const file = readFromFiles.get(key);
    say(key, (file?.text === spec.fields[key] && file.message) || reading);
  }
  player.load(spec, link.opening && view.settings.paused);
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
  const unseen = Object.keys(problems).filter(
    (key) => !keys.fields.includes(key) || !byId(key).checkVisibility(),
  );
  const kept = player.run ? " The picture is the last good run." : "";
  const words = unseen.map((key) => problems[key]).join(" ");
  const pointer = `Not run: see the message at ${Object.keys(problems).join(" and ")}.`;
  player.fail((words || pointer) + kept);
}
