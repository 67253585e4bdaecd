// One layer's graph. The nodes keep the places that all layers share, and those of this layer fill the picture.

import { Camera, nextTowards } from "./camera.js";
import { addTo, clamp, counted, pixelOf, range, whole } from "./elements.js";
import { diamond, FONT_SIZE, fitted, setFont } from "./lettering.js";

const MOST_EDGES = 1200; // more would be solid ink,
const MOST_INK = 0.3; // and so would lines that cover more than this share of the picture, as long ones do on zooming in
const FEW_EDGES = 400; // up to this many are always drawn, and have arrows
const MOST_NAMES = 150;
const MOST_DISCS = 2000; // beyond that, nodes are dots
const NEGATIVE = "#e0443c";
const PADDING = 28;

export class LayerGraph {
  camera = new Camera();
  shown = []; // the nodes in view
  dots = document.createElement("canvas");

  constructor(scene, state) {
    Object.assign(this, { scene, state });
  }

  /** List the layer's edges and nodes, the heaviest first. */
  refresh() {
    const { scene, state } = this;
    if (!scene.graph) return;
    const { first, source, target, weight } = scene.graph;
    if (this.layer !== state.layer) this.camera.reset();
    if (this.layer !== state.layer || this.withEdges !== state.edges || state.onlyMovers || this.wasFiltered) {
      [this.layer, this.withEdges, this.wasFiltered] = [state.layer, state.edges, state.onlyMovers];
      const count = state.edges ? first[this.layer + 1] - first[this.layer] : 0;
      this.edges = range(count).map((edge) => edge + first[this.layer]);
      if (state.onlyMovers)
        this.edges = this.edges.filter((edge) => scene.shows(source[edge]) && scene.shows(target[edge]));
      const lot = (edge) => (edge * 0.6180339887) % 1; // among equal weights, no part of the graph is favoured
      this.edges.sort((one, other) => Math.abs(weight[other]) - Math.abs(weight[one]) || lot(one) - lot(other));
    }
    const strength = new Float64Array(scene.names.length);
    for (const edge of this.edges) {
      strength[source[edge]] += Math.abs(weight[edge]);
      strength[target[edge]] += Math.abs(weight[edge]);
    }
    const { nodes, communities } = scene.column(this.layer, state.idle);
    this.column = communities;
    this.nodes = Int32Array.from(nodes.toSorted((one, other) => strength[other] - strength[one]));
    const isAmong = (node) =>
      state.community === null ? this.column[node] >= 0 : this.column[node] === state.community;
    const chosen = (state.nodes ?? (state.community === null ? [] : this.nodes)).filter(isAmong);
    this.chosen = chosen.length ? new Set(chosen) : null;
    const touches = (edge) => this.chosen.has(source[edge]) || this.chosen.has(target[edge]);
    this.chosenEdges = this.chosen ? this.edges.filter(touches) : this.edges;
    const ends =
      this.chosen && state.nodes?.length === 1 ? this.chosenEdges.flatMap((edge) => [source[edge], target[edge]]) : [];
    this.lit = this.chosen && new Set([...this.chosen, ...ends]);
    this.remarks = [
      !this.chosen && (state.nodes || state.community !== null) && "What is chosen has no edge here",
      this.edges.some((edge) => weight[edge] < 0) && "Red edges are negative",
      this.nodes.some((node) => scene.result.moves[node]) && "◆ moves",
      scene.result.sure && "Paler: less sure",
    ].filter(Boolean);
    this.ranges = [scene.graph.x, scene.graph.y].map((all) =>
      [Math.min, Math.max].map((end) => nodes.reduce((far, node) => end(far, all[node]), all[nodes[0]])),
    );
    const [count, colours] = [scene.names.length, scene.result.palette.map(pixelOf)];
    [this.xs, this.ys, this.shades] = [new Float32Array(count), new Float32Array(count), new Uint32Array(count)];
    this.room = new Int32Array(nodes.length);
    for (const node of nodes) {
      this.shades[node] =
        colours[scene.result.colour[communities[node]]] | (Math.round(255 * this.opacity(node)) << 24);
    }
  }

  opacity(node) {
    return (!this.lit || this.lit.has(node) ? 1 : 0.2) * this.scene.strength(node, this.layer);
  }

  /** Work out each node's pixel. Positions that the user gave keep their shape. */
  lay(width, height) {
    const { scene, camera, ranges, nodes, xs, ys, room } = this;
    const units = [width, height].map((size, axis) => (size - 2 * PADDING) / (ranges[axis][1] - ranges[axis][0] || 1));
    for (const [axis, lens] of [camera.x, camera.y].entries()) {
      const unit = (scene.network.placed ? Math.min(...units) : units[axis]) / lens.span;
      const origin = lens.pixel(0.5) - (unit * (ranges[axis][0] + ranges[axis][1])) / 2;
      const [places, pixels] = axis ? [scene.graph.y, ys] : [scene.graph.x, xs];
      for (let node = 0; node < pixels.length; node++) pixels[node] = origin + unit * places[node];
    }
    let count = 0;
    for (let rank = 0; rank < nodes.length; rank++) {
      const node = nodes[rank];
      room[count] = node;
      count += (xs[node] >= 0) & (xs[node] < width) & (ys[node] >= 0) & (ys[node] < height); // quicker than a branch
    }
    this.shown = room.subarray(0, count);
  }

  pixel(node) {
    return [this.xs[node], this.ys[node]];
  }

  draw(context, { width, height, scale, ink, paper }) {
    const { scene, state, camera } = this;
    camera.x.fit(0, width, 1 / 64);
    camera.y.fit(0, height, 1 / 64);
    if (!scene.graph) {
      this.note = scene.whyNoEdges;
      return;
    }
    this.radius = clamp((0.16 * Math.sqrt((width * height) / this.nodes.length)) / camera.x.span, 1.2, 8);
    this.lay(width, height);
    const { edges: drawn, complete } = this.edgesInView();
    this.drawEdges(context, drawn, this.radius, ink);
    if (this.shown.length > MOST_DISCS) this.drawDots(context, scale);
    this.drawNodes(context, this.radius, ink, paper);
    this.drawNames(context, this.radius, ink, paper);
    const cut = state.edges && (!complete || scene.lacksEdges(this.layer));
    const part = cut ? ` (${whole(drawn.length)} drawn, heavy ones first)` : state.edges ? "" : " (not drawn)";
    const edges = counted(state.onlyMovers && state.edges ? this.edges.length : scene.graph.counts[this.layer], "edge");
    const size = `${scene.layerLine(this.layer)}. ${counted(this.nodes.length, "node")}, ${edges}${part}`;
    this.note = [size, ...this.remarks].join(". ");
  }

  /** The heaviest edges that have an end in view, and whether those are all. */
  edgesInView() {
    const { scene, camera, xs, ys } = this;
    const { source, target } = scene.graph;
    const reach = (pixels, { size }, one, other) =>
      Math.abs(clamp(pixels[one], 0, size) - clamp(pixels[other], 0, size));
    const edges = [];
    let ink = MOST_INK * camera.x.size * camera.y.size;
    for (const edge of this.chosenEdges) {
      const [one, other] = [source[edge], target[edge]];
      if (!camera.holds(xs[one], ys[one]) && !camera.holds(xs[other], ys[other])) continue;
      if (edges.length === MOST_EDGES || (ink < 0 && edges.length >= FEW_EDGES)) return { edges, complete: false };
      ink -= Math.max(reach(xs, camera.x, one, other), reach(ys, camera.y, one, other));
      edges.push(edge);
    }
    return { edges, complete: true };
  }

  drawEdges(context, edges, radius, ink) {
    const { source, target, weight, directed } = this.scene.graph;
    const heavy = Math.abs(weight[edges[Math.floor(edges.length / 50)]]);
    const darkest = clamp(9 / Math.sqrt(edges.length), 0.16, 0.7);
    context.lineWidth = 1;
    for (const edge of edges) {
      const [[x0, y0], [x1, y1]] = [this.pixel(source[edge]), this.pixel(target[edge])];
      context.globalAlpha = darkest * (0.3 + 0.7 * Math.min(1, Math.abs(weight[edge]) / heavy));
      context.strokeStyle = context.fillStyle = weight[edge] < 0 ? NEGATIVE : ink;
      context.beginPath();
      if (source[edge] === target[edge]) context.arc(x0 + radius, y0 - radius, radius, 0, 2 * Math.PI);
      else {
        context.moveTo(x0, y0);
        context.lineTo(x1, y1);
      }
      context.stroke();
      if (!directed || edges.length > FEW_EDGES || source[edge] === target[edge]) continue;
      const angle = Math.atan2(y0 - y1, x0 - x1);
      context.beginPath();
      for (const [turn, reach] of [
        [0, radius],
        [0.2, radius + 8],
        [-0.2, radius + 8],
      ]) {
        context.lineTo(x1 + reach * Math.cos(angle + turn), y1 + reach * Math.sin(angle + turn));
      }
      context.fill();
    }
    context.globalAlpha = 1;
  }

  /** Many nodes are squares of pixels. The chosen ones lie on top. */
  drawDots(context, scale) {
    const { camera, xs, ys, shades, shown } = this;
    const [width, height] = [camera.x.size, camera.y.size].map((size) => Math.round(size * scale));
    if (this.image?.width !== width || this.image.height !== height) {
      this.image = new ImageData(width, height);
      Object.assign(this.dots, { width, height });
    }
    const [image, side] = [this.image, Math.round(2 * this.radius * scale)];
    const pixels = new Uint32Array(image.data.buffer).fill(0);
    for (let rank = shown.length - 1; rank >= 0; rank--) {
      const node = shown[rank];
      const left = clamp((xs[node] * scale - (side - 1) / 2) | 0, 0, width - side);
      const top = clamp((ys[node] * scale - (side - 1) / 2) | 0, 0, height - side);
      const shade = shades[node];
      for (let line = top * width + left; line < (top + side) * width; line += width) {
        for (let at = line; at < line + side; at++) if (pixels[at] >>> 24 <= shade >>> 24) pixels[at] = shade;
      }
    }
    this.dots.getContext("2d").putImageData(image, 0, 0);
    context.drawImage(this.dots, ...camera.area);
  }

  /** Those who change community are diamonds. */
  drawNodes(context, radius, ink, paper) {
    const { scene, state } = this;
    const only = state.nodes?.length === 1 ? state.nodes[0] : null;
    const discs = this.shown.length <= MOST_DISCS ? this.shown.toReversed() : this.shown.includes(only) ? [only] : [];
    for (const node of discs) {
      const [single, [x, y]] = [node === only, this.pixel(node)];
      context.globalAlpha = this.opacity(node);
      context.fillStyle = scene.colour(this.column[node]);
      context.beginPath();
      if (scene.result.moves[node]) diamond(context, x, y, 1.3 * radius);
      else context.arc(x, y, radius, 0, 2 * Math.PI);
      Object.assign(context, { strokeStyle: single ? ink : paper, lineWidth: single ? 5 : 1.5 });
      context.stroke();
      context.fill();
    }
    context.globalAlpha = 1;
  }

  /** As many names as fit without covering each other, those of the chosen and the strongest first. */
  drawNames(context, radius, ink, paper) {
    const lit = this.lit ? this.shown.filter((node) => this.lit.has(node)) : this.shown;
    const most = radius >= 3 ? MOST_NAMES : this.state.edges || lit.length === 1 ? 20 : 0;
    const first = this.chosen ? lit.filter((node) => this.chosen.has(node)) : [];
    const taken = [];
    setFont(context);
    Object.assign(context, {
      textAlign: "center",
      fillStyle: ink,
      strokeStyle: paper,
      lineWidth: 3,
      lineJoin: "round",
    });
    for (const node of [...new Set([...first.slice(0, most), ...lit.slice(0, most)])].slice(0, most)) {
      const [x, y] = this.pixel(node);
      const name = fitted(context, this.scene.names[node], 130);
      const half = context.measureText(name).width / 2 + 2;
      const [across, down] = [clamp(x, half, this.camera.x.size - half), y - radius - 7];
      if (taken.some(([x0, y0, other]) => Math.abs(across - x0) < half + other && Math.abs(down - y0) <= FONT_SIZE))
        continue;
      taken.push([across, down, half]);
      context.strokeText(name, across, down);
      context.fillText(name, across, down);
    }
  }

  box(node) {
    return [this.xs[node] - this.radius, this.ys[node] - this.radius, 2 * this.radius, 2 * this.radius];
  }

  found(node) {
    if (node === undefined) return null;
    const lines = this.scene.describe(node, this.layer);
    return { node, box: this.box(node), lines, change: { nodes: [node], community: null } };
  }

  at(across, down) {
    let [nearest, least] = [undefined, 12 ** 2];
    for (const node of this.shown) {
      const distance = (this.xs[node] - across) ** 2 + (this.ys[node] - down) ** 2;
      if (distance < least) [nearest, least] = [node, distance];
    }
    return this.found(nearest);
  }

  next(here, dx, dy) {
    if (!here && this.shown.includes(this.state.nodes?.[0])) return this.found(this.state.nodes[0]);
    const things = Array.from(this.shown, (node) => ({ node, box: this.box(node) }));
    return this.found(nextTowards(things, here, dx, dy)?.node);
  }

  follow() {
    if (this.chosen && !this.shown.some((node) => this.chosen.has(node))) this.reveal([...this.chosen][0]);
  }

  inView() {
    const communities = new Map();
    for (const node of this.shown) addTo(communities, this.column[node], 1);
    return { communities };
  }

  reveal(node) {
    if (!(this.column?.[node] >= 0) || !this.xs) return;
    this.camera.x.reveal(this.camera.x.place(this.xs[node]));
    this.camera.y.reveal(this.camera.y.place(this.ys[node]));
  }
}
