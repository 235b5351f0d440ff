// Makes elements. Strings only ever become text nodes, so source text cannot become markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
export function make(tag, className = "", ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

/**
 * An SVG path.
 * @param {string} className
 * @param {string} outline
 */
export function path(className, outline) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", "path");
  element.setAttribute("class", className);
  element.setAttribute("d", outline);
  return element;
}

/**
 * An element that `index.html` has.
 * @param {string} selector
 * @param {ParentNode} within
 */
export function find(selector, within = document) {
  const element = within.querySelector(selector);
  if (!(element instanceof HTMLElement)) throw new Error(`the page has no ${selector}`);
  return element;
}

/**
 * A message, with what it has in backticks set as code.
 * @param {string} message
 */
export function prose(message) {
  const parts = message.split(/`(`|[^`]+)`/);
  return make("span", "", ...parts.map((part, at) => (at % 2 ? make("code", "", part) : part)));
}

/**
 * Scrolls `pane` just enough to show `element`, and leaves the rest of the page alone.
 * @param {HTMLElement} pane
 * @param {Element} element
 */
export function reveal(pane, element) {
  const outer = pane.getBoundingClientRect();
  const inner = element.getBoundingClientRect();
  if (inner.top < outer.top + 8 || inner.bottom > outer.bottom - 8) {
    pane.scrollTop += inner.top - outer.top - Math.max(8, (outer.height - inner.height) / 2);
  }
}

const FAMILIAR_SORTS = [
  /^Exp/,
  /^Pat|Pattern$|^Binding|^parameter/,
  /Typ/,
  /^(Statement|Stmt|Block)$/,
];
const OTHER_COLOURS = 4;

/**
 * The class that colours a sort. The common sorts keep their colours from language to language.
 * @param {string | null | undefined} sort
 */
export function sortClass(sort) {
  if (!sort) return "";
  const familiar = FAMILIAR_SORTS.findIndex((pattern) => pattern.test(sort));
  const hash = [...sort].reduce((sum, letter) => sum + letter.charCodeAt(0), 0);
  return `sort-${familiar >= 0 ? familiar : FAMILIAR_SORTS.length + (hash % OTHER_COLOURS)}`;
}
