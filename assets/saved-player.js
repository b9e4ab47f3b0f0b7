// The entry point of a saved HTML file: the page's player, on the picture that the file holds.

import { legendOf, SAMPLE } from "./canvas/legend.js";
import { cssValue, erase, resetCanvas } from "./canvas/painter.js";
import { clockText, stage } from "./canvas/stage.js";
import { byId, make, nextFrame, reducedMotion, setText } from "./page/dom.js";
import { Player } from "./player/player.js";
import { Run } from "./player/run.js";
import { fromJson } from "./player/scene.js";

const picture = fromJson(byId("scene").textContent);
const scrub = byId("scrub", HTMLInputElement);
const fetchChunk = () => Promise.reject(new Error("The file holds the whole run."));
let paint = (/** @type {number} */ _time) => {};

const player = new Player({
  fetchChunk,
  speed: () => Number(byId("speed", HTMLSelectElement).value),
  reducedMotion,
  begin() {},
  chunkArrived() {},
  showPanels() {},
  toast() {},
  showFrame,
  nextFrame,

  showState() {
    setText("play", player.playing ? "Pause" : "Play");
    byId("page").dataset.state = player.state;
  },
});

// The player follows a run. This one has no particles, only the picture's times.
const frames = picture.clock.length;
const timeline = new Run(/** @type {never} */ ({ frames, d: 0, schemes: [] }), player, fetchChunk);
timeline.loaded = frames;

function showFrame() {
  const time = picture.clock[player.frame];
  paint(time);
  scrub.value = String(player.frame);
  scrub.ariaValueText = clockText(picture, time);
  setText("clock", scrub.ariaValueText);
}

function showWords() {
  const { title, question, caption } = picture;
  if (title) {
    document.title = title;
    setText("title", title);
    byId("title").className = "";
  }
  setText("question", question);
  byId("caption").prepend(...caption.facts.map((text) => make("p", text)));
  byId("accuracy-notice").append(...caption.warnings.map((text) => make("p", text)));
}

function showLegend() {
  const items = legendOf(picture).map((entry) => {
    const [item, sample] = [make("li", entry.name), make("canvas")];
    entry.paint(resetCanvas(sample, SAMPLE.width, SAMPLE.height));
    item.prepend(sample);
    return item;
  });
  byId("legend").replaceChildren(...items);
}

function draw() {
  const { clientWidth: width, clientHeight: height } = byId("trajectories-plot");
  const [back, paths, front] = ["axes", "paths", "beads"].map((name) =>
    resetCanvas(byId(`${name}-canvas`, HTMLCanvasElement), width, height),
  );
  const scale = Number(cssValue("var(--scale)"));
  const paintStage = stage({ back, paths, front }, picture, { width, height, scale });
  paint = (time) => {
    erase(front);
    paintStage(time);
  };
  showFrame();
}

/** @param {boolean} dark */
function setTheme(dark) {
  document.documentElement.dataset.theme = dark ? "dark" : "light";
  setText("theme", dark ? "Light" : "Dark");
  showLegend();
  draw();
}

const toggleTheme = () => setTheme(document.documentElement.dataset.theme !== "dark");

/** @type {Record<string, () => void>} */
const keys = {
  " ": () => player.toggle(),
  arrowright: () => player.seek(player.frame + 1),
  arrowleft: () => player.seek(player.frame - 1),
  t: toggleTheme,
  r: () => player.restart(),
};

document.addEventListener("keydown", (event) => {
  const act = keys[event.key.toLowerCase()];
  const own = event.key === " " ? "button, select" : "select";
  const isOwn = event.target instanceof Element && event.target.closest(own);
  if (!act || isOwn || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  act();
});
byId("play").onclick = () => player.toggle();
byId("theme").onclick = toggleTheme;
scrub.max = String(timeline.loaded - 1);
scrub.oninput = () => player.seek(scrub.valueAsNumber);

showWords();
setTheme(picture.dark ?? matchMedia("(prefers-color-scheme: dark)").matches);
new ResizeObserver(draw).observe(byId("trajectories-plot"));
player.run = timeline;
if (reducedMotion()) player.seek(Infinity);
else player.play();
