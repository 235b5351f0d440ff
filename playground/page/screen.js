// Draws the lines that are in sight, with their hints, and measures them.

import { make, sortClass } from "./dom.js";

/** @import { Hint, Mark, Span } from "./session.js" */

/**
 * @typedef {{ left: number, right: number, top: number, bottom: number }} Box
 * @typedef {Span & { hint?: number | null }} Place A hint's index tells it from others at its offset.
 * @typedef {Place & { element: HTMLElement }} Piece
 * @typedef {Span & { element: HTMLElement, pieces: Piece[] }} Line
 */

/** How many lines beyond each edge of the screen are drawn. */
const MARGIN = 40;

/** @param {Hint} hint @param {string} before @param {string} after */
function hintElement({ kind, label, sort }, before, after) {
  const text = kind === "ghost" ? label : kind === "operand" ? label.slice(1, -1) : "\u200b";
  const element = make("span", `hint ${kind} ${sortClass(sort)}`, text);
  const isWide = kind !== "ghost" || !/^[()[\]{},;.]$/.test(label);
  element.classList.toggle("end", label === "⟫");
  element.classList.toggle("spaced-left", isWide && /[^\s([{.]/.test(before));
  element.classList.toggle("spaced-right", isWide && /[^\s)\]},;.(]/.test(after));
  element.title = kind === "transition" ? "a term of another sort" : `missing ${label}`;
  return element;
}

export class Screen {
  #lines = make("div", "lines");
  #drawing = document.createElementNS("http://www.w3.org/2000/svg", "svg");
  #sheet = make("div", "sheet", this.#drawing, this.#lines);
  element = make("div", "scroller", this.#sheet);
  #text = "";
  #starts = [0];
  /** @type {Line[]} */
  #drawn = [];

  constructor() {
    this.#drawing.setAttribute("class", "drawing");
    this.element.setAttribute("aria-hidden", "true");
    this.element.tabIndex = -1;
  }

  get #lineHeight() {
    return parseFloat(getComputedStyle(this.#lines).lineHeight);
  }

  /** @param {string} text */
  setText(text) {
    this.#text = text;
    this.#starts = [0, ...Array.from(text.matchAll(/\n/g), (found) => found.index + 1)];
    this.#sheet.style.height = `${this.#starts.length * this.#lineHeight}px`;
    this.#sheet.style.setProperty("--digits", String(String(this.#starts.length).length));
  }

  /** @param {number} offset */
  lineOf(offset) {
    return this.#starts.findLastIndex((start) => start <= offset);
  }

  /** @param {number} line @returns {Span} */
  spanOf(line) {
    const length = this.#text.length;
    return { start: this.#starts[line] ?? length, end: (this.#starts[line + 1] ?? length + 1) - 1 };
  }

  /** The lines in sight and near it. */
  window() {
    const { scrollTop, clientHeight } = this.element;
    const last = Math.min(
      this.#starts.length - 1,
      Math.ceil((scrollTop + clientHeight) / this.#lineHeight) + MARGIN,
    );
    const first = Math.max(0, Math.min(last, Math.floor(scrollTop / this.#lineHeight) - MARGIN));
    return { first, last, from: this.spanOf(first).start, to: this.spanOf(last).end };
  }

  /** Whether the lines that are drawn are those of the window. */
  get isCurrent() {
    const { from, to } = this.window();
    return this.#drawn[0]?.start === from && this.#drawn.at(-1)?.end === to;
  }

  /**
   * @param {Mark[]} marks Each with the classes of its element as its `kind`.
   * @param {Hint[]} hints
   */
  write(marks, hints) {
    const { first, last } = this.window();
    this.#drawn = Array.from({ length: last - first + 1 }, (_, at) =>
      this.#line(first + at, marks, hints),
    );
    this.#lines.style.top = `${first * this.#lineHeight}px`;
    this.#lines.replaceChildren(...this.#drawn.map((line) => line.element));
  }

  /** @param {number} number @param {Mark[]} marks @param {Hint[]} hints @returns {Line} */
  #line(number, marks, hints) {
    const { start, end } = this.spanOf(number);
    const own = marks.filter((mark) => mark.start < end && mark.end > start);
    const edges = [...own, ...hints].flatMap((span) => [span.start, span.end]);
    const cuts = [...new Set([start, end, ...edges.filter((at) => start < at && at < end)])].sort(
      (a, b) => a - b,
    );
    const hintsAt = Map.groupBy(hints.entries(), ([, hint]) => hint.start);
    /** @type {Piece[]} */
    const pieces = [];
    let next = 0;
    for (const [at, cut] of cuts.entries()) {
      const here = hintsAt.get(cut) ?? [];
      for (const [order, [index, hint]] of here.entries()) {
        const before = here[order - 1]?.[1].label.at(-1) ?? this.#text.charAt(cut - 1);
        const after = order + 1 < here.length ? "" : this.#text.charAt(cut);
        pieces.push({
          start: cut,
          end: cut,
          hint: index,
          element: hintElement(hint, before, after),
        });
      }
      while ((own[next]?.end ?? Infinity) <= cut) next++;
      const [mark, until] = [own[next], cuts[at + 1] ?? cut];
      const classes = mark && mark.start <= cut ? `mark ${mark.kind}` : "";
      pieces.push({
        start: cut,
        end: until,
        element: make("span", classes, this.#text.slice(cut, until)),
      });
    }
    const element = make("div", "line");
    pieces.forEach((piece) => element.append(piece.element));
    element.dataset["number"] = String(number + 1);
    return { start, end, element, pieces };
  }

  /** @param {SVGElement[]} shapes They go under the text. */
  draw(shapes) {
    this.#drawing.replaceChildren(...shapes);
  }

  /** The screen's x of an offset in a piece. @param {Piece} piece @param {number} offset */
  static #x({ start, end, element }, offset) {
    if (offset <= start || !element.firstChild) return element.getBoundingClientRect().left;
    const range = new Range();
    range.setStart(element.firstChild, 0);
    range.setEnd(element.firstChild, Math.min(offset, end) - start);
    return range.getBoundingClientRect().right;
  }

  /**
   * One box for each drawn line from the start of `first` to the end of `last`. An empty place that
   * is no hint lies before the hints at its offset, as the cursor does.
   * @param {Place} first
   * @param {Place} last
   * @param {boolean} skipsIndent
   * @returns {Box[]}
   */
  boxes(first, last, skipsIndent = false) {
    const origin = this.#sheet.getBoundingClientRect();
    const inset = this.#lineHeight * 0.1;
    return this.#drawn.flatMap((line) => {
      if (line.end < first.start || line.start > last.end) return [];
      const indent = skipsIndent
        ? Math.max(0, this.#text.slice(line.start, line.end).search(/\S/))
        : 0;
      const from = first.start < line.start ? { start: line.start + indent, end: line.end } : first;
      const to = last.end > line.end ? { start: line.start, end: line.end } : last;
      const right = this.#edge(line, to, "right");
      const left =
        from.start === to.end && from.hint == null ? right : this.#edge(line, from, "left");
      const { top, bottom } = line.element.getBoundingClientRect();
      const y = { top: top - origin.top + inset, bottom: bottom - origin.top - inset };
      return [{ left: left - origin.left, right: right - origin.left, ...y }];
    });
  }

  /** @param {Line} line @param {Place} place @param {"left" | "right"} side */
  #edge({ pieces, start }, place, side) {
    const hint = pieces.find((piece) => piece.hint !== undefined && piece.hint === place.hint);
    if (hint) return hint.element.getBoundingClientRect()[side];
    const offset = side === "left" ? place.start : place.end;
    const written = pieces.filter((piece) => piece.hint === undefined);
    const before = offset === start ? pieces[0] : written.find((piece) => piece.end >= offset);
    const piece = side === "left" ? written.findLast((piece) => piece.start <= offset) : before;
    return piece ? Screen.#x(piece, offset) : 0;
  }

  /** The offset nearest to a point of the window. @param {number} x @param {number} y */
  offsetAt(x, y) {
    const line =
      this.#drawn.find((line) => y < line.element.getBoundingClientRect().bottom) ??
      this.#drawn.at(-1);
    const piece = line?.pieces.find((piece) => x < piece.element.getBoundingClientRect().right);
    if (!piece) return line?.end ?? 0;
    let [low, high] = [piece.start, piece.end];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (x < (Screen.#x(piece, middle) + Screen.#x(piece, middle + 1)) / 2) high = middle;
      else low = middle + 1;
    }
    return (this.#text.codePointAt(low - 1) ?? 0) > 0xffff ? low - 1 : low;
  }

  /** Where the cursor at `offset` is in the window, if its line is drawn. @param {number} offset */
  pointAt(offset) {
    const place = { start: offset, end: offset };
    const [[box], { left, top }] = [this.boxes(place, place), this.#sheet.getBoundingClientRect()];
    return box ? { x: box.left + left, top: box.top + top, bottom: box.bottom + top } : null;
  }

  /** Scrolls just enough to show `offset`. @param {number} offset */
  scrollTo(offset) {
    const [pane, height] = [this.element, this.#lineHeight];
    const top = this.lineOf(offset) * height;
    pane.scrollTop = Math.min(top, Math.max(pane.scrollTop, top + 2 * height - pane.clientHeight));
    const [point, { left, right }] = [this.pointAt(offset), pane.getBoundingClientRect()];
    if (point)
      pane.scrollLeft += Math.max(0, point.x - right + 60) + Math.min(0, point.x - left - 90);
  }
}
