// Answers the views' questions about a network and its partition. Nodes, layers and communities are numbers here.
//
// A node's copies come in segments: runs of layers with one community, in which the node either has edges or is idle.
// The segments of node i are those from first[i] up to first[i + 1]. The community -1 means that there is no copy.

import { byName, counted, isolated, range, rounded } from "./elements.js";

export const MOST_REMEMBERED = 2e7; // nodes times layers, of the columns that have been worked out

const longest = (texts) => texts.reduce((one, other) => (other.length > one.length ? other : one), "");

/** One column of what is known about the nodes: codes of sorted categories, or else numbers. */
class Attribute {
  constructor({ name, categories }, values, palette) {
    Object.assign(this, { name, categories, values, palette });
    const known = categories ? [] : values.filter(Number.isFinite);
    this.low = known.reduce((one, other) => Math.min(one, other), Infinity);
    this.high = known.reduce((one, other) => Math.max(one, other), -Infinity);
  }

  known(node) {
    return this.categories ? this.values[node] >= 0 : Number.isFinite(this.values[node]);
  }

  rank(node) {
    return this.known(node) ? this.values[node] : Number.MAX_VALUE;
  }

  text(node) {
    if (!this.known(node)) return "";
    return this.categories ? this.categories[this.values[node]] : rounded(this.values[node]);
  }

  shade(value) {
    if (this.categories) return this.palette[value % this.palette.length];
    return `hsl(215 35% ${88 - (62 * (value - this.low)) / (this.high - this.low || 1)}%)`;
  }

  /** The categories of some nodes as [code, count], the commonest first. */
  tally(nodes) {
    const counts = new Map();
    for (const node of nodes) {
      if (this.known(node)) counts.set(this.values[node], (counts.get(this.values[node]) ?? 0) + 1);
    }
    return [...counts].sort((one, other) => other[1] - one[1] || one[0] - other[0]);
  }
}

export class Scene {
  onlyMovers = false; // whether all questions about many nodes leave out those who stay
  hasPython = true; // whether the edges can still come

  constructor(network) {
    this.network = network;
    this.names = network.names ?? network.nodes;
    this.layers = network.layers;
    [this.longestName, this.longestTick] = [this.names, network.ticks].map(longest);
    this.attributes = network.attributes.map(
      (each, index) => new Attribute(each, network[`attribute ${index}`], network.palette),
    );
    this.graph = null; // the edges and the layout, once a view has asked for them
  }

  get whyNoEdges() {
    if (this.hasPython) return "Loading the edges";
    return "The edges come from Python, and need a running notebook or a page from to_html";
  }

  /** The nodes that the picture, the panel and the table are about. */
  get shown() {
    return this.onlyMovers ? this.movers : range(this.names.length);
  }

  shows(node) {
    return !this.onlyMovers || this.result.moves[node] > 0;
  }

  setFilter(onlyMovers) {
    if (onlyMovers !== this.onlyMovers) Object.assign(this, { onlyMovers, columns: new Map(), byLayer: null });
  }

  /** Calls `visit(node, from, to, community)` for the chosen copies, or for all that are shown if nothing is chosen. */
  eachChosen({ nodes, community, layer, idle }, visit) {
    const [low, high] = layer === null ? [0, Infinity] : [layer, layer + 1];
    for (const node of nodes?.toSorted((one, other) => one - other) ?? this.shown) {
      if (!this.shows(node)) continue;
      this.eachSegment(node, (from, to, own, active) => {
        const wanted = (idle || active) && (community === null || own === community);
        if (wanted && from < high && to > low) visit(node, Math.max(from, low), Math.min(to, high), own);
      });
    }
  }

  /** The nodes that have a chosen copy. */
  chosenNodes(state) {
    const found = new Set();
    this.eachChosen(state, (node) => found.add(node));
    return [...found];
  }

  /** What is chosen in a state, as phrases for a title, a caption and a file's name. */
  choice(state) {
    const { nodes, group, community, layer } = state;
    const count = nodes && counted(this.chosenNodes(state).length, "node");
    return [
      nodes && (nodes.length === 1 ? isolated(this.names[nodes[0]]) : count + (group ? `: ${isolated(group)}` : "")),
      community !== null && `in community ${community}`,
      layer !== null && `in ${this.layerName(layer)}`,
      this.onlyMovers && "only those who move",
    ].filter(Boolean);
  }

  setResult(result) {
    Object.assign(this, { result, columns: new Map(), byLayer: null });
    this.movers = range(this.names.length).filter((node) => result.moves[node]);
    this.anyMissing = result.label.includes(-1);
    this.anyIdle = result.active.some((active, segment) => !active && result.label[segment] >= 0);
    // The confidences are listed node by node, for the copies that have an edge.
    this.firstSure = result.sure && new Int32Array(result.label.length + 1);
    for (let segment = 0; result.sure && segment < result.label.length; segment++) {
      const length = (result.start[segment + 1] || this.layers.length) - result.start[segment];
      this.firstSure[segment + 1] = this.firstSure[segment] + result.active[segment] * length;
    }
  }

  /** A node's moves, as {layer, origin, destination, sure}; the last is in percent. */
  movesOf(node) {
    const { result } = this;
    const first = result.moves.subarray(0, node).reduce((total, count) => total + count, 0);
    const names = ["layer", "origin", "destination", "sure"];
    return range(result.moves[node]).map((at) =>
      Object.fromEntries(names.map((name) => [name, result[`move ${name}`][first + at]])),
    );
  }

  /** A copy's {chance, runnerUp}, if confidence is shown and the copy has an edge. */
  confidence(node, layer) {
    const { sure, runnerUp, start, active } = this.result;
    const segment = sure && this.segmentAt(node, layer);
    if (!sure || !active[segment]) return null;
    const place = this.firstSure[segment] + layer - start[segment];
    return { chance: sure[place] / 100, runnerUp: runnerUp[place] };
  }

  /** The share of its colour that a copy keeps, as in plot/fading. */
  strength(node, layer) {
    return 0.2 + 0.8 * (this.confidence(node, layer)?.chance ?? 1) ** 2;
  }

  doubt(node, layer) {
    const { chance, runnerUp } = this.confidence(node, layer) ?? {};
    if (chance === undefined) return null;
    return `confidence ${Math.round(100 * chance)}%${runnerUp < 0 ? "" : `; runner-up: community ${runnerUp}`}`;
  }

  colour(community) {
    return this.result.palette[this.result.colour[community]];
  }

  /** Calls `visit(from, to, community, active)` for each segment in which the node has copies. */
  eachSegment(node, visit) {
    const { first, start, label, active } = this.result;
    for (let segment = first[node], last = first[node + 1] - 1; segment <= last; segment++) {
      const end = segment < last ? start[segment + 1] : this.layers.length;
      if (label[segment] >= 0) visit(start[segment], end, label[segment], active[segment]);
    }
  }

  segmentAt(node, layer) {
    const { first, start } = this.result;
    let low = first[node];
    for (let high = first[node + 1] - 1; low < high; ) {
      const middle = (low + high + 1) >> 1;
      if (start[middle] <= layer) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** The copies with edges in each layer, as pairs of a node and its community. In a long network they are few. */
  get activeByLayer() {
    if (!this.byLayer) {
      this.byLayer = this.layers.map(() => []);
      for (const node of this.shown) {
        this.eachSegment(node, (from, to, community, active) => {
          for (let layer = from; active && layer < to; layer++) this.byLayer[layer].push(node, community);
        });
      }
    }
    return this.byLayer;
  }

  /** The `nodes` in a layer, and the `communities` of all nodes there, or -1. Idle copies count only if `idle`. */
  column(layer, idle) {
    const key = 2 * layer + idle;
    if (!this.columns.has(key)) {
      if (this.columns.size * this.names.length > MOST_REMEMBERED) this.columns.clear();
      const [nodes, communities] = [[], new Int32Array(this.names.length).fill(-1)];
      const add = (node, community) => {
        communities[node] = community;
        if (community >= 0) nodes.push(node);
      };
      if (idle) {
        for (const node of this.shown) add(node, this.result.label[this.segmentAt(node, layer)]);
      } else {
        const pairs = this.activeByLayer[layer];
        for (let place = 0; place < pairs.length; place += 2) add(pairs[place], pairs[place + 1]);
      }
      this.columns.set(key, { nodes, communities });
    }
    return this.columns.get(key);
  }

  /** The communities as [number, nodes], the one with most nodes first: in one layer, or in any if that is null. */
  communities(layer, idle) {
    const members = new Map();
    const add = (community, node) => {
      const nodes = members.get(community);
      if (!nodes) members.set(community, [node]);
      else if (nodes.at(-1) !== node) nodes.push(node);
    };
    for (const node of this.shown) {
      this.eachSegment(node, (from, to, community, active) => {
        if ((idle || active) && (layer === null || (from <= layer && layer < to))) add(community, node);
      });
    }
    return [...members].sort((one, other) => other[1].length - one[1].length || one[0] - other[0]);
  }

  /** The number of copies in each layer: of one community, or of all if that is null. */
  sizes(wanted, idle) {
    const sizes = new Int32Array(this.layers.length + 1);
    for (const node of this.shown) {
      this.eachSegment(node, (from, to, community, active) => {
        if ((idle || active) && (wanted === null || community === wanted)) {
          sizes[from]++;
          sizes[to]--;
        }
      });
    }
    for (let layer = 1; layer < sizes.length; layer++) sizes[layer] += sizes[layer - 1];
    return sizes.subarray(0, -1);
  }

  /** A node's communities, each with its layers. In an ordered network a return is listed anew. */
  path(node, idle) {
    const { ordered, chains } = this.network;
    const stays = [];
    let end = -1; // of the last segment, if nothing but idle copies lies between it and the last stay
    this.eachSegment(node, (from, to, community, active) => {
      for (let layer = from; layer < to && (idle || active); layer++) {
        const last = ordered ? stays.at(-1) : stays.find((stay) => stay.community === community);
        const follows = (layer > from || from === end) && chains[last?.layers.at(-1)] === chains[layer];
        if (last?.community === community && (follows || !ordered)) last.layers.push(layer);
        else stays.push({ community, layers: [layer] });
      }
      if (idle || active || from === end) end = to;
    });
    return stays;
  }

  /** The first and the last layer in which a node has an edge, in words. */
  span(node) {
    const layers = this.network.ordered ? this.path(node, false).flatMap((stay) => stay.layers) : [];
    const last = layers.length > 1 ? ` to ${this.layers[layers.at(-1)]}` : "";
    return layers.length ? this.layerName(layers[0]) + last : "";
  }

  /** A node's edges as {other, arrow, weight}, the heaviest first: in one layer, or summed over all if that is null. */
  edgesOf(node, layer) {
    const { first, source, target, weight, directed } = this.graph;
    const sums = new Map();
    for (let edge = first[layer ?? 0], end = layer === null ? source.length : first[layer + 1]; edge < end; edge++) {
      if (source[edge] !== node && target[edge] !== node) continue;
      const other = source[edge] + target[edge] - node;
      const arrow = directed ? (source[edge] === node ? "to " : "from ") : "";
      const key = `${arrow}${other} ${weight[edge] < 0}`; // opposite signs must not cancel
      if (!sums.has(key)) sums.set(key, { other, arrow, weight: 0 });
      sums.get(key).weight += weight[edge];
    }
    return [...sums.values()].sort((one, other) => Math.abs(other.weight) - Math.abs(one.weight));
  }

  /** Whether edges were left out to keep the graph small: in one layer, or in any if that is null. */
  lacksEdges(layer) {
    const { first, counts } = this.graph;
    return counts.some((count, each) => (layer ?? each) === each && count > first[each + 1] - first[each]);
  }

  sortedByName(nodes) {
    if (!this.nameRank) {
      this.nameRank = new Int32Array(this.names.length);
      const order = range(this.names.length).sort((one, other) => byName(this.names[one], this.names[other]));
      for (const [rank, node] of order.entries()) this.nameRank[node] = rank;
    }
    return [...nodes].sort((one, other) => this.nameRank[one] - this.nameRank[other]);
  }

  /** What is known about a node, as lines of text. */
  facts(node) {
    const known = this.attributes.filter((each, index) => each.known(node) && index !== this.network.naming);
    const label = this.network.names ? [`node: ${this.network.nodes[node]}`] : [];
    return [...label, ...known.map((each) => `${each.name}: ${each.text(node)}`)];
  }

  /** As it reads in a sentence. */
  layerName(layer) {
    return isolated(this.network.titles[layer]);
  }

  layerLine(layer) {
    return `${isolated(this.network.axis)}: ${isolated(this.layers[layer])}`;
  }

  /** The lines of a copy's tooltip. */
  describe(node, layer) {
    const segment = this.segmentAt(node, layer);
    const community = this.result.label[segment];
    const idle = this.result.active[segment] ? "" : " (no edge in this layer)";
    return [
      this.names[node],
      this.layerLine(layer),
      community < 0 ? "not in this layer" : `community ${community}${idle}`,
      ...[this.doubt(node, layer)].filter(Boolean),
      ...(this.result.moves[node] ? ["◆ moves"] : []),
      ...this.facts(node).slice(0, 8),
    ];
  }
}
