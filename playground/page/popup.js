// The list at the cursor: completions, repairs and the choices of a partial parse.

import { make, prose } from "./dom.js";

/** @import { Editor } from "./editor.js" */
/** @import { Entry } from "./session.js" */

const NOTHING = { completion: "Nothing can be completed here", repair: "No repair is in reach" };

export class Popup {
  #list = make("ul", "popup");
  /** @type {Entry[]} */
  #entries = [];
  /** A list that opens unasked has no selection, so that Enter and Tab still type. */
  #selected = -1;
  #cursor = 0;
  /** Counts closings, so that entries which come after one are dropped. */
  #round = 0;
  #editor;

  /** @param {Editor} editor */
  constructor(editor) {
    this.#editor = editor;
    Object.assign(this.#list, {
      hidden: true,
      role: "listbox",
      id: `popup-${editor.input.ariaLabel}`,
    });
    document.body.append(this.#list);
    editor.input.setAttribute("aria-controls", this.#list.id);
    editor.addEventListener("edit", () => this.close());
    editor.addEventListener("repair", () => void this.open("repair"));
    editor.addEventListener(
      "cursor",
      () => this.isOpen && (editor.cursor === this.#cursor ? this.#place() : this.close()),
    );
    editor.input.addEventListener("blur", () => this.close());
    this.#list.addEventListener("mousedown", (event) => event.preventDefault());
  }

  get isOpen() {
    return !this.#list.hidden;
  }

  /** @param {"typing" | "completion" | "repair"} occasion */
  async open(occasion) {
    const round = this.#round;
    const view = await this.#editor.refresh();
    const entries = view && round === this.#round && (await this.#editor.session.menu(occasion));
    if (!entries || round !== this.#round) return;
    const items = entries.map((entry, index) => {
      const label = entry.kind === "repair" ? prose(entry.label) : make("span", "", entry.label);
      const item = make("li", entry.kind, label, make("small", "", entry.kind));
      Object.assign(item, { role: "option", id: `${this.#list.id}-${index}` });
      item.addEventListener("click", () => this.#take(entry));
      return item;
    });
    if (!items.length && occasion !== "typing") {
      items.push(
        make(
          "li",
          "note",
          occasion === "repair" && !view.problemCount ? "Nothing needs repair" : NOTHING[occasion],
        ),
      );
    }
    [this.#entries, this.#cursor, this.#list.hidden] = [
      entries,
      this.#editor.cursor,
      !items.length,
    ];
    this.#list.replaceChildren(...items);
    this.#select(occasion === "typing" ? -1 : 0);
    this.#place();
  }

  close() {
    this.#round++;
    this.#list.hidden = true;
    this.#editor.input.removeAttribute("aria-activedescendant");
  }

  /** Acts on a key, and says whether it was the pop-up's. @param {string} key */
  press(key) {
    const [count, entry] = [this.#entries.length, this.#entries[this.#selected]];
    if (!this.isOpen) return false;
    if (key === "ArrowDown" && count) this.#select((this.#selected + 1) % count);
    else if (key === "ArrowUp" && entry) this.#select((this.#selected + count - 1) % count);
    else if ((key === "Enter" || key === "Tab") && entry) this.#take(entry);
    else if (key === "Escape") this.close();
    else return false;
    return true;
  }

  /** @param {number} index */
  #select(index) {
    this.#selected = index;
    [...this.#list.children].forEach(
      (item, at) => (item.ariaSelected = String(at === index && at < this.#entries.length)),
    );
    this.#list.children[index]?.scrollIntoView({ block: "nearest" });
    this.#editor.input.setAttribute("aria-activedescendant", this.#list.children[index]?.id ?? "");
  }

  #place() {
    const point = this.#editor.screen.pointAt(this.#cursor);
    if (!point) return this.close();
    const { offsetWidth: width, offsetHeight: height, style } = this.#list;
    style.left = `${Math.max(4, Math.min(point.x - 12, innerWidth - width - 4))}px`;
    style.top = `${point.bottom + height + 8 < innerHeight ? point.bottom + 6 : point.top - height - 6}px`;
  }

  /** @param {Entry} entry */
  #take({ edits, caret }) {
    edits.toReversed().forEach((edit) => this.#editor.apply(edit));
    const start = edits[0]?.start;
    if (start !== undefined && caret !== null) this.#editor.select(start + caret, start + caret);
  }
}
