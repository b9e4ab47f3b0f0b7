// Breaks words into lines, for pictures that have no browser to do it.

/**
 * A symbol stays on the line of its value, and a word that is longer than a line is cut.
 * @type {(ctx: Pick<Pen, "measureText">, sentence: string, room: number) => string[]}
 */
export function wrapLines(ctx, sentence, room) {
  const fits = (/** @type {string} */ line) => ctx.measureText(line).width <= room;
  const lines = [""];
  for (const word of sentence.match(/\S+(?: = \S+)*/g) ?? []) {
    const pieces = fits(word) ? [word] : [...word];
    pieces.forEach((piece, k) => {
      const line = lines[lines.length - 1];
      const longer = line + (line && k === 0 ? " " : "") + piece;
      if (!line || fits(longer)) lines[lines.length - 1] = longer;
      else lines.push(piece);
    });
  }
  return lines.filter(Boolean);
}
