// acorn as a live parser: smalti fuzz src/ --live-subject 'node acorn.js'
// The errors are acorn's. It stops at the first, so the tree of a broken text is acorn-loose's.

import * as acorn from "acorn";
import * as loose from "acorn-loose";
import { isVerdict, serve } from "./protocol.js";

/** @typedef {import("./protocol.js").Span} Span */

/** @type {acorn.Options} */
const OPTIONS = { ecmaVersion: "latest", allowReturnOutsideFunction: true };

/**
 * The tree of `text`, or its first error.
 * @param {string} text
 * @param {"script" | "module"} sourceType
 * @returns {acorn.Node | Span}
 */
function parseAs(text, sourceType) {
  try {
    return acorn.parse(text, { ...OPTIONS, sourceType });
  } catch (error) {
    if (!(error instanceof SyntaxError && "pos" in error)) throw error;
    const place = Math.min(Number(error.pos), text.length);
    return { label: error.message, start: place, end: place };
  }
}

/**
 * Every node under `root`.
 * @param {acorn.Node} root
 * @returns {Span[]}
 */
function nodesOf(root) {
  const nodes = [];
  const pending = [root];
  for (let node; (node = pending.pop());) {
    nodes.push({ label: node.type, start: node.start, end: node.end });
    for (const value of Object.values(node).flat()) {
      if (typeof value?.type === "string") pending.push(value);
    }
  }
  return nodes;
}

await serve((text) => {
  // A text is valid if it is a script or a module. If it is neither, the error that is further on counts.
  let found = parseAs(text, "script");
  if ("label" in found) {
    const other = parseAs(text, "module");
    if (!("label" in other) || other.start > found.start) found = other;
  }
  const errors = "label" in found ? [found] : [];
  if (isVerdict) return { errors };
  const tree = "label" in found ? loose.parse(text, { ...OPTIONS, sourceType: "module" }) : found;
  return { errors, nodes: nodesOf(tree) };
});
