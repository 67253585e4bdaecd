// A box that finds nodes and layers by words of their names, in any order, whatever the case and the accents.

import { element, whole } from "./elements.js";

const MOST_MATCHES = 50;

// Only accents go. The vowel signs of other scripts are marks too, but they are letters of the name.
const plain = (text) =>
  text
    .normalize("NFD")
    .replace(/[\u0300-\u036f]/g, "")
    .toLowerCase()
    .replace(/[łøđı]/g, (letter) => ({ ł: "l", ø: "o", đ: "d", ı: "i" })[letter]);
const wordsOf = (text) =>
  plain(text)
    .split(/[\s_,]+/)
    .filter(Boolean);

/** An entry is known by some texts, and has all their words. */
function entryFor(name, texts, change) {
  return { name, texts, change, key: plain(texts.join(" ")) };
}

/** The name as typed first; then in another case; then by whole words; then by their beginnings. Then the shorter. */
function matching(index, typed) {
  const [exact, wanted] = [typed.trim().normalize(), wordsOf(typed)];
  const rank = ({ texts }) => {
    const [names, words] = [texts.map((text) => text.normalize()), texts.flatMap(wordsOf)];
    const tests = [
      () => names.includes(exact),
      () => names.some((name) => name.toLowerCase() === exact.toLowerCase()),
      () => wanted.every((word) => words.includes(word)),
      () => wanted.every((word) => words.some((own) => own.startsWith(word))),
      () => true,
    ];
    return tests.findIndex((test) => test());
  };
  const has = ({ key }) => (wanted.length ? wanted.every((word) => key.includes(word)) : exact && key.includes(exact));
  const ranked = index.filter(has).map((entry) => [1000 * rank(entry) + entry.name.length, entry]);
  return ranked.sort((one, other) => one[0] - other[0]).map(([, entry]) => entry);
}

/** `found` takes a {node} or a {layer}. */
export function searchBox(scene, found) {
  const label = "Find a node or a layer";
  const input = element("input", { type: "search", placeholder: label, "aria-label": label, role: "combobox" });
  const list = element("div", { className: "mm-matches", role: "listbox", hidden: true, tabIndex: -1 });
  let [index, matches, current] = [null, [], 0];

  const take = (entry) => {
    input.value = "";
    search();
    if (entry) found(entry.change);
  };
  /** Namesakes are told apart by their labels and their layers. A node that was found by its label shows that. */
  const kindOf = ({ name, change: { node } }) => {
    if (node === undefined) return "layer";
    const twin = matches.slice(0, MOST_MATCHES).some((other) => other.name === name && other.change.node !== node);
    if (twin) return [scene.network.nodes[node], scene.span(node)].filter(Boolean).join("; ");
    return wordsOf(input.value).every((word) => plain(name).includes(word))
      ? "node"
      : `node ${scene.network.nodes[node]}`;
  };
  const option = (entry, place) => {
    const parts = [element("span", {}, entry.name), element("span", { className: "mm-weight" }, kindOf(entry))];
    const made = element("div", { className: "mm-pair", role: "option", "aria-selected": place === current }, parts);
    made.addEventListener("click", () => take(entry));
    return made;
  };
  const show = () => {
    const more = matches.length - MOST_MATCHES;
    const rest = matches.length ? `${whole(more)} more. Type more of the name.` : "No node or layer has that name.";
    list.replaceChildren(...matches.slice(0, MOST_MATCHES).map(option), ...(more > 0 || !matches.length ? [rest] : []));
    list.hidden = !input.value.trim();
    list.children[current]?.scrollIntoView({ block: "nearest" });
    input.setAttribute("aria-expanded", !list.hidden);
  };
  const search = () => {
    index ??= [
      ...scene.names.map((name, node) => entryFor(name, [name, scene.network.nodes[node]], { node })),
      ...scene.network.titles.map((title, layer) => entryFor(title, [title, scene.layers[layer]], { layer })),
    ];
    [matches, current] = [matching(index, input.value), 0];
    show();
  };
  list.addEventListener("mousedown", (event) => event.preventDefault()); // the box keeps the focus
  input.addEventListener("input", search);
  input.addEventListener("blur", () => {
    list.hidden = true;
  });
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Enter" && matches.length) take(matches[current]);
    else if (event.key === "Escape" && input.value) take(null);
    else if (step && matches.length) {
      const count = Math.min(matches.length, MOST_MATCHES);
      current = (current + step + count) % count;
      show();
    } else return;
    event.preventDefault();
    event.stopPropagation();
  });
  return element("div", { className: "mm-search" }, input, list);
}
