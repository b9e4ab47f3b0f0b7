// Saves a plot as it stands, with its caption under it.

import { cssValue } from "../canvas/painter.js";
import { wrapLines } from "../canvas/text.js";
import { byId, make, toast } from "../page/dom.js";
import { plots } from "../page/plots.js";
import { trajectories } from "../panels/trajectories.js";
import { jobCaption, lecturersWords, runCaption } from "./captions.js";
import { player } from "./live-player.js";
import { saveTrajectories } from "./save-trajectories.js";

const NARROWEST = 520; // pixels
const BELOW_PLOT = { x: 0, y: 0, xref: "paper", yref: "paper", xanchor: "left", yanchor: "top" };

/** @param {[name: string, format: string]} figure */
export async function saveFigure([name, format]) {
  if (name === "trajectories") return saveTrajectories(format);
  const { run } = player;
  if (!window.Plotly) return toast(`${plots.whyWaiting} Save this figure once it is drawn.`);
  const element = /** @type {PlotElement} */ (byId(`${name}-plot`));
  const { job } = byId(name).dataset;
  if (job && !element.data?.length) return toast("This figure has nothing to save yet.");
  if (!run || !element.layout || getComputedStyle(element).visibility === "hidden") {
    return toast("This figure is not ready yet.");
  }
  /** @type {Caption | undefined} a study's figures come with theirs */
  let caption = plots.figures.get(name)?.figure.caption;
  if (job) caption ??= jobCaption(run, name, job);
  else if (!caption) {
    player.hold();
    await run.loadRest(2); // so that the error estimate covers the whole run
    if (run !== player.run) return;
    await trajectories.drawWithPlotly();
    caption = runCaption(run);
  }
  const layout = withCaption(element.layout, caption);
  const { width, height } = layout;
  const options = { format, width, height, scale: format === "png" ? 3 : 1, filename: name };
  await window.Plotly.downloadImage({ data: element.data, layout }, options);
}

/** @type {(layout: PlotlyJson, caption: Caption) => PlotlyJson} */
function withCaption(layout, { facts, warnings }) {
  const [size, width] = [10 * plots.scale, Math.max(layout.width, NARROWEST * plots.scale)];
  const ctx = /** @type {CanvasRenderingContext2D} */ (make("canvas").getContext("2d"));
  ctx.font = `${size}px ${layout.font.family}`;
  const room = width - layout.margin.l - 2 * size;
  const linesOf = (/** @type {string} */ sentence) =>
    wrapLines(ctx, sentence, room).map(escapeHtml);
  const alarm = cssValue("var(--alarm)");
  const lines = [
    ...Object.values(lecturersWords())
      .flatMap(linesOf)
      .map((line) => `<b>${line}</b>`),
    ...facts.flatMap(linesOf),
    ...warnings.flatMap(linesOf).map((line) => `<span style="color:${alarm}">${line}</span>`),
  ];
  const [above, below] = [Math.max(layout.margin.b, 4.2 * size), 1.3 * size * (lines.length + 1)];
  const note = {
    ...BELOW_PLOT,
    text: lines.join("<br>"),
    yshift: -above,
    align: "left",
    showarrow: false,
    font: { size, color: cssValue("var(--faint)") },
  };
  return {
    ...layout,
    width,
    height: Math.ceil(layout.height + above + below - layout.margin.b),
    margin: { ...layout.margin, b: above + below },
    annotations: [...(layout.annotations ?? []), note],
  };
}

/** @param {string} text Plotly would read its tags */
const escapeHtml = (text) => make("span", text).innerHTML;
