// A picture with its words, as a PNG, an SVG, or the frames of a GIF.

import { frameAt } from "../player/helpers.js";
import { legendOf, SAMPLE } from "./legend.js";
import { cssValue, erase, resetCanvas } from "./painter.js";
import { clockText, stage } from "./stage.js";
import { SvgPen } from "./svg.js";
import { wrapLines } from "./text.js";

/** @typedef {{width: number, height: number}} Box the stage's size, in pixels */

const MARGIN = 12; // pixels
const CLOCK_WIDTH = 90;
const LINE = 1.35; // of the font's size
const PNG_RATIO = 3;
const GIF_WIDTH = 1280;
export const GIF_FRAMES = 135;
const [FRAME_MILLISECONDS, PAUSE_MILLISECONDS] = [60, 2000]; // 8 s as on the page, after a pause

/** @type {(width: number, height: number, ratio: number) => CanvasRenderingContext2D} */
function newCanvas(width, height, ratio) {
  const canvas = document.createElement("canvas");
  canvas.getContext("2d", { willReadFrequently: true });
  return resetCanvas(canvas, width, height, ratio);
}

/** @type {(size: number, weight?: string) => string} */
const font = (size, weight = "normal") => `${weight} ${size}px ${cssValue("var(--font)")}`;

/** From the top: the lecturer's words, the legend and the clock, the stage, and the caption. */
class Sheet {
  ruler = newCanvas(1, 1, 1);
  height = MARGIN;
  /** @type {((ctx: Pen) => void)[]} */
  parts = [];

  /**
   * @param {Picture} picture
   * @param {Box} box
   */
  constructor(picture, box) {
    this.picture = picture;
    this.box = box;
    this.width = box.width + 2 * MARGIN;
    this.addWords([picture.title], 18, "var(--ink)", "bold");
    this.addWords([picture.question], 14, "var(--ink)");
    if (picture.title || picture.question) this.height += MARGIN / 2;
    this.legendTop = this.height;
    this.addLegend();
    this.stageTop = Math.ceil(this.height);
    this.height = this.stageTop + box.height + MARGIN / 2;
    this.addWords(picture.caption.facts, 11, "var(--faint)");
    this.addWords(picture.caption.warnings, 11, "var(--alarm)");
    this.height = Math.ceil(this.height + MARGIN);
  }

  /** @type {(sentences: string[], size: number, colour: string, weight?: string) => void} */
  addWords(sentences, size, colour, weight) {
    const style = { font: font(size, weight), fillStyle: cssValue(colour) };
    this.ruler.font = style.font;
    for (const line of sentences.flatMap((one) => wrapLines(this.ruler, one, this.box.width))) {
      const row = this.height + size;
      this.parts.push((ctx) => Object.assign(ctx, style).fillText(line, MARGIN, row));
      this.height += LINE * size;
    }
  }

  addLegend() {
    const style = { font: font(12), fillStyle: cssValue("var(--ink)") };
    this.ruler.font = style.font;
    let left = 0;
    for (const { name, paint } of legendOf(this.picture)) {
      const width = SAMPLE.width + 6 + this.ruler.measureText(name).width;
      if (left && left + width > this.box.width - CLOCK_WIDTH) {
        left = 0;
        this.height += SAMPLE.height + 2;
      }
      const [column, row] = [MARGIN + left, this.height];
      this.parts.push((ctx) => {
        ctx.save();
        ctx.translate(column, row);
        Object.assign(ctx, style).fillText(name, SAMPLE.width + 6, 12);
        paint(ctx);
        ctx.restore();
      });
      left += width + 16;
    }
    this.height += SAMPLE.height + 2;
  }

  /**
   * Paints what stands still, and returns what paints a time.
   * @param {import("./stage.js").Layers} layers
   */
  begin(layers) {
    const { back, front } = layers;
    const { picture, box } = this;
    back.fillStyle = cssValue("var(--paper)");
    back.fillRect(0, 0, this.width, this.height);
    for (const paint of this.parts) paint(back);
    for (const pen of new Set(Object.values(layers))) pen.translate(MARGIN, this.stageTop);
    const paintStage = stage(layers, picture, { ...box, scale: 1 });
    const style = { font: font(12), fillStyle: cssValue("var(--ink)"), textAlign: "right" };
    return (/** @type {number} */ time) => {
      paintStage(time);
      const row = this.legendTop + 12 - this.stageTop;
      Object.assign(front, style).fillText(clockText(picture, time), box.width, row);
    };
  }

  /** @param {Pen} pen */
  paintStill(pen) {
    this.begin({ back: pen, paths: pen, front: pen })(this.picture.clock[0]);
  }
}

/** @type {(picture: Picture, box: Box) => Promise<Blob>} */
export async function png(picture, box) {
  const sheet = new Sheet(picture, box);
  const ctx = newCanvas(sheet.width, sheet.height, PNG_RATIO);
  sheet.paintStill(ctx);
  const file = await new Promise((done) => ctx.canvas.toBlob(done));
  if (!file) throw new Error("This browser cannot make a PNG of that size. Try the SVG.");
  return file;
}

/** @type {(picture: Picture, box: Box) => Blob} */
export function svg(picture, box) {
  const sheet = new Sheet(picture, box);
  const pen = new SvgPen(sheet.ruler);
  sheet.paintStill(pen);
  return new Blob([pen.document(sheet.width, sheet.height)], { type: "image/svg+xml" });
}

/**
 * The last frame comes first, for previews.
 * @type {(picture: Picture, box: Box) => Generator<import("./gif.js").Frame>}
 */
export function* gifFrames(picture, box) {
  const sheet = new Sheet(picture, box);
  const blank = () => newCanvas(sheet.width, sheet.height, GIF_WIDTH / sheet.width);
  const [back, paths, front, whole] = [blank(), blank(), blank(), blank()];
  const paint = sheet.begin({ back, paths, front });
  const { clock } = picture;
  const [from, to] = [clock[0], clock[clock.length - 1]];
  whole.resetTransform();
  for (let n = 0; n < GIF_FRAMES; n++) {
    const time = n ? from + ((to - from) * (n - 1)) / (GIF_FRAMES - 1) : to;
    erase(front);
    paint(clock[frameAt(clock, time)]);
    for (const layer of [back, paths, front]) whole.drawImage(layer.canvas, 0, 0);
    const image = whole.getImageData(0, 0, whole.canvas.width, whole.canvas.height);
    yield { image, milliseconds: n ? FRAME_MILLISECONDS : PAUSE_MILLISECONDS };
  }
}
