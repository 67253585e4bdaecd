// The menus above the picture, and the key to its colours. They show the state, and ask for changes to it.

import { longList } from "./details.js";
import { button, byName, clamp, element, range, swatch, whole } from "./elements.js";

const TITLES = {
  nodes_by_layers: "Nodes by layers",
  alluvial: "Alluvial",
  layers: "One layer",
  domains: "Map of gamma and omega",
};
const MOST_KEYS = 30;

const labelled = (...content) => element("label", {}, ...content);

function menu(name, entries, take) {
  const options = entries.map(([value, text]) => element("option", { value }, text));
  return element("select", { "aria-label": name, onchange: (event) => take(event.target.value) }, options);
}

function tick(take) {
  return element("input", { type: "checkbox", onchange: (event) => take(event.target.checked) });
}

export class Toolbar {
  key = element("div");

  constructor(scene, state, update, views, tools) {
    Object.assign(this, { scene, state, update });
    this.tabs = new Map(views.map((view) => [view, button(TITLES[view], () => update({ view }))]));
    // A long list of layers that have no order of their own is easier to look through by the alphabet.
    const layers = range(scene.layers.length);
    if (!scene.network.ordered && layers.length > 12)
      layers.sort((one, other) => byName(scene.layers[one], scene.layers[other]));
    const names = scene.network.aspects.length > 1 ? scene.network.titles : scene.layers;
    const entries = [["", "all"], ...layers.map((layer) => [layer, names[layer]])];
    this.layer = menu("Layer", entries, (value) => update({ layer: value ? Number(value) : null }));
    const stepper = (text, name, by) =>
      button(text, () => update({ layer: layers[clamp(layers.indexOf(state.layer) + by, 0, layers.length - 1)] }), {
        "aria-label": name,
      });
    const attributes = [[-1, "none"], ...scene.attributes.map(({ name }, index) => [index, name])];
    this.attribute = menu("Attribute", attributes, (value) => update({ attribute: Number(value) }));
    this.sort = menu(
      "Sort by",
      ["community", "name", "attribute"].map((sort) => [sort, sort]),
      (sort) => update({ sort }),
    );
    this.onlyMovers = tick((onlyMovers) => update({ onlyMovers }));
    this.idle = tick((idle) => update({ idle }));
    this.edges = tick((edges) => update({ edges }));
    this.root = element(
      "div",
      {},
      element("div", { className: "mm-row" }, element("div", { className: "mm-tabs" }, [...this.tabs.values()]), tools),
      element(
        "div",
        { className: "mm-row mm-options" },
        element(
          "span",
          {},
          labelled("Layer", this.layer),
          stepper("‹", "Previous layer", -1),
          stepper("›", "Next layer", 1),
        ),
        labelled("Attribute", this.attribute),
        labelled("Sort by", this.sort),
        labelled(this.onlyMovers, "Only those who move ◆"),
        labelled(this.edges, "Edges"),
        labelled(this.idle, "Count nodes where they have no edge"),
      ),
      this.key,
    );
  }

  /** Make the key of a new result. */
  setKey() {
    const { scene, state } = this;
    const entry = (community) => {
      const toggle = () => this.update({ community: state.community === community ? null : community, nodes: null });
      return button([swatch(scene.colour(community)), whole(community)], toggle, {
        "aria-label": `Community ${community}`,
        value: community,
      });
    };
    const list = longList(range(scene.result.colour.length), MOST_KEYS, entry, "mm-key mm-options");
    list.prepend("Community");
    this.key.replaceChildren(list);
  }

  refresh() {
    const { scene, state } = this;
    const attribute = scene.attributes[state.attribute];
    const rows = state.view === "nodes_by_layers";
    for (const [view, tab] of this.tabs) tab.setAttribute("aria-pressed", view === state.view);
    for (const entry of this.key.querySelectorAll("[value]")) {
      entry.setAttribute("aria-pressed", Number(entry.value) === state.community);
    }
    this.layer.options[0].disabled = state.view === "layers";
    Object.assign(this.sort.options[2], { hidden: !attribute, textContent: attribute?.name ?? "" });
    [this.layer.value, this.attribute.value, this.sort.value] = [state.layer ?? "", state.attribute, state.sort];
    [this.onlyMovers.checked, this.idle.checked, this.edges.checked] = [state.onlyMovers, state.idle, state.edges];
    this.edges.parentNode.hidden = state.view !== "layers";
    this.attribute.parentNode.hidden = !scene.attributes.length;
    this.sort.parentNode.hidden = !rows;
    this.onlyMovers.disabled = !scene.movers.length;
    this.idle.parentNode.hidden = !scene.anyIdle;
  }
}
