// An editor: a hidden textarea holds the text and the selection, and a screen shows them.

import { find, make, path, prose, sortClass } from "./dom.js";
import { Screen } from "./screen.js";
import { Session } from "./session.js";
import { BULGE, buildCover, drawTerm, side, tileAt, tipsOf } from "./tiles.js";

/** @import { Edit, Problem, View } from "./session.js" */
/** @import { Cover, Tile } from "./tiles.js" */

/** How long an edit waits for its view before it is drawn without, in milliseconds. */
const PATIENCE = 50;

/**
 * The edit that made `after` of `before`. Where letters repeat, the cursor tells which one it was.
 * @param {string} before
 * @param {string} after
 * @param {number} cursor
 * @returns {Edit}
 */
function difference(before, after, cursor) {
  const splits = (/** @type {number} */ at) => (before.codePointAt(at - 1) ?? 0) > 0xffff;
  let [start, end, newEnd] = [0, before.length, after.length];
  while (end > 0 && newEnd > cursor && before[end - 1] === after[newEnd - 1])
    [end, newEnd] = [end - 1, newEnd - 1];
  if (splits(end)) [end, newEnd] = [end + 1, newEnd + 1];
  while (start < Math.min(end, newEnd) && before[start] === after[start]) start++;
  if (splits(start)) start--;
  return { start, end, text: after.slice(start, newEnd) };
}

/** It fires `view` when it has a new view, `cursor` when it has been redrawn, `edit` when its text
 * changes, and `repair` when a problem is clicked. */
export class Editor extends EventTarget {
  input = make("textarea");
  screen = new Screen();
  session = new Session(() => {
    const { from, to } = this.screen.window();
    return { text: this.text, cursor: this.cursor, from, to };
  });
  text = "";
  /** @type {View | null} */
  view = null;
  /** Null from an edit until its view has come. @type {Cover | null} */
  cover = null;
  /** The tile at the cursor. @type {Tile | null} */
  tile = null;
  #problems;
  #showsTiles;
  #fallback = 0;

  /** @param {HTMLElement} section @param {boolean} showsTiles */
  constructor(section, showsTiles) {
    super();
    const frame = find(".editor", section);
    this.#problems = find(".problems", section);
    this.#showsTiles = showsTiles;
    Object.assign(this.input, {
      wrap: "off",
      spellcheck: false,
      autocapitalize: "off",
      ariaLabel: frame.dataset["label"],
    });
    frame.append(this.input, this.screen.element);
    this.input.addEventListener("input", () => this.#edited());
    document.addEventListener(
      "selectionchange",
      () => document.activeElement === this.input && this.#moved(),
    );
    this.screen.element.addEventListener("scroll", () => this.#scrolled());
    new ResizeObserver(() => this.#scrolled()).observe(frame);
  }

  get cursor() {
    return this.input.selectionDirection === "backward"
      ? this.input.selectionStart
      : this.input.selectionEnd;
  }

  /** @param {string} text @param {number | null} example */
  load(text, example) {
    this.input.value = text;
    this.input.setSelectionRange(0, 0);
    [this.text, this.view, this.cover] = [this.input.value, null, null];
    this.screen.setText(this.text);
    this.screen.element.scrollTo(0, 0);
    this.session.open(example);
    this.#write();
    return this.refresh();
  }

  /** @param {number} anchor @param {number} cursor */
  select(anchor, cursor) {
    this.input.focus({ preventScroll: true });
    const direction = cursor < anchor ? "backward" : "forward";
    this.input.setSelectionRange(Math.min(anchor, cursor), Math.max(anchor, cursor), direction);
    this.#moved();
  }

  /** Makes an edit that undo can take back, which only `execCommand` does. @param {Edit} edit */
  apply({ start, end, text }) {
    this.select(start, end);
    if (text || start < end) document.execCommand(text ? "insertText" : "delete", false, text);
  }

  /** Asks for the view of the text as it is now, and draws it. Null if the text has moved on. */
  async refresh() {
    this.screen.element.dataset["busy"] = "";
    const view = await this.session.sync();
    if (view && view !== this.view) {
      [this.view, this.cover] = [view, buildCover(view.cover)];
      delete this.screen.element.dataset["busy"];
      this.dispatchEvent(new Event("view"));
      this.#listProblems(view);
      this.#write();
    }
    return view;
  }

  #edited() {
    const edit = difference(this.text, this.input.value, this.input.selectionEnd);
    const growth = edit.text.length - (edit.end - edit.start);
    const moved = (/** @type {number} */ at) =>
      at < edit.start ? at : Math.max(at, edit.end) + growth;
    for (const span of this.view
      ? [...this.view.marks, ...this.view.hints, ...this.view.problems]
      : []) {
      [span.start, span.end] = [moved(span.start), moved(span.end)];
    }
    [this.text, this.cover] = [this.input.value, null];
    this.screen.setText(this.text);
    this.session.add(edit);
    this.#fallback ||= window.setTimeout(() => this.#write(), PATIENCE);
    this.dispatchEvent(new Event("edit"));
    void this.refresh().then((view) => view && this.screen.scrollTo(this.cursor));
  }

  #moved() {
    if (this.#fallback) return;
    this.screen.scrollTo(this.cursor);
    this.#draw();
    // A line can be so long that the view covers only a part of it.
    const [first, last] = [this.view?.marks[0], this.view?.marks.at(-1)];
    const { start, end } = this.screen.spanOf(this.screen.lineOf(this.cursor));
    if (
      end - start > 1000 &&
      first &&
      last &&
      !(first.start <= this.cursor && this.cursor <= last.end)
    )
      void this.refresh();
  }

  #scrolled() {
    if (!this.view) return;
    if (this.screen.isCurrent) return this.#draw();
    this.#write();
    void this.refresh();
  }

  #write() {
    clearTimeout(this.#fallback);
    this.#fallback = 0;
    const written = this.cover?.tiles.filter((tile) => tile.start < tile.end);
    const sorts = new Map(written?.map((tile) => [tile.start, tile.parent.sort]));
    for (const mark of this.cover && this.#showsTiles ? (this.view?.marks ?? []) : []) {
      const [kind] = mark.kind.split(" ");
      mark.kind = `${kind} ${sortClass(sorts.get(mark.start)) || (kind === "comment" ? "" : "unmolded")}`;
    }
    this.screen.write(this.view?.marks ?? [], this.view?.hints ?? []);
    this.#draw();
  }

  #draw() {
    const { selectionStart: start, selectionEnd: end } = this.input;
    this.tile = this.cover && tileAt(this.cover, this.cursor);
    const tile = this.#showsTiles && start === end ? this.tile : null;
    const selection = start < end ? this.screen.boxes({ start, end }, { start, end }) : [];
    this.screen.draw([
      ...(tile ? drawTerm(this.screen, tile) : []),
      ...selection.map((box) =>
        path(
          "selection",
          `M${box.left} ${box.top}H${Math.max(box.right, box.left + 4)}V${box.bottom}H${box.left}Z`,
        ),
      ),
      ...(this.view?.problems.flatMap((problem) => this.#squiggles(problem)) ?? []),
      ...this.#caret(tile),
    ]);
    this.dispatchEvent(new Event("cursor"));
  }

  /** At the edge of a tile, the caret bends to its shape. @param {Tile | null} tile */
  #caret(tile) {
    const place = { start: this.cursor, end: this.cursor };
    const tips = tile ? tipsOf(tile) : { left: 0, right: 0 };
    const [shift, tip] =
      tile?.start === this.cursor
        ? [-BULGE, tips.left]
        : tile?.end === this.cursor
          ? [BULGE, tips.right]
          : [0, 0];
    return this.screen
      .boxes(place, place)
      .map((box) => path("caret", `M${side(box.left + shift, tip, box).join("L")}`));
  }

  /** What is missing shows as a hint. @param {Problem} problem */
  #squiggles(problem) {
    return (problem.start < problem.end ? this.screen.boxes(problem, problem, true) : []).map(
      (box) => {
        const waves = "l2 2l2 -2".repeat(Math.min(500, Math.ceil((box.right - box.left) / 4)));
        return path(
          `squiggle ${problem.isError ? "" : "warning"}`,
          `M${box.left} ${box.bottom - 1}${waves}`,
        );
      },
    );
  }

  /** @param {View} view */
  #listProblems({ problems, problemCount }) {
    const items = problems.map((problem) => {
      const line = this.screen.lineOf(problem.start);
      const place = `${line + 1}:${problem.start - this.screen.spanOf(line).start + 1}`;
      const words = prose(problem.help ? `${problem.message}; ${problem.help}` : problem.message);
      const button = make(
        "button",
        problem.isError ? "" : "warning",
        words,
        make("small", "", `${problem.code} ${place}`),
      );
      button.addEventListener("click", () => {
        this.select(problem.start, problem.start);
        this.dispatchEvent(new Event("repair"));
      });
      return make("li", "", button);
    });
    if (problemCount > items.length)
      items.push(make("li", "more", `and ${problemCount - items.length} more`));
    this.#problems.replaceChildren(...items);
  }
}
