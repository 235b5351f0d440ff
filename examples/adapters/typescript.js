// The TypeScript compiler as a live parser: smalti fuzz src/ --live-judge 'node typescript.js --verdict'
// With --tsx it reads JSX too. Its parser lets much through that its checker then reports as a fault of
// grammar. With --grammar, those count as errors too.

import ts from "typescript";
import { isVerdict, serve } from "./protocol.js";

/** @typedef {import("./protocol.js").Span} Span */

const NAME = process.argv.includes("--tsx") ? "case.tsx" : "case.ts";
/** The compiler numbers the errors of grammar from 1000 to 1999, and those of JSX from 17000. */
const GRAMMAR = /^(1\d{3}|1[78]\d{3})$/;
/** @type {ts.CompilerOptions} */
const OPTIONS = {
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.Preserve,
  jsx: ts.JsxEmit.Preserve,
  noLib: true,
  noResolve: true,
  types: [],
};

/**
 * @param {ts.SourceFile} file
 * @returns {Span[]}
 */
function errorsOf(file) {
  const host = { ...ts.createCompilerHost(OPTIONS), getSourceFile: () => file };
  const program = ts.createProgram([NAME], OPTIONS, host);
  /** @type {readonly ts.Diagnostic[]} */
  let found = program.getSyntacticDiagnostics(file);
  if (found.length === 0 && process.argv.includes("--grammar")) {
    found = program.getSemanticDiagnostics(file).filter(({ code }) => GRAMMAR.test(String(code)));
  }
  return found.map(({ messageText, start = 0, length = 0 }) => ({
    label: ts.flattenDiagnosticMessageText(messageText, " "),
    start,
    end: start + length,
  }));
}

/**
 * @param {ts.SourceFile} file
 * @returns {Span[]}
 */
function nodesOf(file) {
  const nodes = [];
  /** @type {ts.Node[]} */
  const pending = [file];
  for (let node; (node = pending.pop());) {
    nodes.push({ label: ts.SyntaxKind[node.kind], start: node.getStart(file), end: node.end });
    node.forEachChild((child) => void pending.push(child));
  }
  return nodes;
}

await serve((text) => {
  const file = ts.createSourceFile(NAME, text, ts.ScriptTarget.ESNext);
  return { errors: errorsOf(file), nodes: isVerdict ? undefined : nodesOf(file) };
});
