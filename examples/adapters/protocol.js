// What the adapters for Node share: the lines of JSON, and offsets in bytes.

/**
 * A node's type or an error's message, with its range in UTF-16 units, as JavaScript counts.
 * @typedef {{ label: string, start: number, end: number }} Span
 * @typedef {{ errors: Span[], nodes?: Span[] }} Result
 */

/** Whether `--verdict` asks for errors alone, which is all that a judge needs. */
export const isVerdict = process.argv.includes("--verdict");

/**
 * Gives the function from an offset in `text` to the same place in its UTF-8.
 * @param {string} text
 * @returns {(offset: number) => number}
 */
function bytesOf(text) {
  if (Buffer.byteLength(text) === text.length) return (offset) => offset;
  const bytes = new Uint32Array(text.length + 1);
  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    const isHalf = unit >= 0xd800 && unit < 0xe000;
    bytes[at + 1] = bytes[at] + (unit < 0x80 ? 1 : unit < 0x800 || isHalf ? 2 : 3);
  }
  // An offset past the end is the parser's fault, and stays past the end to be reported.
  return (offset) => bytes[offset] ?? bytes[text.length] + 1;
}

/** The lines of standard input. `node:readline` would also end one at U+2028, inside a text. */
async function* lines() {
  let rest = "";
  for await (const chunk of process.stdin.setEncoding("utf8")) {
    const parts = String(chunk).split("\n");
    parts[0] = rest + parts[0];
    rest = parts.pop() ?? "";
    yield* parts;
  }
}

/**
 * Answers each request until the input ends. An exception ends the process, and so is a finding.
 * @param {(text: string) => Result} parse
 */
export async function serve(parse) {
  for await (const line of lines()) {
    /** @type {{ text: string }} */
    const { text } = JSON.parse(line);
    const { errors, nodes } = parse(text);
    const byte = bytesOf(text);
    const reply = {
      errors: errors.map(({ label, start, end }) => [byte(start), byte(end), label]),
      nodes: nodes?.map(({ label, start, end }) => [label, byte(start), byte(end)]),
    };
    process.stdout.write(JSON.stringify(reply) + "\n");
  }
}
