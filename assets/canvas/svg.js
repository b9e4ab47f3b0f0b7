// A pen that writes SVG, so that the code which paints a canvas draws that too.

/** @param {number} pixels */
const short = (pixels) => Math.round(100 * pixels) / 100;

/** @param {string} text XML has no way to write most control characters */
const escaped = (text) =>
  text
    .replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, " ")
    .replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** @type {(name: string, attributes: Record<string, string | number | false>) => string} */
function openTag(name, attributes) {
  const given = Object.entries(attributes).filter(([, value]) => value !== false);
  const written = given.map(
    ([key, value]) => ` ${key}="${typeof value === "number" ? short(value) : escaped(`${value}`)}"`,
  );
  return `<${name}${written.join("")}`;
}

/** @implements {Pen} */
export class SvgPen {
  // As on a canvas, `save` keeps these.
  fillStyle = "#000";
  strokeStyle = "#000";
  lineWidth = 1;
  globalAlpha = 1;
  font = "10px sans-serif";
  /** @type {CanvasLineJoin} */
  lineJoin = "miter";
  /** @type {CanvasTextAlign} */
  textAlign = "left";
  textBaseline = "alphabetic";
  dashes = "";
  openGroups = 0;

  /** @type {string[]} */
  #elements = [];
  /** @type {SvgPen[]} */
  #saved = [];
  #path = "";
  #ruler;

  /** @param {Pick<Pen, "font" | "measureText">} ruler */
  constructor(ruler) {
    this.#ruler = ruler;
  }

  /** @type {(width: number, height: number) => string} */
  document(width, height) {
    const size = { width, height, viewBox: `0 0 ${width} ${height}` };
    const root = openTag("svg", { xmlns: "http://www.w3.org/2000/svg", ...size });
    return `${root}>\n${this.#elements.join("\n")}${"</g>".repeat(this.openGroups)}</svg>\n`;
  }

  save() {
    this.#saved.push({ ...this });
  }

  restore() {
    const before = this.#saved.pop() ?? this;
    this.#elements.push("</g>".repeat(this.openGroups - before.openGroups));
    Object.assign(this, before);
  }

  /** @param {Record<string, string>} attributes */
  #group(attributes) {
    this.#elements.push(`${openTag("g", attributes)}>`);
    this.openGroups++;
  }

  /** @type {(name: string, attributes: Parameters<typeof openTag>[1], text?: string) => void} */
  #add(name, attributes, text = "") {
    const opacity = this.globalAlpha < 1 && this.globalAlpha;
    const end = text ? `>${escaped(text)}</${name}>` : "/>";
    this.#elements.push(openTag(name, { ...attributes, opacity }) + end);
  }

  /** @type {Pen["translate"]} */
  translate(x, y) {
    this.#group({ transform: `translate(${short(x)} ${short(y)})` });
  }

  /** @param {number} angle */
  rotate(angle) {
    this.#group({ transform: `rotate(${short((180 * angle) / Math.PI)})` });
  }

  clip() {
    const id = `clip-${this.#elements.length}`;
    this.#elements.push(`<clipPath id="${id}"><path d="${this.#path}"/></clipPath>`);
    this.#group({ "clip-path": `url(#${id})` });
  }

  beginPath() {
    this.#path = "";
  }

  closePath() {
    this.#path += "Z";
  }

  /** @type {Pen["moveTo"]} */
  moveTo(x, y) {
    if (Number.isFinite(x + y)) this.#path += `M${short(x)} ${short(y)}`;
  }

  /** @type {Pen["lineTo"]} */
  lineTo(x, y) {
    if (Number.isFinite(x + y)) this.#path += `${this.#path ? "L" : "M"}${short(x)} ${short(y)}`;
  }

  /** @type {Pen["rect"]} */
  rect(x, y, width, height) {
    this.moveTo(x, y);
    this.#path += `h${short(width)}v${short(height)}h${short(-width)}Z`;
  }

  /** @type {Pen["arc"]} always a whole circle */
  arc(x, y, radius) {
    if (!Number.isFinite(x + y)) return;
    const r = short(radius);
    this.moveTo(x - r, y);
    this.#path += `a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0Z`;
  }

  /** @param {Iterable<number>} lengths */
  setLineDash(lengths) {
    this.dashes = [...lengths].join(" ");
  }

  fill() {
    if (this.#path) this.#add("path", { d: this.#path, fill: this.fillStyle });
  }

  stroke() {
    if (!this.#path) return;
    this.#add("path", {
      d: this.#path,
      fill: "none",
      stroke: this.strokeStyle,
      "stroke-width": this.lineWidth,
      "stroke-linejoin": this.lineJoin,
      "stroke-dasharray": this.dashes || false,
    });
  }

  /** @type {Pen["fillRect"]} */
  fillRect(x, y, width, height) {
    if (width > 0 && height > 0) this.#add("rect", { x, y, width, height, fill: this.fillStyle });
  }

  clearRect() {
    throw new Error("An SVG cannot be erased.");
  }

  /** @param {string} text */
  measureText(text) {
    this.#ruler.font = this.font;
    return this.#ruler.measureText(text);
  }

  /** @type {Pen["fillText"]} */
  fillText(text, x, y, room = Infinity) {
    const [, weight = "normal", size, family] = this.font.match(/^(\w+ )?([\d.]+)px (.*)/) ?? [];
    const { textAlign } = this;
    const attributes = {
      x,
      y: y + (this.textBaseline === "middle" ? 0.32 * Number(size) : 0),
      fill: this.fillStyle,
      "font-family": family,
      "font-size": size,
      "font-weight": weight.trim(),
      "text-anchor": textAlign === "center" ? "middle" : textAlign === "right" && "end",
      textLength: this.measureText(text).width > room && room,
    };
    this.#add("text", attributes, text);
  }
}
