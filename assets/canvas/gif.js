// Writes frames as a GIF89a that loops. All share the first frame's colours, and each holds only
// the pixels that it changes.

/** @typedef {{image: Pick<ImageData, "data" | "width" | "height">, milliseconds: number}} Frame */

const UNCHANGED = 0; // the transparent entry of the palette
const [CLEAR, END, MOST_CODES] = [256, 257, 4096];

/** @param {number} value */
const twoBytes = (value) => [value & 255, value >> 8];
/** @param {string} text */
const bytesOf = (text) => new TextEncoder().encode(text);
/** @param {number} colour */
const channels = (colour) => [colour & 255, (colour >> 8) & 255, (colour >> 16) & 255];
/** @type {(one: number[], other: number[]) => number} */
const distance = (one, other) =>
  Math.abs(one[0] - other[0]) + Math.abs(one[1] - other[1]) + Math.abs(one[2] - other[2]);

/**
 * Yields the file's bytes: one piece for each frame, and then its end.
 * @type {(frames: Iterable<Frame>, comment: string) => Generator<Uint8Array<ArrayBuffer>>}
 */
export function* gif(frames, comment) {
  /** @type {Palette | undefined} */
  let palette;
  /** @type {Uint32Array | undefined} */
  let before;
  for (const { image, milliseconds } of frames) {
    const pixels = new Uint32Array(image.data.buffer);
    const size = [...twoBytes(image.width), ...twoBytes(image.height)];
    palette ??= new Palette(pixels);
    const indices = new Uint8Array(pixels.length).fill(UNCHANGED);
    for (let n = 0; n < pixels.length; n++)
      if (!before || pixels[n] !== before[n]) indices[n] = palette.indexOf(pixels[n]);
    const timing = [0x21, 0xf9, 4, 0b101, ...twoBytes(milliseconds / 10), UNCHANGED, 0];
    const place = [0x2c, 0, 0, 0, 0, ...size, 0];
    const start = before ? [] : header(size, palette, comment);
    yield Uint8Array.from([...start, ...timing, ...place, 8, ...inBlocks(compressed(indices))]);
    before = pixels;
  }
  yield Uint8Array.of(0x3b);
}

/** @type {(size: number[], palette: Palette, comment: string) => number[]} */
function header(size, { colours }, comment) {
  const table = Array.from({ length: 256 }, (_, n) => colours[n - 1] ?? [0, 0, 0]).flat();
  const screen = [...bytesOf("GIF89a"), ...size, 0xf7, 1, 0, ...table];
  const loop = [0x21, 0xff, 11, ...bytesOf("NETSCAPE2.0"), 3, 1, 0, 0, 0];
  return [...screen, ...loop, 0x21, 0xfe, ...inBlocks([...bytesOf(comment)])];
}

/** @param {number[]} bytes */
function inBlocks(bytes) {
  const blocks = [];
  for (let n = 0; n < bytes.length; n += 255) {
    const block = bytes.slice(n, n + 255);
    blocks.push(block.length, ...block);
  }
  return [...blocks, 0];
}

class Palette {
  /** @type {number[][]} entries 1 to 255 */
  colours = [];
  known = new Uint8Array(2 ** 24);

  /** @param {Uint32Array} pixels */
  constructor(pixels) {
    const counts = new Map();
    for (const pixel of pixels) counts.set(pixel, (counts.get(pixel) ?? 0) + 1);
    const commonest = [...counts].sort((a, b) => b[1] - a[1]).map(([pixel]) => channels(pixel));
    // Unlike colours first, so that a rare mark keeps its own among many shades of the paths.
    for (const apart of [60, 20, 6]) {
      for (const colour of commonest) {
        if (this.colours.length === 255) return;
        if (this.colours.every((other) => distance(colour, other) > apart))
          this.colours.push(colour);
      }
    }
  }

  /** @param {number} pixel */
  indexOf(pixel) {
    const key = pixel & 0xffffff;
    if (!this.known[key]) {
      const colour = channels(pixel);
      const distances = this.colours.map((other) => distance(colour, other));
      this.known[key] = 1 + distances.indexOf(Math.min(...distances));
    }
    return this.known[key];
  }
}

/** @param {Uint8Array} indices by LZW, in codes of 9 to 12 bits */
function compressed(indices) {
  /** @type {number[]} */
  const bytes = [];
  const longer = new Uint16Array(MOST_CODES * 256); // by a code, and the index that follows it
  let [next, width, waiting, bits] = [END + 1, 9, 0, 0];
  const write = (/** @type {number} */ code) => {
    waiting |= code << bits;
    for (bits += width; bits >= 8; bits -= 8, waiting >>= 8) bytes.push(waiting & 255);
    if (next >= 2 ** width && width < 12) width++;
  };
  write(CLEAR);
  let code = indices[0];
  for (let n = 1; n < indices.length; n++) {
    const key = 256 * code + indices[n];
    if (longer[key]) {
      code = longer[key];
      continue;
    }
    write(code);
    code = indices[n];
    if (next < MOST_CODES) longer[key] = next++;
    else {
      write(CLEAR);
      longer.fill(0);
      [next, width] = [END + 1, 9];
    }
  }
  write(code);
  write(END);
  if (bits) bytes.push(waiting);
  return bytes;
}
