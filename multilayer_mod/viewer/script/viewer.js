// The viewer: one state, which the three views, the menus and the details all show.
//
// Its host is a notebook's widget or a page. The host gives it a network and a result, and has
//   views                    the names of the tabs
//   askForGraph()            upon which it calls setGraph, at once or later
//   changed(state, result)   to hear of each change
//   settled()                to wait for, before anything is saved, until the result is that of its controls
//   map()                    the picture of the map of gamma and omega, if that is among the views

import { Details } from "./details.js";
import { button, clamp, counted, element, keepKeys, peakOf } from "./elements.js";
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
const FOLLOWED = ["view", "layer", "nodes", "community", "sort", "attribute", "onlyMovers"];

export class Viewer {
  closing = new AbortController();
  status = element("div", { className: "mm-state", "aria-live": "polite", hidden: true });
  state = {
    view: "nodes_by_layers",
    layer: null,
    nodes: null, // some nodes may be chosen,
    group: null, // with a word for what they have in common,
    community: null, // or a community, or the copies of those nodes in it
    attribute: -1,
    sort: "community",
    onlyMovers: false,
    idle: false, // whether copies without an edge count
    edges: true, // whether the graph draws them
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
    this.search = searchBox(scene, (change) => this.found(change));
    this.toolbar = new Toolbar(scene, state, update, host.views, [this.search, this.saving()]);
    const body = element("div", { className: "mm-body" }, this.stage.root, this.details.root);
    const count = scene.names.length;
    body.style.setProperty("--mm-height", `${count > MOST_NAMED ? 520 : clamp(9 * count + 50, 380, 640)}px`);
    this.root = element(
      "div",
      { className: "mm-viewer" },
      this.status,
      this.toolbar.root,
      body,
      this.footer(),
      this.mapRow(),
    );
    this.root.addEventListener("keydown", (event) => this.press(event));
    keepKeys(this.root);
    parent.append(this.root);
    const attribute = scene.attributes.findIndex(
      ({ categories }) => categories?.length > 1 && categories.length <= Math.min(60, count / 2),
    );
    this.setResult(result, { attribute, idle: !result.active.includes(1), edges: !network.placed, ...start });
  }

  saving() {
    const { scene, state, stage } = this;
    const figure = () => figureFile(scene, state, stage.view, stage.size);
    this.saveTable = button("", () => this.save("csv", () => tableFile(scene, state)));
    const saveFigure = button("Save figure", () => this.save("png", figure));
    return element("span", { className: "mm-options" }, this.saveTable, saveFigure);
  }

  mapRow() {
    const save = button("Save map", () => this.save("png", () => this.host.map(), "map"));
    return element("div", { className: "mm-row mm-map" }, "Click the map to move the sliders there.", save);
  }

  footer() {
    const zoom = (text, name, factor) =>
      button(text, () => this.stage.zoom(factor), { "aria-label": name, title: name });
    return element(
      "div",
      { className: "mm-row mm-options" },
      element("span", {}, zoom("+", "Zoom in", 2), zoom("−", "Zoom out", 0.5), zoom("Fit", "Show everything", 0)),
      this.stage.note,
    );
  }

  /** Say how the result stands to the host's controls. */
  setState(state, words) {
    this.words = words;
    Object.assign(this.status, { hidden: false, textContent: `${words}: ${this.scene.result.settings}.` });
    this.status.dataset.state = state;
    const hadPython = this.scene.hasPython;
    this.scene.hasPython = state !== "silent";
    if (hadPython !== this.scene.hasPython && !this.scene.graph) this.update({});
  }

  setResult(result, change) {
    this.scene.setResult(result);
    this.toolbar.setKey();
    if (this.words) this.setState(this.status.dataset.state, this.words);
    this.update(change);
  }

  setGraph(graph) {
    this.scene.graph = graph;
    this.update({});
  }

  update(change) {
    const { scene, state } = this;
    if ("layer" in change && change.layer !== state.layer) this.borrowed = false;
    const moved = FOLLOWED.some((key) => key in change && String(change[key]) !== String(state[key]));
    if ("nodes" in change && String(change.nodes) !== String(state.nodes)) state.group = null;
    Object.assign(state, change);
    // The graph needs a layer. One that the user did not pick is let go with that view.
    if (state.view === "layers" && state.layer === null) [state.layer, this.borrowed] = [this.openingLayer(), true];
    else if (state.view !== "layers" && this.borrowed) [state.layer, this.borrowed] = [null, false];
    if (state.attribute < 0 && state.sort === "attribute") state.sort = "community";
    // Where none of the chosen nodes moves, the later of the two choices holds.
    const clash = state.onlyMovers && state.nodes?.every((node) => !scene.result.moves[node]);
    if (clash) Object.assign(state, "nodes" in change ? { onlyMovers: false } : { nodes: null });
    state.onlyMovers &&= scene.movers.length > 0;
    scene.setFilter(state.onlyMovers);
    const view = this.views[state.view];
    this.root.classList.toggle("mm-folded", !view); // the host draws the other views
    this.toolbar.refresh();
    this.details.refresh();
    const rows = counted(countRows(scene, state), "row");
    this.saveTable.textContent = `Save table (${rows}${scene.anyIdle && !state.idle ? " with an edge" : ""})`;
    this.saveTable.style.minWidth = scene.anyIdle ? "20em" : "14em"; // or the picture would jump as the row wraps
    view?.refresh();
    this.stage.show(view);
    if (moved && view?.camera.zoomed) {
      view.follow();
      this.stage.draw();
    }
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

  /** Choose a node and bring it into view. The graph goes to a layer that has it. */
  find(node) {
    const { scene, state } = this;
    scene.setFilter(false);
    const lacks = state.view === "layers" && scene.column(state.layer, state.idle).communities[node] < 0;
    this.update({ nodes: [node], community: null, ...(lacks && { layer: null }) });
    this.stage.view.reveal?.(node);
    this.stage.draw();
  }

  /** After a search the arrow keys go on from what was found, and on a narrow screen the answer comes into sight. */
  found({ node, layer }) {
    if (node === undefined) this.update({ layer, nodes: null, community: null });
    else this.find(node);
    this.stage.canvas.focus({ preventScroll: true });
    const { root } = this.details;
    if (root.offsetTop > this.stage.root.offsetTop) root.scrollIntoView({ block: "nearest" });
  }

  press(event) {
    const { nodes, community } = this.state;
    const search = this.search.firstChild;
    if (event.key === "Escape" && (nodes || community !== null)) this.update({ nodes: null, community: null });
    else if (event.key === "/" && event.target !== search) {
      search.focus();
      event.preventDefault();
    } else if (!event.defaultPrevented) return;
    event.stopPropagation();
  }

  /** It waits for the result of the controls. A second click meanwhile saves the result that is shown. */
  async save(ending, make, kind = "communities") {
    if (!this.wanted) {
      const own = Symbol();
      this.wanted = own;
      await this.host.settled();
      if (this.wanted !== own) return;
    }
    this.wanted = null;
    try {
      const file = await make();
      const href = URL.createObjectURL(file);
      element("a", { href, download: `${await this.fileName(kind, file)}.${ending}` }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    } catch (error) {
      this.stage.note.textContent = error.message;
    }
  }

  /** The settings, what is chosen, and a checksum of the content, so that files that differ have different names. */
  async fileName(kind, file) {
    const choice = kind === "map" ? [] : this.scene.choice(this.state);
    const plain = (text) => text.replaceAll(", ", "_").replace(/[^\p{L}\p{N}._+]+/gu, "-");
    const words = [plain(this.scene.result.settings).slice(0, 110), plain(choice.join(", ")).slice(0, 50)];
    const bytes = new Uint8Array(await file.arrayBuffer());
    const sum = bytes.reduce((hash, byte) => Math.imul(hash ^ byte, 16777619), 2166136261) >>> 8; // FNV-1a
    return [kind, ...words, sum.toString(16).padStart(6, "0")].filter(Boolean).join("_");
  }

  close() {
    this.closing.abort();
  }
}
