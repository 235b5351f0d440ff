// Talks to `smalti play`. Offsets are in UTF-16 units, as in any string here.

/**
 * @typedef {{ start: number, end: number }} Span
 * @typedef {Span & { text: string }} Edit
 * @typedef {Span & { kind: string }} Mark
 * @typedef {Span & { kind: string, label: string, sort: string | null }} Hint
 * @typedef {Span & { message: string, help: string | null, code: string, isError: boolean }} Problem
 * @typedef {Span & { kind: string, isLiteral: boolean, isOwed: boolean, hint?: number | null }} Token
 * @typedef {{ form: string, sort: string }} Opening
 * @typedef {Span & { depth: number, field: string, kind?: string, text: string | null, isError?: boolean }} Row
 * @typedef {Span & { text: string, isGenerated: boolean }} Stretch
 * @typedef {Span & { text: string, index: number }} Declared
 * @typedef {Span & { kind: string, depth: number, symbols: Declared[] }} Scope
 * @typedef {{ kind: string, label: string, edits: Edit[], caret: number | null }} Entry
 * @typedef {{ group: string, title: string, text: string, definition: string }} Example
 *
 * @typedef {object} View
 * @property {string} language
 * @property {boolean} isStale Whether the definition is broken, so that an earlier one is in use.
 * @property {Mark[]} marks
 * @property {Hint[]} hints
 * @property {Edit | null} acceptance What Tab does at the cursor.
 * @property {Problem[]} problems
 * @property {number} problemCount
 * @property {Token[]} tokens
 * @property {(Opening | Token | null)[]} cover The flat tree. A node ends with null.
 * @property {Row[]} ast
 * @property {{ scopes: Scope[], uses: (Span & { symbol: Declared | null })[] }} names
 * @property {{ stretches: Stretch[], error: string | null } | null} expansion
 *
 * @typedef {{ text: string, cursor: number, from: number, to: number }} State
 */

const NOT_OPEN = 409;

class Refusal extends Error {
  /** @param {number} status @param {string} message */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/**
 * @param {string} name
 * @param {object} params
 * @returns {Promise<any>}
 */
export async function call(name, params) {
  // Half a surrogate pair is no character to the server, but must still take up one unit.
  const body = JSON.stringify(params, (_, value) =>
    typeof value === "string" ? value.toWellFormed() : value,
  );
  const headers = { "X-Smalti-Key": location.hash.slice(1) };
  const response = await fetch(`api/${name}`, { method: "POST", headers, body }).catch(() => {
    throw new Refusal(0, "cannot reach `smalti play`; your text is still here");
  });
  if (!response.ok) throw new Refusal(response.status, await response.text());
  return response.json();
}

/** The server's copy of one editor. Requests go one at a time, each with the steps since the last. */
export class Session {
  #name = crypto.randomUUID();
  /** @type {(Edit | { start: number })[]} */
  #steps = [];
  #isOpen = false;
  /** @type {number | null} */
  #example = null;
  /** @type {string | undefined} */
  #definition;
  #isDefined = true;
  /** Counts changes, to tell a view that came too late. */
  #version = 0;
  /** @type {Promise<unknown>} */
  #running = Promise.resolve();
  /** @type {Promise<View | null> | null} */
  #waiting = null;
  #state;

  /** @param {() => State} state */
  constructor(state) {
    this.#state = state;
  }

  /** @param {number | null} example Its index. With none, the text is a definition. */
  open(example) {
    this.#example = example;
    this.#definition = undefined;
    this.#isOpen = false;
    this.#version++;
  }

  /** @param {Edit | { start: number }} step An edit, or the place of a hint to dismiss. */
  add(step) {
    // Typing that has got ahead of the server costs it one parse, and not one for each key.
    const last = this.#steps.at(-1);
    const isInsertion = "text" in step && step.start === step.end;
    if (
      isInsertion &&
      last &&
      "text" in last &&
      last.text &&
      last.start + last.text.length === step.start
    ) {
      last.text += step.text;
    } else {
      this.#steps.push(step);
    }
    this.#version++;
  }

  /** @param {string} definition */
  define(definition) {
    this.#definition = definition;
    this.#isDefined = false;
  }

  /** Brings the server up to date. Gives the view, or null if the text has changed again since. */
  sync() {
    this.#waiting ??= this.#running.then(() => {
      this.#waiting = null;
      return this.#send();
    });
    this.#running = this.#waiting.catch(() => {});
    return this.#waiting;
  }

  /** @returns {Promise<View | null>} */
  async #send() {
    const { text, ...place } = this.#state();
    const [version, steps, wasOpen] = [this.#version, this.#steps, this.#isOpen];
    const change = wasOpen ? { steps } : { open: { example: this.#example, text } };
    const definition = wasOpen && this.#isDefined ? undefined : this.#definition;
    [this.#steps, this.#isOpen, this.#isDefined] = [[], true, true];
    try {
      const view = await call("view", { session: this.#name, ...change, definition, ...place });
      return version === this.#version ? view : null;
    } catch (error) {
      this.#isOpen = false;
      if (wasOpen && error instanceof Refusal && error.status === NOT_OPEN) return this.#send();
      throw error;
    }
  }

  /**
   * The pop-up's entries for the text as it was last synced, or null if it has changed since.
   * @param {"typing" | "completion" | "repair"} occasion
   * @returns {Promise<Entry[] | null>}
   */
  async menu(occasion) {
    const [version, { cursor }] = [this.#version, this.#state()];
    const entries = await call("menu", { session: this.#name, occasion, cursor });
    return version === this.#version && cursor === this.#state().cursor ? entries : null;
  }

  /**
   * The text as it was last synced, formatted, or null if it has changed since.
   * @returns {Promise<string | null>}
   */
  async format() {
    const version = this.#version;
    const text = await call("format", { session: this.#name });
    return version === this.#version ? text : null;
  }

  /**
   * What `smalti explain` says of the token at `start`, or null if the text or the cursor has changed since.
   * @param {number} start
   * @returns {Promise<string | null>}
   */
  async explain(start) {
    const [version, { cursor }] = [this.#version, this.#state()];
    const text = await call("explain", { session: this.#name, cursor: start });
    return version === this.#version && cursor === this.#state().cursor ? text : null;
  }
}
