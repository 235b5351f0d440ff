// The stages of the source, beside it and linked to its cursor.

import { find, make, prose, reveal, sortClass } from "./dom.js";
import { isTile, tilesOf } from "./tiles.js";

/** @import { Editor } from "./editor.js" */
/** @import { Row, Span, Token } from "./session.js" */
/** @import { Term, Tile } from "./tiles.js" */

/**
 * Fills a pane, and gives what marks the cursor in it and returns the element to bring into sight.
 * @typedef {(editor: Editor, pane: HTMLElement) => (mark: Marker) => Element | undefined} Stage
 * @typedef {(element: Element | undefined, name: string) => Element | undefined} Marker
 */

const LONGEST_LEAF = 32;

/** Makes a click on `element` show `span` in the editor.
 * @param {HTMLElement} element @param {Editor} editor @param {Span} span @param {boolean} selects */
function link(element, editor, { start, end }, selects) {
  element.classList.add("linked");
  element.addEventListener("click", (event) => {
    event.stopPropagation();
    editor.select(selects ? start : end, end);
  });
  return element;
}

/** @param {Editor} editor @param {Token} token */
function leaf(editor, token) {
  const text = editor.text.slice(token.start, token.end).replaceAll("\n", "↵");
  const shown = text.length > LONGEST_LEAF ? `${text.slice(0, LONGEST_LEAF)}…` : text;
  const name = token.isLiteral ? token.kind : `‹${token.kind.replace(/^<|>$/g, "")}›`;
  const state = token.isOwed ? "absent" : text ? "" : "unwritten";
  return link(make("span", `leaf ${state}`, shown || name), editor, token, false);
}

/** @param {Term} term @returns {Span} */
function spanOf(term) {
  const tiles = tilesOf(term);
  return { start: tiles[0]?.start ?? 0, end: tiles.at(-1)?.end ?? 0 };
}

/** @type {Stage} */
function cover(editor, pane) {
  /** @type {Map<Term | Tile | null, HTMLElement>} */
  const elements = new Map();
  /** @param {Term | Tile} child @returns {HTMLElement} */
  const draw = (child) => {
    const element = isTile(child) ? leaf(editor, child) : box(child);
    elements.set(child, element);
    return element;
  };
  /** @param {Term} term */
  const box = (term) => {
    const element = link(make("div", `box ${sortClass(term.sort)}`), editor, spanOf(term), true);
    element.title = `${term.form}, of the sort ${term.sort}`;
    if (term.children.length === 1 && term.children.every(isTile)) {
      element.classList.add("atom");
    } else {
      element.append(make("span", "name", term.form));
      element.style.minWidth = `${term.form.length * 5.3 + 14}px`;
    }
    term.children.forEach((child) => element.append(draw(child)));
    return element;
  };
  pane.replaceChildren(editor.cover?.root ? draw(editor.cover.root) : "");
  return (mark) => {
    for (let term = editor.tile?.parent ?? null; term; term = term.parent)
      mark(elements.get(term), "path");
    mark(elements.get(editor.tile?.parent ?? null), "term");
    return mark(elements.get(editor.tile), "current");
  };
}

/** @type {Stage} */
function flat(editor, pane) {
  /** @type {Map<Term | Tile | undefined | null, HTMLElement[]>} */
  const elements = new Map();
  /** @param {Term | Tile} child @param {string} colour */
  const write = (child, colour) => {
    const own = isTile(child)
      ? [leaf(editor, child)]
      : [`⟨${child.form}`, "⟩"].map((text) =>
          link(make("span", "marker", text), editor, spanOf(child), true),
        );
    const sort = isTile(child) ? colour : sortClass(child.sort);
    own.forEach((element) => element.classList.add(sort));
    elements.set(child, own);
    pane.append(...own.slice(0, 1), " ");
    if (!isTile(child)) child.children.forEach((inner) => write(inner, sort));
    pane.append(...own.slice(1), " ");
  };
  pane.replaceChildren();
  if (editor.cover?.root) write(editor.cover.root, "");
  return (mark) => {
    elements.get(editor.tile?.parent)?.forEach((marker) => mark(marker, "term"));
    return mark(elements.get(editor.tile)?.[0], "current");
  };
}

/** @type {Stage} */
function tokens(editor, pane) {
  const all = editor.view?.tokens ?? [];
  const elements = all.map((token) => {
    const element = leaf(editor, token);
    if (!token.isLiteral && token.start < token.end) element.append(make("small", "", token.kind));
    return element;
  });
  pane.replaceChildren(...elements);
  const isAtCursor = (/** @type {Token} */ { start, end }) =>
    start < end && start <= editor.cursor && editor.cursor <= end;
  return (mark) => mark(elements[all.findIndex(isAtCursor)], "current");
}

/** @param {Editor} editor @param {Row} row */
function astRow(editor, row) {
  const element = make("div", `row ${row.isError ? "error" : ""}`);
  if (row.field) element.append(make("span", "field", `${row.field}: `));
  if (row.kind) element.append(make("span", "kind", `${row.kind} `));
  if (row.text !== null) element.append(make("span", "text", row.text.replaceAll("\n", "↵")));
  element.style.setProperty("--depth", String(row.depth));
  return link(element, editor, row, true);
}

/** @type {Stage} */
function ast(editor, pane) {
  const rows = editor.view?.ast ?? [];
  const elements = rows.map((row) => astRow(editor, row));
  pane.replaceChildren(...elements);
  return (mark) => {
    // A hint is drawn after any spaces, but the AST has it right after the token before.
    const { start, end } = editor.tile ?? { start: editor.cursor, end: editor.cursor };
    const at =
      editor.tile?.isOwed && start === end ? editor.text.slice(0, start).trimEnd().length : null;
    const holds = (/** @type {Row} */ row) =>
      at === null ? row.start <= start && end <= row.end : row.start <= start && at <= row.end;
    let [last, depth] = [-1, 0];
    for (const [index, row] of rows.entries()) {
      if (row.depth < depth) break;
      const isLeafBefore = at !== null && row.text !== null;
      if (row.depth !== depth || !holds(row) || isLeafBefore || !(row.kind || row.start < row.end))
        continue;
      mark(elements[index], "path");
      [last, depth] = [index, depth + 1];
    }
    pane.scrollLeft = Math.max(0, depth * 10 - pane.clientWidth / 3);
    return mark(elements[last], "current");
  };
}

/** The scopes with what they declare, under a link from the name at the cursor to its declaration.
 * @type {Stage} */
function scopes(editor, pane) {
  const { scopes: all = [], uses = [] } = editor.view?.names ?? {};
  /** @type {Map<number | undefined, HTMLElement>} */
  const symbols = new Map();
  const rows = all.map((scope) => {
    const row = link(make("div", "row"), editor, scope, true);
    row.style.setProperty("--depth", String(scope.depth));
    row.append(make("span", "kind", `${scope.kind} `));
    for (const symbol of scope.symbols) {
      const element = link(make("span", "leaf", symbol.text), editor, symbol, true);
      symbols.set(symbol.index, element);
      row.append(element, " ");
    }
    return row;
  });
  const meaning = make("p", "meaning");
  pane.replaceChildren(meaning, ...rows);
  const isAtCursor = (/** @type {Span} */ { start, end }) =>
    start <= editor.cursor && editor.cursor <= end;
  return (mark) => {
    all.forEach((scope, at) => isAtCursor(scope) && mark(rows[at], "path"));
    const use = uses.find(isAtCursor);
    if (use?.symbol) {
      const line = editor.text.slice(0, use.symbol.start).split("\n").length;
      const text = `${use.symbol.text} is declared on line ${line}`;
      meaning.replaceChildren(link(make("span", "", text), editor, use.symbol, true));
    } else {
      meaning.textContent = use ? `${editor.text.slice(use.start, use.end)} is free` : "";
    }
    return mark(symbols.get(use?.symbol?.index), "current");
  };
}

/** @type {Stage} */
function expansion(editor, pane) {
  const { stretches = [], error = null } = editor.view?.expansion ?? {};
  const elements = stretches.map((stretch) => {
    return link(
      make("span", stretch.isGenerated ? "generated" : "", stretch.text),
      editor,
      stretch,
      true,
    );
  });
  const note = error ?? (stretches.length ? null : "This text defines no macro.");
  pane.replaceChildren(...(note ? [make("p", "note", prose(note))] : elements));
  pane.parentElement?.classList.toggle("empty", Boolean(note));
  return (mark) => {
    const here = elements.filter((_, at) => {
      const stretch = stretches[at];
      return stretch && stretch.start <= editor.cursor && editor.cursor <= stretch.end;
    });
    return here.map((element) => mark(element, "current"))[0];
  };
}

/** @param {Editor} editor */
export function showStages(editor) {
  for (const [name, stage] of Object.entries({ cover, flat, tokens, ast, scopes, expansion })) {
    const pane = find(`#${name} .pane`);
    /** @type {ReturnType<Stage> | null} */
    let follow = null;
    /** @type {[Element, string][]} */
    const marked = [];
    editor.addEventListener("view", () => (follow = stage(editor, pane)));
    editor.addEventListener("cursor", () => {
      if (!editor.cover) return;
      marked.splice(0).forEach(([element, className]) => element.classList.remove(className));
      const current = follow?.((element, className) => {
        element?.classList.add(className);
        if (element) marked.push([element, className]);
        return element;
      });
      if (current) reveal(pane, current);
    });
  }
}

/** Asks the server about the token at the cursor, for as long as the pane is open.
 * @param {Editor} editor */
export function showWhy(editor) {
  const section = find("#why");
  const update = async () => {
    if (section.classList.contains("closed") || !editor.cover) return;
    const text = await editor.session.explain(editor.tile?.start ?? editor.cursor);
    if (text !== null) find(".pane", section).textContent = text;
  };
  editor.addEventListener("cursor", update);
  find("h2 button", section).addEventListener("click", update);
}
