// The viewer: one state, which the three views, the menus and the details all show.
//
// Its host is a notebook's widget or a page. The host gives it a network and a result, and has
//   views                    the names of the tabs
//   askForGraph()            upon which it calls setGraph, at once or later
//   changed(state, result)   to hear of each change

import { Details } from "./details.js";
import { button, clamp, counted, element, peakOf } from "./elements.js";
import { figureFile } from "./figure.js";
import { Flows } from "./flows.js";
import { LayerGraph } from "./graph.js";
import { Grid } from "./grid.js";
import { Scene } from "./scene.js";
import { searchBox } from "./search.js";
import { Stage } from "./stage.js";
import { countRows, tableFile } from "./table.js";
import { Toolbar } from "./toolbar.js";

const MOST_NAMED = 64; // nodes, for which the picture grows until each has its name

export class Viewer {
  closing = new AbortController();
  state = {
    view: "nodes_by_layers",
    layer: null,
    nodes: null, // either some nodes are chosen,
    community: null, // or a community
    attribute: -1,
    sort: "community",
    onlyMovers: false,
    idle: false, // whether copies without an edge count
  };

  constructor(parent, host, network, result, start = {}) {
    const { state } = this;
    const scene = new Scene(network);
    const update = (change) => this.update(change);
    const find = (node) => this.find(node);
    Object.assign(this, { host, scene });
    this.views = {
      nodes_by_layers: new Grid(scene, state),
      alluvial: new Flows(scene, state),
      layers: new LayerGraph(scene, state),
    };
    this.stage = new Stage(update, this.closing.signal);
    this.details = new Details(scene, state, update, find);
    const search = searchBox(scene, find, (layer) => update({ layer, nodes: null, community: null }));
    this.toolbar = new Toolbar(scene, state, update, host.views, search);
    const body = element("div", { className: "mm-body" }, this.stage.root, this.details.root);
    const count = scene.names.length;
    body.style.setProperty("--mm-height", `${count > MOST_NAMED ? 520 : clamp(9 * count + 50, 380, 640)}px`);
    // The attribute keeps JupyterLab's shortcuts, such as the arrow keys, from leaving the cell.
    this.root = element(
      "div",
      { className: "mm-viewer", "data-lm-suppress-shortcuts": true },
      this.toolbar.root,
      body,
      this.footer(),
    );
    this.root.addEventListener("keydown", (event) => this.press(event, search.firstChild));
    parent.append(this.root);
    const attribute = scene.attributes.findIndex(
      ({ categories }) => categories?.length > 1 && categories.length <= Math.min(60, count / 2),
    );
    this.setResult(result, { attribute, idle: !result.active.includes(1), ...start });
  }

  footer() {
    const zoom = (text, name, factor) =>
      button(text, () => this.stage.zoom(factor), { "aria-label": name, title: name });
    const attribute = () =>
      this.state.view === "nodes_by_layers" ? this.scene.attributes[this.state.attribute] : null;
    this.saveTable = button("", () => this.save("communities.csv", () => tableFile(this.scene, this.state)));
    const figure = () => figureFile(this.scene, this.stage.view, attribute(), this.stage.size);
    return element(
      "div",
      { className: "mm-row mm-options" },
      element("span", {}, zoom("+", "Zoom in", 2), zoom("−", "Zoom out", 0.5), zoom("Fit", "Show everything", 0)),
      this.stage.note,
      element(
        "span",
        {},
        this.saveTable,
        button("Save figure", () => this.save("communities.png", figure)),
      ),
    );
  }

  setResult(result, change) {
    this.scene.setResult(result);
    this.toolbar.setKey();
    this.update(change);
  }

  setGraph(graph) {
    this.scene.graph = graph;
    this.update({});
  }

  update(change) {
    const { scene, state } = this;
    if ("layer" in change && change.layer !== state.layer) this.borrowed = false;
    Object.assign(state, change);
    // The graph needs a layer. One that the user did not pick is let go with that view.
    if (state.view === "layers" && state.layer === null) [state.layer, this.borrowed] = [this.openingLayer(), true];
    else if (state.view !== "layers" && this.borrowed) [state.layer, this.borrowed] = [null, false];
    if (state.attribute < 0 && state.sort === "attribute") state.sort = "community";
    state.onlyMovers &&= scene.movers.length > 0;
    const view = this.views[state.view];
    this.root.classList.toggle("mm-folded", !view); // the host draws the other views
    this.toolbar.refresh();
    this.details.refresh();
    this.saveTable.textContent = `Save table (${counted(countRows(scene, state), "row")})`;
    view?.refresh();
    this.stage.show(view);
    this.host.changed(state, scene.result);
    if (!this.asked && (state.view === "layers" || state.nodes?.length === 1)) {
      this.asked = true;
      this.host.askForGraph();
    }
  }

  /** The first layer in which the chosen node has an edge, or the one in which the chosen community is largest. */
  openingLayer() {
    const { scene, state } = this;
    const layers = [];
    if (state.nodes) scene.eachSegment(state.nodes[0], (from, _to, _community, active) => active && layers.push(from));
    else if (state.community !== null) layers.push(peakOf(scene.sizes(state.community, state.idle)));
    return layers[0] ?? 0;
  }

  find(node) {
    this.update({
      nodes: [node],
      community: null,
      onlyMovers: this.state.onlyMovers && this.scene.result.moves[node] > 0,
    });
    this.stage.view.reveal?.(node);
    this.stage.draw();
  }

  press(event, search) {
    const { nodes, community } = this.state;
    if (event.key === "Escape" && (nodes || community !== null)) this.update({ nodes: null, community: null });
    else if (event.key === "/" && event.target !== search) {
      search.focus();
      event.preventDefault();
    } else if (!event.defaultPrevented) return;
    event.stopPropagation();
  }

  async save(name, make) {
    try {
      const href = URL.createObjectURL(await make());
      element("a", { href, download: name }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    } catch (error) {
      this.stage.note.textContent = error.message;
    }
  }

  close() {
    this.closing.abort();
  }
}
