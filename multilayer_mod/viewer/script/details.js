// The panel beside the picture, which says in words what is chosen.

import { button, counted, element, peakOf, range, rounded, swatch, whole } from "./elements.js";

/** The first few items, and a button that adds more. */
export function longList(items, first, make, className) {
  const list = element("div", { className });
  const show = (from, to) => {
    const made = items.slice(from, to).map(make);
    list.append(...made);
    if (to >= items.length) return made;
    const more = button(`${whole(items.length - to)} more…`, () => {
      more.remove();
      const [next] = show(to, to + 300);
      (next.querySelector("button") ?? next).focus();
    });
    list.append(Object.assign(more, { className: "mm-link mm-more" }));
    return made;
  };
  show(0, items.length > first + 2 ? first : items.length);
  return list;
}

const heading = (...content) => element("h4", {}, ...content);
const line = (...content) => element("div", {}, ...content);
const aside = (...content) => element("div", { className: "mm-aside" }, ...content);

export class Details {
  root = element("div", { className: "mm-details", role: "region", "aria-label": "Details", tabIndex: -1 });

  /** `find` chooses a node and brings it into view. */
  constructor(scene, state, update, find) {
    Object.assign(this, { scene, state, update, find });
  }

  refresh() {
    const { nodes, community, layer } = this.state;
    const focused = this.root.contains(document.activeElement);
    let parts;
    if (nodes) parts = nodes.length === 1 ? this.node(nodes[0]) : this.group();
    else if (community !== null) parts = this.community(community);
    else parts = layer === null ? this.overview() : this.layer(layer);
    this.root.replaceChildren(...parts.filter(Boolean));
    this.root.scrollTop = 0;
    if (focused) this.root.focus({ preventScroll: true });
  }

  link(content, change) {
    return button(content, () => this.update(change), { className: "mm-link" });
  }

  title(back, ...content) {
    const close = button("×", () => this.update(back), { className: "mm-close", "aria-label": "Clear" });
    return element("h3", {}, element("span", {}, ...content), close);
  }

  layerLink(layer) {
    return this.link(this.scene.layerName(layer), { layer });
  }

  get where() {
    return this.state.layer === null ? "in any layer" : `in ${this.scene.layerName(this.state.layer)}`;
  }

  communityLink(community) {
    return this.link([swatch(this.scene.colour(community)), `community ${community}`], { community, nodes: null });
  }

  nodeLink(node) {
    const { names, result } = this.scene;
    const mark = result.moves[node] && element("span", { className: "mm-moves", title: "moves" }, " ◆");
    return button([names[node], mark || null], () => this.find(node), { className: "mm-link" });
  }

  names(nodes, first) {
    return longList(this.scene.sortedByName(nodes), first, (node) => this.nodeLink(node), "mm-names");
  }

  /** What the shown attribute says about some nodes, which may be those of a community. */
  makeup(nodes, community = null) {
    const attribute = this.scene.attributes[this.state.attribute];
    if (!attribute) return null;
    if (!attribute.categories) {
      const known = nodes.filter((node) => attribute.known(node));
      const sum = known.reduce((total, node) => total + attribute.values[node], 0);
      return known.length ? aside(`mean ${attribute.name}: ${rounded(sum / known.length)}`) : null;
    }
    const entry = ([code, count]) =>
      this.link([swatch(attribute.shade(code)), `${attribute.categories[code]} (${whole(count)})`], {
        nodes: nodes.filter((node) => attribute.values[node] === code),
        group: attribute.categories[code],
        community,
      });
    return longList(attribute.tally(nodes), 12, entry, "mm-names mm-makeup");
  }

  communityList(communities, named) {
    const entry = ([community, nodes]) =>
      element(
        "section",
        {},
        line(element("b", {}, this.communityLink(community)), `: ${counted(nodes.length, "node")}`),
        this.makeup(nodes, community),
        named ? this.names(nodes, named) : null,
      );
    return longList(communities, 20, entry, "");
  }

  overview() {
    const { scene, state } = this;
    const { movers } = scene;
    const { changes, colour } = scene.result;
    const attribute = scene.attributes[state.attribute];
    const changing = `${whole(movers.length)} of ${counted(scene.names.length, "node")} ${movers.length === 1 ? "moves" : "move"}`;
    const all = scene.communities(null, state.idle).sort((one, other) => one[0] - other[0]);
    return [
      element("h3", {}, scene.result.comparable ? changing : "The layers were solved apart"),
      scene.result.comparable ? this.names(movers, 16) : aside("Their communities cannot be compared."),
      movers.length > 1 &&
        button("Choose them all", () => this.update({ nodes: movers, community: null }), { className: "mm-all" }),
      changes && heading(counted(changes.length, "change point")),
      changes && longList(changes, 16, (layer) => this.layerLink(layer), "mm-names"),
      attribute && heading(attribute.name),
      attribute &&
        !attribute.categories &&
        aside(`from ${rounded(attribute.low)} (light) to ${rounded(attribute.high)} (dark)`),
      this.makeup(scene.shown),
      heading(counted(all.length, "community", "communities")),
      !state.onlyMovers &&
        all.length < colour.length &&
        aside(`Another ${whole(colour.length - all.length)} have no edge at all.`),
      movers.length && aside("A node that moves is counted in each of its communities."),
      this.communityList(all, 0),
    ];
  }

  layer(layer) {
    const { scene, state } = this;
    const communities = scene.communities(layer, state.idle);
    const count = (idle) => scene.column(layer, idle).nodes.length;
    const left = count(true) - count(state.idle);
    const size = `${counted(count(state.idle), "node")} in ${counted(communities.length, "community", "communities")}`;
    const named = scene.attributes[state.attribute]?.categories ? 4 : 40;
    return [
      state.view === "layers"
        ? element("h3", {}, scene.layerLine(layer))
        : this.title({ layer: null }, scene.layerLine(layer)),
      aside(left ? `${size}, and ${whole(left)} without an edge` : size),
      this.communityList(communities, named),
    ];
  }

  community(community) {
    const { scene, state } = this;
    const members = scene.communities(state.layer, state.idle).find(([each]) => each === community)?.[1] ?? [];
    const sizes = scene.sizes(community, state.idle);
    const lived = range(sizes.length).filter((layer) => sizes[layer]);
    const peak = peakOf(sizes);
    const span =
      scene.network.ordered && lived.length > 1
        ? [", from ", this.layerLink(lived[0]), " to ", this.layerLink(lived.at(-1))]
        : [];
    return [
      this.title({ community: null }, swatch(scene.colour(community)), `Community ${community}`),
      lived.length ? this.life(community, sizes, sizes[peak]) : aside("None of its copies has an edge."),
      lived.length &&
        aside(
          `In ${whole(lived.length)} of ${counted(sizes.length, "layer")}`,
          span,
          ". Largest in ",
          this.layerLink(peak),
          `, with ${counted(sizes[peak], "node")}.`,
        ),
      heading(`${counted(members.length, "member")} ${this.where}${state.onlyMovers ? ", of those who move" : ""}`),
      this.makeup(members, community),
      this.names(members, 100),
    ];
  }

  /** Bars of a community's size from layer to layer. Where a bar has to stand for several, it shows the largest. */
  life(community, sizes, most) {
    const step = Math.ceil(sizes.length / 120);
    const bars = range(Math.ceil(sizes.length / step)).map((bar) => {
      const some = sizes.subarray(bar * step, (bar + 1) * step);
      const layer = bar * step + peakOf(some);
      const title = `${this.scene.layerName(layer)}: ${counted(sizes[layer], "node")}`;
      const made = element("span", { title, onclick: () => this.update({ layer }) });
      made.style.background = `linear-gradient(to top, ${this.scene.colour(community)} ${(100 * sizes[layer]) / most}%, transparent 0)`;
      made.classList.toggle("mm-picked", Math.floor(this.state.layer / step) === bar && this.state.layer !== null);
      return made;
    });
    return element("div", { className: "mm-life", role: "img", "aria-label": "Its size in each layer" }, bars);
  }

  group() {
    const { scene, state } = this;
    const nodes = scene.chosenNodes(state);
    const title = this.title({ nodes: null }, scene.choice(state).join(", "));
    return [title, this.makeup(nodes, state.community), this.names(nodes, 100)];
  }

  /** A node in the picked layer. */
  copy(node, layer) {
    const { scene } = this;
    if (layer === null) return null;
    const segment = scene.segmentAt(node, layer);
    const [community, doubt] = [scene.result.label[segment], scene.doubt(node, layer)];
    if (community < 0) return line(`Not in ${scene.layerName(layer)}`);
    const remark = scene.result.active[segment] ? doubt : "it has no edge there";
    return line(`In ${scene.layerName(layer)}: `, this.communityLink(community), remark && aside(remark));
  }

  leastSure(node, path) {
    const { scene } = this;
    const layers = path.flatMap((stay) => stay.layers).filter((layer) => scene.confidence(node, layer));
    const layer = layers[peakOf(layers.map((each) => -scene.confidence(node, each).chance))];
    return layers.length && aside("Least sure in ", this.layerLink(layer), `: ${scene.doubt(node, layer)}`);
  }

  node(node) {
    const { scene, state } = this;
    const stay = ({ community, layers }) => {
      const link = (layer) => this.layerLink(layer);
      if (!scene.network.ordered)
        return line(this.communityLink(community), " in ", longList(layers, 6, link, "mm-names"));
      const end = layers.length > 1 ? [" to ", link(layers.at(-1))] : [];
      return line(this.communityLink(community), end.length ? " from " : " in ", link(layers[0]), end);
    };
    const neighbour = ({ other, arrow, weight }) => {
      const colour = scene.colour(
        state.layer === null ? scene.result.home[other] : scene.result.label[scene.segmentAt(other, state.layer)],
      );
      return element(
        "div",
        { className: "mm-pair" },
        element("span", {}, arrow, swatch(colour), this.nodeLink(other)),
        element("span", { className: "mm-weight" }, rounded(weight)),
      );
    };
    const moves = scene.movesOf(node);
    const move = ({ layer, origin, destination, sure }) =>
      line(
        this.layerLink(layer),
        ": from ",
        this.communityLink(origin),
        " to ",
        this.communityLink(destination),
        aside(`${sure}% sure`),
      );
    const [path, all] = [state.idle, true].map((idle) => scene.path(node, idle));
    const left = all.flatMap(({ layers }) => layers).length - path.flatMap(({ layers }) => layers).length;
    const edges = scene.graph && scene.edgesOf(node, state.layer);
    const partial = edges && scene.lacksEdges(state.layer);
    const count = edges && counted(new Set(edges.map(({ other }) => other)).size, "neighbour");
    return [
      this.title({ nodes: null }, scene.names[node]),
      state.community !== null && aside(`Only its copies in community ${state.community} are chosen.`),
      this.copy(node, state.layer),
      longList(scene.facts(node), 6, (fact) => aside(fact), ""),
      moves.length && heading(`${counted(moves.length, "move")} ◆`),
      moves.length && longList(moves, 6, move, "mm-move-list"),
      heading("Its path through the layers"),
      longList(path, 12, stay, ""),
      left && aside(`It has no edge in ${counted(left, "more layer")}.`),
      state.layer === null && this.leastSure(node, path),
      heading(
        edges
          ? `${partial ? "At least " : ""}${count} ${this.where}, by ${state.layer === null ? "total " : ""}weight`
          : "Neighbours",
      ),
      partial && aside("The network is too large to show all its edges. The lightest are left out."),
      edges ? longList(edges, 30, neighbour, "") : aside(`${scene.whyNoEdges}.`),
    ];
  }
}
