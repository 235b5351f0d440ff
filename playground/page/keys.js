// What keys and the mouse do beyond what a textarea does.

import { Popup } from "./popup.js";

/** @import { Editor } from "./editor.js" */

const INDENT = "  ";

/** @param {Editor} editor @param {string} text */
function type(editor, text) {
  editor.apply({ start: editor.input.selectionStart, end: editor.input.selectionEnd, text });
}

/** Accepts the ghost at the cursor, or else indents. @param {Editor} editor */
async function tab(editor) {
  const view = await editor.refresh();
  const { selectionStart, selectionEnd } = editor.input;
  if (selectionStart < selectionEnd) return;
  if (view?.acceptance) editor.apply(view.acceptance);
  else type(editor, INDENT);
}

/** Keeps the indentation of the line. @param {Editor} editor */
function enter(editor) {
  const { start } = editor.screen.spanOf(editor.screen.lineOf(editor.input.selectionStart));
  type(editor, `\n${/^[ \t]*/.exec(editor.text.slice(start, editor.input.selectionStart))?.[0]}`);
}

/** @param {Editor} editor */
function dismiss(editor) {
  editor.session.add({ start: editor.cursor });
  void editor.refresh();
}

/** What a key does, if this module can do it. @param {Editor} editor @param {KeyboardEvent} event */
function action(editor, { key, ctrlKey, metaKey, altKey, shiftKey }) {
  if (ctrlKey || metaKey || altKey) return null;
  if (key === "Tab" && !shiftKey) return () => tab(editor);
  if (key === "Enter") return () => enter(editor);
  if (key === "Escape") return () => dismiss(editor);
  if (key === "Backspace") return () => void document.execCommand("delete");
  return [...key].length === 1 ? () => type(editor, key) : null;
}

/** @param {Editor} editor */
function bindKeys(editor) {
  const popup = new Popup(editor);
  // Tab must ask the server. What is typed meanwhile waits its turn here.
  let [queue, waiting] = [Promise.resolve(), 0];
  editor.input.addEventListener("keydown", (event) => {
    const { key, ctrlKey, metaKey, isComposing } = event;
    const act = action(editor, event);
    if (isComposing) return;
    if ((ctrlKey || metaKey) && (key === " " || key === ".")) {
      void popup.open(key === " " ? "completion" : "repair");
    } else if (!popup.press(key)) {
      if (!act || !(waiting || ["Tab", "Enter", "Escape"].includes(key))) return;
      if (waiting || key === "Tab") {
        waiting++;
        queue = queue
          .then(act)
          .catch(reportError)
          .finally(() => waiting--);
      } else {
        void act();
      }
    }
    event.preventDefault();
  });
  editor.input.addEventListener("beforeinput", (event) => {
    // Edits made by `execCommand` fire no such event, so only real typing opens the list.
    if (event.inputType === "insertText" && event.data?.trim()) {
      editor.input.addEventListener("input", () => void popup.open("typing"), { once: true });
    }
  });
}

/** The word or the line around `offset`, for a double or a triple click.
 * @param {Editor} editor @param {number} offset @param {number} clicks */
function unitAt({ screen, text }, offset, clicks) {
  const line = screen.spanOf(screen.lineOf(offset));
  const words = text.slice(line.start, line.end).matchAll(/[\p{L}\p{N}_$]+/gu);
  const spans = Array.from(words, (word) => ({
    start: line.start + word.index,
    end: line.start + word.index + word[0].length,
  }));
  const word = spans.find(({ start, end }) => start <= offset && offset <= end);
  return clicks > 2 ? line : (word ?? { start: offset, end: offset });
}

/** @param {Editor} editor */
function bindMouse(editor) {
  const { screen, input } = editor;
  screen.element.addEventListener("mousedown", (event) => {
    const { left, top } = screen.element.getBoundingClientRect();
    const isOnScrollbar =
      event.clientX - left >= screen.element.clientWidth ||
      event.clientY - top >= screen.element.clientHeight;
    event.preventDefault();
    if (event.button !== 0 || isOnScrollbar) return;
    const offset = screen.offsetAt(event.clientX, event.clientY);
    const anchor = event.shiftKey
      ? input.selectionStart + input.selectionEnd - editor.cursor
      : offset;
    const { start, end } =
      event.detail > 1 ? unitAt(editor, offset, event.detail) : { start: anchor, end: offset };
    editor.select(start, end);
    const drag = new AbortController();
    const follow = (/** @type {MouseEvent} */ move) =>
      editor.select(start, screen.offsetAt(move.clientX, move.clientY));
    if (event.detail <= 1) addEventListener("mousemove", follow, { signal: drag.signal });
    addEventListener("mouseup", () => drag.abort(), { once: true });
  });
}

/** @param {Editor} editor */
export function bind(editor) {
  bindKeys(editor);
  bindMouse(editor);
}
