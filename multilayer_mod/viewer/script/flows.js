// The alluvial view: a block for each community in each layer, and ribbons for the nodes that pass between them.

import { Camera, followLayers, nextTowards } from "./camera.js";
import { addTo, clamp, counted, whole } from "./elements.js";
import { LayerAxis, setFont } from "./lettering.js";
import { MOST_REMEMBERED } from "./scene.js";

const MOST_BLOCKS = 20; // in a column; the smaller communities share one more
const LEAST_PITCH = 20; // pixels from column to column
const MOST_RIBBONS = 1000; // the thinnest go first
const GAPS = 0.16; // the share of the height that the gaps between blocks may take
const OTHERS = "#999999";

const eased = (along) => along * along * (3 - 2 * along);

export class Flows {
  camera = new Camera();

  constructor(scene, state) {
    Object.assign(this, { scene, state });
  }

  refresh() {
    this.stacks = new Map();
    this.between = new Map();
    // Where not all layers are drawn, one that has the chosen node is.
    this.layerOfChosen = (this.state.nodes && this.scene.path(this.state.nodes[0], this.state.idle)[0]?.layers[0]) ?? 0;
    this.tallest = this.scene.sizes(null, this.state.idle).reduce((one, other) => Math.max(one, other), 1);
  }

  /** A layer's blocks from the top down, with heights from 0 to 1; the nodes that are in it; and each one's block. */
  stack(layer) {
    if (this.stacks.has(layer)) return this.stacks.get(layer);
    const { scene, state } = this;
    const { nodes, communities: column } = scene.column(layer, state.idle);
    const sizes = new Int32Array(scene.result.colour.length);
    const present = [];
    for (const node of nodes) {
      if (sizes[column[node]]++ === 0) present.push(column[node]);
    }
    const weight = (community) => (community === state.community ? column.length + 1 : sizes[community]);
    const own = present.sort((one, other) => weight(other) - weight(one) || one - other).slice(0, MOST_BLOCKS);
    const blocks = own.sort((one, other) => one - other).map((community) => ({ community, size: sizes[community] }));
    const rest = present.slice(MOST_BLOCKS);
    if (rest.length) blocks.push({ community: null, rest, size: rest.reduce((sum, each) => sum + sizes[each], 0) });
    const unit = (1 - GAPS) / this.tallest;
    const gap = Math.min(0.03, GAPS / blocks.length);
    let top = (1 - nodes.length * unit - gap * (blocks.length - 1)) / 2;
    const blockOf = new Uint8Array(sizes.length).fill(MOST_BLOCKS);
    for (const [index, block] of blocks.entries()) {
      block.top = top;
      top += block.size * unit + gap;
      if (block.community !== null) blockOf[block.community] = index;
    }
    const stack = { layer, blocks, nodes, unit, blockOf: (node) => (column[node] < 0 ? -1 : blockOf[column[node]]) };
    if (this.stacks.size * column.length > MOST_REMEMBERED) this.refresh();
    return this.stacks.set(layer, stack).get(layer);
  }

  /** Ribbons leave a block in the order of their destinations, and arrive in the order of their origins. */
  ribbons(left, right) {
    const { chains } = this.scene.network;
    if (chains[left.layer] !== chains[right.layer]) return [];
    const width = right.blocks.length;
    const count = (nodes) => {
      const flows = new Int32Array(left.blocks.length * width);
      for (const node of nodes) {
        const from = left.blockOf(node);
        const to = right.blockOf(node);
        if (from >= 0 && to >= 0) flows[from * width + to]++;
      }
      return flows;
    };
    const [flows, chosen] = [count(left.nodes), count(new Set([...this.chosenIn(left), ...this.chosenIn(right)]))];
    const [leaving, arriving] = [left, right].map(({ blocks }) => blocks.map((block) => block.top));
    const ribbons = [];
    for (let cell = 0; cell < flows.length; cell++) {
      const size = flows[cell];
      if (!size) continue;
      const from = Math.floor(cell / width);
      const to = cell % width;
      ribbons.push({ left, right, from, to, size, chosen: chosen[cell], leaves: leaving[from], arrives: arriving[to] });
      leaving[from] += size * left.unit;
      arriving[to] += size * left.unit;
    }
    return ribbons;
  }

  /** The chosen nodes; with a chosen community too, those that are in it in this column. */
  chosenIn({ blocks, blockOf }) {
    const { nodes, community } = this.state;
    return nodes?.filter((node) => community === null || blocks[blockOf(node)]?.community === community) ?? [];
  }

  centre({ layer }) {
    return this.camera.x.pixel((layer + 0.5) / this.scene.layers.length);
  }

  colour({ community }) {
    return community === null ? OTHERS : this.scene.colour(community);
  }

  draw(context, { width, height, ink }) {
    const { scene, state, camera } = this;
    const count = scene.layers.length;
    setFont(context);
    this.axis = new LayerAxis(context, scene, width - 60);
    const left = this.axis.slanted ? 60 : Math.max(28, Math.min(60, this.axis.length / 2));
    camera.x.fit(left, width - left - 28, 4 / count);
    camera.y.fit(this.axis.above, height - this.axis.above - this.axis.below, count > 8 ? 1 : 0.1);
    const pitch = camera.x.size / camera.x.span / count;
    const step = Math.ceil(LEAST_PITCH / pitch);
    const stacks = [];
    const offset = (state.layer ?? this.layerOfChosen) % step;
    const start = Math.max(0, Math.floor((camera.x.from * count) / step) - 2) * step + offset;
    for (let layer = start; layer < count; layer += step) {
      stacks.push(this.stack(layer));
      if (this.centre({ layer }) > camera.x.end) break;
    }
    this.half = clamp(0.14 * pitch * step, 2, 11);
    const ribbons = stacks.slice(1).flatMap((right, index) => {
      const key = `${stacks[index].layer} ${right.layer}`;
      if (!this.between.has(key)) this.between.set(key, this.ribbons(stacks[index], right));
      return this.between.get(key);
    });
    const first = (one, other) => other.chosen - one.chosen || other.size - one.size;
    this.shownRibbons = ribbons.sort(first).slice(0, MOST_RIBBONS);
    this.shownBlocks = stacks.flatMap((stack) => stack.blocks.map((block) => this.placed(stack, block)));
    camera.clipped(context, () => {
      for (const ribbon of this.shownRibbons) this.drawRibbon(context, ribbon, ink);
      for (const { block, box } of this.shownBlocks) {
        context.globalAlpha = state.community === null || state.community === block.community ? 1 : 0.25;
        context.fillStyle = this.colour(block);
        context.fillRect(...box);
      }
      if (state.nodes) for (const stack of stacks) this.markChosen(context, stack, ink);
    });
    this.axis.draw(context, camera, ink, state.layer, step, offset);
    this.note = `Heights are numbers of nodes; the tallest column has ${counted(this.tallest, "node")}`;
    if (ribbons.length > MOST_RIBBONS) this.note += ". The thinnest ribbons are left out";
    if (scene.result.changes?.length) this.note += ". ▼ change point";
    if (scene.network.axisNote) this.note += `. ${scene.network.axisNote}`;
    if (step > 1) this.note += `. 1 layer in ${whole(step)} is drawn; zoom in for all`;
  }

  /** A bar in each block, as tall as the chosen nodes in it. It also shows those who are in no ribbon. */
  markChosen(context, stack, ink) {
    const { y } = this.camera;
    const counts = new Int32Array(MOST_BLOCKS + 1);
    for (const node of this.chosenIn(stack)) counts[stack.blockOf(node)]++;
    context.fillStyle = ink;
    for (const [index, { top, size }] of stack.blocks.entries()) {
      const height = Math.max(3, y.pixels(counts[index] * stack.unit));
      const middle = y.pixel(top + (size * stack.unit) / 2);
      if (counts[index]) context.fillRect(this.centre(stack) - this.half / 2, middle - height / 2, this.half, height);
    }
  }

  drawRibbon(context, ribbon, ink) {
    const { state, camera } = this;
    const [origin, destination] = [ribbon.left.blocks[ribbon.from], ribbon.right.blocks[ribbon.to]];
    const [x0, x1] = [this.centre(ribbon.left) + this.half, this.centre(ribbon.right) - this.half];
    const [y0, y1] = [ribbon.leaves, ribbon.arrives].map((place) => camera.y.pixel(place));
    const [near, far] = [(2 * x0 + x1) / 3, (x0 + 2 * x1) / 3];
    // Between close columns a curve cannot be seen, and a straight line is much quicker.
    const curve = (...points) => (x1 - x0 > 30 ? context.bezierCurveTo(...points) : context.lineTo(...points.slice(4)));
    const fill = (size, least, colour, opacity) => {
      const thickness = Math.max(least, camera.y.pixels(size * ribbon.left.unit));
      context.globalAlpha = opacity * Math.min(1, thickness);
      context.beginPath();
      // One line is much quicker than a sliver between two.
      const middle = thickness > 1 ? 0 : thickness / 2;
      context.moveTo(x0, y0 + middle);
      curve(near, y0 + middle, far, y1 + middle, x1, y1 + middle);
      if (middle) {
        context.strokeStyle = colour;
        return context.stroke();
      }
      context.fillStyle = colour;
      context.lineTo(x1, y1 + thickness);
      curve(far, y1 + thickness, near, y0 + thickness, x0, y0 + thickness);
      context.fill();
    };
    const aside =
      state.nodes || (state.community !== null && ![origin.community, destination.community].includes(state.community));
    fill(
      ribbon.size,
      0.5,
      this.colour(origin),
      aside ? 0.15 : origin.community === destination.community ? 0.35 : 0.65,
    );
    if (ribbon.chosen) fill(ribbon.chosen, 2, state.nodes.length > 1 ? this.colour(origin) : ink, 0.85);
  }

  placed(stack, block) {
    const { y } = this.camera;
    const height = Math.max(1, y.pixels(block.size * stack.unit));
    const box = [this.centre(stack) - this.half, y.pixel(block.top), 2 * this.half, height];
    return { layer: stack.layer, block, box };
  }

  found({ layer, block, box }) {
    const lines = [blockName(block), this.scene.layerLine(layer), counted(block.size, "node")];
    return { box, lines, change: { layer, community: block.community, nodes: null } };
  }

  at(across, down) {
    const { scene, camera } = this;
    if (down >= camera.y.end && camera.x.holds(across)) return this.axis.at(camera, across);
    if (!camera.holds(across, down)) return null;
    const inside = ({ box: [x, y, width, height] }) =>
      Math.abs(across - x - width / 2) <= width / 2 + 1 && y <= down + 1 && down < y + height + 1;
    const block = this.shownBlocks.find(inside);
    if (block) return this.found(block);
    const under = this.shownRibbons.filter(({ left, right, leaves, arrives, size }) => {
      const along = (across - this.centre(left) - this.half) / (this.centre(right) - this.centre(left) - 2 * this.half);
      const top = leaves + (arrives - leaves) * eased(along);
      return (
        along >= 0 &&
        along <= 1 &&
        camera.y.pixel(top) - 1 <= down &&
        down <= camera.y.pixel(top + size * left.unit) + 1
      );
    });
    if (!under.length) return null;
    const { left, right, from, to } = under.reduce((one, other) => (other.size < one.size ? other : one));
    const nodes = left.nodes.filter((node) => left.blockOf(node) === from && right.blockOf(node) === to);
    const names = nodes.slice(0, 6).map((node) => scene.names[node]);
    return {
      box: [across, down, 0, 0],
      lines: [
        `${counted(nodes.length, "node")}: ${names.join(", ")}${nodes.length > names.length ? ", …" : ""}`,
        `from ${blockName(left.blocks[from])} in ${scene.layerName(left.layer)}`,
        `to ${blockName(right.blocks[to])} in ${scene.layerName(right.layer)}`,
      ],
      change: { nodes, community: null },
    };
  }

  follow() {
    followLayers(this.scene, this.state, this.camera);
  }

  inView() {
    const communities = new Map();
    for (const { block, box } of this.shownBlocks) {
      if (block.community !== null && this.camera.x.holds(box[0])) addTo(communities, block.community, block.size);
    }
    return { communities };
  }

  next(here, dx, dy) {
    const shown = this.shownBlocks.filter(({ box: [x, y] }) => this.camera.holds(x, y));
    const next = nextTowards(shown, here, dx, dy);
    return next === here || !next ? here : this.found(next);
  }
}

function blockName({ community, rest }) {
  return rest ? counted(rest.length, "smaller community", "smaller communities") : `community ${community}`;
}
