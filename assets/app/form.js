// Has the server read the fields or a link, and brings the page into line with its answer.
import { familyChanges } from "../controls/family.js";
import { setMessage, showControls, showPreviews } from "../controls/fields.js";
import { moveSliders } from "../controls/sliders.js";
import { byId, setProps } from "../page/dom.js";
import { keys } from "../page/field-keys.js";
import { post } from "../page/server.js";
import { state } from "../page/state.js";
import { view } from "../page/view.js";
import { lesson } from "../panels/lesson.js";
import { trajectories } from "../panels/trajectories.js";
import { messageOf, same } from "../player/helpers.js";
import { drag } from "./drag.js";
import { link } from "./link.js";
import { player } from "./live-player.js";
import { showStatus } from "./status.js";

const SLOW_MILLISECONDS = 4000; // then the status says that it waits for the server
const PATIENCE_MILLISECONDS = 30e3; // then actions stop waiting, as they do after
const MOST_RETRIES = 3;

let answer = Promise.resolve();
let previews = 0;

/** Settles when the server has answered, or seems to be down. `state.request` tells which. */
export async function answered() {
  let awaited;
  while (awaited !== answer) {
    awaited = answer;
    await awaited;
  }
}

/**
 * Moves the texts of some controls into the state.
 * @param {Fields} edits it is emptied, since they are no longer pending
 */
export function commit(edits) {
  const entries = Object.entries(edits);
  const ofView = entries.filter(([key]) => !keys.fields.includes(key));
  const hadForces = view.shows("forces");
  link.changeControls(Object.fromEntries(ofView));
  // Forces come with the frames. An empty drag fetches those again, and keeps the current time.
  if (!hadForces && view.shows("forces")) drag.sketch();
  setFields(Object.fromEntries(entries.filter(([key]) => keys.fields.includes(key))));
  for (const [key] of entries) delete edits[key];
  showControls();
}

/**
 * Changes the model. Call it only from an action that has passed the gate.
 * @param {Fields} changes
 */
export function setFields(changes) {
  const implied = { ...familyChanges(changes), ...drag.startFor(changes) };
  const fields = { ...state.fields, ...implied, ...changes };
  // A drag that ends where it began changes no field, and still needs an answer.
  const endsDrag = trajectories.dragMode && !drag.isActive;
  if (same(fields, state.fields) && !endsDrag) return;
  state.fields = fields;
  showControls();
  check();
}

export function check(restart = false) {
  ask(
    "form",
    { fields: state.fields, preset: Object.keys(state.preset) },
    (/** @type {FormAnswer} */ form) => formRead(form, { restart }),
  );
}

/** @param {string} query */
export function openLink(query) {
  ask("link", { query }, (/** @type {OpenedLink} */ { view: settings, preset, card, form }) => {
    Object.assign(state, { settings, preset, fields: form.fields });
    Object.assign(lesson, { opened: card, dismissed: false });
    formRead(form, { restart: true, opened: true });
  });
}

/**
 * Opens a link as a new entry of the history.
 * @param {string} query
 */
export function goTo(query) {
  link.push(query);
  openLink(query);
}

/**
 * Replaces any request in flight, and asks until the server answers.
 * @type {(route: "form" | "link", body: object, use: (answer: never) => void) => void}
 */
function ask(route, body, use) {
  state.request?.abort.abort();
  const abort = new AbortController();
  const { signal } = abort;
  state.request = { abort, isLink: route === "link" };
  showStatus();
  answer = new Promise((stopWaiting) => {
    const slow = setTimeout(() => player.setWaiting(true), SLOW_MILLISECONDS);
    setTimeout(stopWaiting, PATIENCE_MILLISECONDS);
    let retries = 0;
    const onRetry = () => {
      player.setWaiting(true);
      if (++retries >= MOST_RETRIES) stopWaiting();
    };
    const finish = async (/** @type {() => void} */ show) => {
      clearTimeout(slow);
      if (!drag.isActive) await drag.caughtUp();
      if (signal.aborted) return;
      state.request = null;
      player.setWaiting(false);
      show();
    };
    post(route, body, { signal, onRetry })
      .then((reply) => reply.json())
      .then(
        (reply) => finish(() => use(/** @type {never} */ (reply))),
        (error) => finish(() => refused({ [route]: messageOf(error) })),
      )
      .finally(stopWaiting);
  });
}

/** @type {(form: FormAnswer, how: {restart: boolean, opened?: boolean}) => void} */
function formRead(form, { restart, opened = false }) {
  state.fields = form.fields;
  if ("problems" in form) {
    if (opened) link.apply();
    refused(form.problems);
    return;
  }
  const { spec, panels } = form;
  state.problems = {};
  for (const key of keys.fields) {
    const reading = spec.readings[key] ? `Read as ${spec.readings[key]}` : "";
    const file = state.readFromFiles.get(key);
    setMessage(key, (file?.text === spec.fields[key] && file.message) || reading);
  }
  link.record(spec, opened);
  if (drag.isActive) {
    drag.sketch(); // it has newer values, and the picture is its own until it ends
    return;
  }
  for (const [id, children] of Object.entries(panels)) setProps(id, { children });
  // The run is on the screen already after a drag.
  if (!restart && !player.problem && same(player.run?.spec.fields, spec.fields)) {
    trajectories.endDrag();
    player.show(true);
  } else {
    player.load(spec, opened && view.settings.paused);
  }
  showModel(spec);
}

/**
 * Brings the rest of the page into line with the run on the screen.
 * @param {Spec} spec
 */
function showModel(spec) {
  byId("page").classList.remove("dragging");
  link.apply();
  moveSliders(spec.numbers);
  showPreviews(spec.maps, ++previews);
  showStatus();
}

/** @param {Fields} problems */
function refused(problems) {
  state.problems = problems;
  for (const key of keys.fields) setMessage(key, problems[key] ?? "", true);
  // A drag that ends on a bad value leaves the last good one on the screen.
  if (player.run && trajectories.dragMode && !drag.isActive) {
    trajectories.endDrag();
    link.record(player.run.spec);
    showModel(player.run.spec);
  }
  player.pause();
  showControls();
  showStatus();
}
