// Joins the two editors, the panes and the menu.

import { find, make, prose, sortClass } from "./dom.js";
import { Editor } from "./editor.js";
import { bind } from "./keys.js";
import { showStages, showWhy } from "./panes.js";
import { call } from "./session.js";

/** @import { Example } from "./session.js" */

const MAX_LEGEND = 4;

const alert = find("#alert");
/** @param {unknown} error */
function complain(error) {
  alert.replaceChildren(prose(error instanceof Error ? error.message : String(error)));
  alert.hidden = false;
}
addEventListener("unhandledrejection", (event) => complain(event.reason));
addEventListener("error", (event) => complain(event.error));
addEventListener("hashchange", () => location.reload());

for (const section of document.querySelectorAll("section")) {
  const button = find("h2 button", section);
  button.ariaExpanded = String(!section.classList.contains("closed"));
  button.addEventListener(
    "click",
    () => (button.ariaExpanded = String(!section.classList.toggle("closed"))),
  );
}

const source = new Editor(find("#source"), true);
const definition = new Editor(find("#definition"), false);
[source, definition].forEach(bind);
showStages(source);
showWhy(source);

find("#format").addEventListener("click", async () => {
  await source.refresh();
  const text = await source.session.format();
  if (text === null || text === source.text) return;
  source.apply({ start: 0, end: source.text.length, text });
  source.select(0, 0);
});

definition.addEventListener("edit", () => {
  source.session.define(definition.text);
  void source.refresh();
});

source.addEventListener("view", () => {
  const { language = "", isStale = false } = source.view ?? {};
  const bySort = [...Map.groupBy(source.cover?.tiles ?? [], (tile) => tile.parent.sort)];
  const commonest = bySort.sort(([, a], [, b]) => b.length - a.length).slice(0, MAX_LEGEND);
  const sorts = commonest.map(([sort]) => sort).sort();
  find("#legend").replaceChildren(...sorts.map((sort) => make("span", sortClass(sort), sort)));
  find("#status").textContent = isStale
    ? `broken, so the last good ${language} is in use`
    : `${language}, live as you edit it`;
  find("#status").classList.toggle("stale", isStale);
  alert.hidden = true;
});

/** @type {Example[]} */
const examples = await call("examples", {});
const menu = /** @type {HTMLSelectElement} */ (find("#examples"));
for (const [label, group] of Map.groupBy(examples.entries(), ([, example]) => example.group)) {
  const options = group.map(
    ([index, { title }]) =>
      new Option(label === "Yours" ? title : `${label}: ${title}`, String(index)),
  );
  menu.append(Object.assign(make("optgroup", "", ...options), { label }));
}

/** What has been typed into each example, so that a look at another loses nothing.
 * @type {Map<number, { text: string, definition: string }>} */
const drafts = new Map();
let shown = -1;

function showExample() {
  drafts.set(shown, { text: source.text, definition: definition.text });
  shown = Number(menu.value);
  const draft = drafts.get(shown);
  const example = draft ?? examples[shown] ?? { text: "", definition: "" };
  void definition.load(example.definition, null);
  void source.load(example.text, shown);
  if (draft) source.session.define(draft.definition);
}

menu.addEventListener("change", showExample);
showExample();
source.select(0, 0);
