// The caption of a saved figure: its parameters, its estimated error and any warning.

import { all, byId } from "../page/dom.js";
import { view } from "../page/view.js";
import { lesson } from "../panels/lesson.js";
import { textsOf } from "../panels/notices.js";
import { rounded, truncated } from "../player/helpers.js";

/** @import { Run } from "../player/run.js" */

const SYMBOLS = { gamma: "γ", sigma: "σ", drift: "b", x0: "x₀" };
const LONGEST_VALUE = 120; // characters
const ERROR =
  "That is the larger of the positions' error, over the particles' spread, and the stretch of neighbouring gaps.";

/** @type {(selector: string) => string[]} */
const textsIn = (selector) => all(selector).flatMap(({ textContent }) => textContent || []);

/** A link's own title and question, or else its lesson's. */
export function lecturersWords() {
  const { title, question } = view.settings;
  const { card } = lesson;
  return { title: title ?? card?.title ?? "", question: question ?? card?.question ?? "" };
}

/** @param {Spec} spec */
function parameters({ fields, T, steps }) {
  const { family, d, seed, milstein } = fields;
  const model = Object.entries(SYMBOLS).map(([key, symbol]) => {
    const text = fields[key].replace(/^table:.*/, "a table from a file");
    return [symbol, truncated(text, LONGEST_VALUE)];
  });
  const pairs = [["d", d], ...model, ["T", T], ["Δ", rounded(T / steps, 6)], ["seed", seed]];
  if (family !== "dyson") pairs.unshift(["family", family]);
  if (milstein !== "0") pairs.push(["milstein", milstein]);
  return `${pairs.map((pair) => pair.join(" = ")).join(", ")}.`;
}

/** @param {Run["touches"]} touches */
const touchFact = ({ warnings }) =>
  "Diamonds mark the likeliest moments at which the true particles touched, by neighbour-implicit " +
  `on this noise.${warnings.length ? " They are doubtful: that path has a warning of its own." : ""}`;

/**
 * @param {Run} run
 * @returns {Caption}
 */
export function runCaption(run) {
  const soFar = run.complete ? "" : ` up to t = ${rounded(run.time(run.loaded - 1))}`;
  const errors = run.tracks.map(
    ({ title, error }) => `${title}: estimated error${soFar}: ${error}.`,
  );
  return {
    facts: [
      parameters(run.spec),
      ...errors,
      ERROR,
      ...(run.touches.marks.length ? [touchFact(run.touches)] : []),
      ...textsIn("#stage-notes li"),
      ...textsOf(run.diagnostics, "info"),
    ],
    warnings: textsOf(run.diagnostics, "warning"),
  };
}

/** @type {(run: Run, name: string, job: string) => Caption} for a panel that a job fills */
export const jobCaption = ({ spec }, name, job) => ({
  facts: [
    parameters(spec),
    `${spec.schemes[0].title}. ${byId(`${name}-caption`).textContent}`,
    ...textsIn(`#${job}-status`),
    ...textsIn(`#${job}-notes li`),
  ],
  warnings: [...textsIn(`#${name}-doubt`), ...textsIn(`#${job}-words .warning`)],
});
