// The gate that every action passes. Actions take turns. Each first commits the edits that were
// made before it, and waits for the server's answer to them.
import { toast } from "../page/dom.js";
import { NO_ANSWER } from "../page/server.js";
import { state } from "../page/state.js";
import { drag } from "./drag.js";
import { answered, commit, openLink } from "./form.js";
import { link } from "./link.js";
import { showStatus, whyRefused } from "./status.js";

/** @type {Promise<unknown>} */
let lastTurn = Promise.resolve();

/**
 * Runs the action on the model that the fields now describe, or says why it cannot.
 * @template Result
 * @param {() => Result} action
 * @param {object} options
 * @param {boolean} [options.needsModel] if not, it also runs while a field is refused
 * @param {boolean} [options.holdsTurn] the next action waits for the promise that this one returns
 * @returns {Promise<Awaited<Result> | undefined>} undefined if it did not run
 */
export async function gate(action, { needsModel = true, holdsTurn = false } = {}) {
  const { edits } = state;
  const moves = drag.moves;
  const isWanted = () => state.queued.includes(edits);
  state.queued.push(edits);
  state.edits = {};
  const takeTurn = async () => {
    await answered();
    if (!isWanted()) return {};
    drag.committedMoves = moves;
    commit(edits);
    await answered();
    if (!isWanted()) return {};
    const obstacle = state.request ? NO_ANSWER : state.isRefused && whyRefused(true);
    if (!obstacle || !needsModel) return { result: holdsTurn ? await action() : action() };
    toast(obstacle);
    return {};
  };
  const turn = lastTurn.then(takeTurn).finally(() => {
    state.queued = state.queued.filter((each) => each !== edits);
    showStatus();
  });
  lastTurn = turn.catch(() => {});
  return await (await turn).result;
}

/** As Enter does. A refusal shows at its field. */
export const commitEdits = () => gate(() => {}, { needsModel: false });

/** Opens the address, as at the start or after Back. That cancels every edit and waiting action. */
export function openAddress() {
  Object.assign(state, { edits: {}, queued: [] });
  drag.cancel();
  openLink(link.read());
}
