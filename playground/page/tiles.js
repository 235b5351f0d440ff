// The cover tree as the page uses it, and the shapes of its tiles.

import { path, sortClass } from "./dom.js";

/** @import { Token, View } from "./session.js" */
/** @import { Box, Screen } from "./screen.js" */

/**
 * @typedef {{ form: string, sort: string, parent: Term | null, children: (Term | Tile)[] }} Term
 * @typedef {Token & { parent: Term }} Tile
 * @typedef {{ root: Term | null, tiles: Tile[] }} Cover
 */

/** How far a tile's tip reaches, in pixels. */
const TIP = 4;
/** How much wider than its text a tile is on each side. */
export const BULGE = 2;

/**
 * @param {View["cover"]} flat
 * @returns {Cover}
 */
export function buildCover(flat) {
  /** @type {Cover} */
  const cover = { root: null, tiles: [] };
  /** @type {Term[]} */
  const open = [];
  for (const element of flat) {
    const parent = open.at(-1) ?? null;
    if (element === null) {
      open.pop();
    } else if ("form" in element) {
      const term = { ...element, parent, children: [] };
      parent?.children.push(term);
      open.push(term);
      cover.root ??= term;
    } else if (parent) {
      const tile = { ...element, parent };
      parent.children.push(tile);
      cover.tiles.push(tile);
    }
  }
  return cover;
}

/** @param {Term | Tile} child @returns {child is Tile} */
export function isTile(child) {
  return !("children" in child);
}

/** @param {Term | Tile} child @returns {Tile[]} */
export function tilesOf(child) {
  return isTile(child) ? [child] : child.children.flatMap(tilesOf);
}

/** Whether the editor draws it. @param {Tile} tile */
function isSeen(tile) {
  return tile.start < tile.end || typeof tile.hint === "number";
}

/**
 * The tile that the cursor is in or after, or else the one that it is before.
 * @param {Cover} cover
 * @param {number} cursor
 */
export function tileAt({ tiles }, cursor) {
  return tiles.find((tile) => isSeen(tile) && tile.start <= cursor && cursor <= tile.end) ?? null;
}

/**
 * A tile is convex where its term ends, and concave where the term goes on.
 * @param {Tile} tile
 */
export function tipsOf(tile) {
  const seen = tile.parent.children.filter((child) => !isTile(child) || isSeen(child));
  return { left: seen[0] === tile ? -TIP : TIP, right: seen.at(-1) === tile ? TIP : -TIP };
}

/**
 * One side of a tile, from top to bottom.
 * @param {number} x
 * @param {number} tip
 * @param {Box} box
 */
export function side(x, tip, { top, bottom }) {
  return [
    `${x - tip / 2} ${top}`,
    `${x + tip / 2} ${(top + bottom) / 2}`,
    `${x - tip / 2} ${bottom}`,
  ];
}

/**
 * The tiles of the form that `current` belongs to, and a line under its whole term.
 * @param {Screen} screen
 * @param {Tile} current
 */
export function drawTerm(screen, current) {
  const colour = sortClass(current.parent.sort);
  const shapes = current.parent.children
    .filter(isTile)
    .filter(isSeen)
    .flatMap((tile) => {
      const { left, right } = tipsOf(tile);
      const shape = `${left < 0 ? "convex" : "concave"}-left ${right > 0 ? "convex" : "concave"}-right`;
      return screen.boxes(tile, tile).map((box) => {
        const points = [
          ...side(box.left - BULGE, left, box),
          ...side(box.right + BULGE, right, box).reverse(),
        ];
        return path(
          `tile ${colour} ${shape} ${tile === current ? "current" : ""}`,
          `M${points.join("L")}Z`,
        );
      });
    });
  const all = tilesOf(current.parent).filter(isSeen);
  const lines = screen.boxes(all[0] ?? current, all.at(-1) ?? current, true);
  return [
    ...lines.map((box) => path(`underline ${colour}`, `M${box.left} ${box.bottom}H${box.right}`)),
    ...shapes,
  ];
}
