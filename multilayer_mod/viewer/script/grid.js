// Nodes by layers: a row for each node, a column for each layer, and each copy in its community's colour.
//
// A view draws itself, says what is `at` a pixel, and what comes `next` to that under an arrow key. What it finds has
// a `box`, the `lines` of a tooltip, and the `change` of state that a click on it makes. While it is
// zoomed, it can `follow` what is chosen; and it says what is `inView`, for the key of a figure.

import { Camera, followLayers } from "./camera.js";
import { addTo, clamp, counted, pixelOf, whole } from "./elements.js";
import { diamond, FONT_SIZE, fitted, LayerAxis, roomFor, setFont } from "./lettering.js";

const STRIP = 16; // pixels, for the attribute
const MARKS = 12; // for the marks of those who move
const NAMED_ROW = 8.5; // the least height of a row that has its name
const LARGEST_CELL = [70, 24];
const IDLE = 0x24808080; // a pixel of faint grey, which no community has
const ASIDE = 0.18; // the opacity of a copy that is not among the chosen

export class Grid {
  camera = new Camera();
  cells = document.createElement("canvas");

  constructor(scene, state) {
    Object.assign(this, { scene, state });
  }

  /** Put the rows in order, and find the groups that they form. */
  refresh() {
    const { scene, state } = this;
    const attribute = scene.attributes[state.attribute];
    const rows = Array.from(scene.result.order).filter((node) => scene.shows(node));
    this.rows = state.sort === "name" ? scene.sortedByName(rows) : rows;
    let groupOf = () => "";
    if (state.sort === "community") {
      groupOf = (node) => (scene.result.home[node] < 0 ? "" : `community ${scene.result.home[node]}`);
    } else if (state.sort === "attribute") {
      this.rows.sort((one, other) => attribute.rank(one) - attribute.rank(other));
      if (attribute.categories) groupOf = (node) => attribute.text(node);
    }
    this.groups = [];
    this.rowOf = new Int32Array(scene.names.length).fill(-1);
    for (const [row, node] of this.rows.entries()) {
      const name = groupOf(node);
      if (this.groups.at(-1)?.name === name) this.groups.at(-1).to++;
      else this.groups.push({ from: row, to: row + 1, name });
      this.rowOf[node] = row;
    }
    this.chosen = state.nodes?.length > 1 ? new Set(state.nodes) : null;
  }

  get pitch() {
    return this.camera.y.size / this.camera.y.span / this.rows.length;
  }

  top(row) {
    return this.camera.y.pixel(row / this.rows.length);
  }

  rowAt(pixel) {
    return clamp(Math.floor(this.camera.y.place(pixel) * this.rows.length), 0, this.rows.length - 1);
  }

  draw(context, { width, height, scale, ink }) {
    const { scene, state, camera } = this;
    setFont(context);
    this.margin = clamp(roomFor(context, scene.longestName), 84, Math.min(150, width / 4));
    const left = Math.round(this.margin + MARKS + (state.attribute < 0 ? 0 : STRIP));
    this.axis = new LayerAxis(context, scene, width - left);
    const across = width - left - 16;
    const down = Math.round(Math.min(height - this.axis.above - this.axis.below, 36 * this.rows.length));
    camera.x.fit(left, across, across / LARGEST_CELL[0] / scene.layers.length);
    camera.y.fit(this.axis.above, down, down / LARGEST_CELL[1] / this.rows.length);
    const skipped = Math.round(1 / this.pitch / scale);
    this.note = counted(this.rows.length, "node");
    if (this.pitch < NAMED_ROW)
      this.note += `${skipped > 1 ? `, 1 in ${whole(skipped)} drawn` : ""}; zoom in for names`;
    if (scene.movers.length) this.note += `. ${this.pitch < 6 ? "Bar at the left:" : "◆"} moves`;
    if (scene.anyIdle && !state.idle) this.note += ". Faintly shaded: no edge in that layer";
    if (scene.result.sure) this.note += ". Paler: less sure";
    if (scene.result.changes?.length) this.note += ". ▼ change point";
    if (scene.anyMissing) this.note += ". Blank: not in that layer";
    if (scene.network.axisNote) this.note += `. ${scene.network.axisNote}`;
    this.drawCells(context, scale);
    this.drawRules(context, ink);
    this.drawMargin(context, ink);
    this.axis.draw(context, camera, ink, state.layer);
  }

  /** Each line of pixels shows one node. Colours are never blended, since a blend might be a third community's. */
  drawCells(context, scale) {
    const { scene, state, camera, chosen } = this;
    const [width, height] = [camera.x.size, camera.y.size].map((size) => Math.max(1, Math.round(size * scale)));
    const image = new ImageData(width, height);
    const pixels = new Uint32Array(image.data.buffer);
    const colours = scene.result.palette.map(pixelOf);
    const edge = (layer) =>
      clamp(Math.round(((layer / scene.layers.length - camera.x.from) / camera.x.span) * width), 0, width);
    const paint = (line, node) => {
      pixels.fill(0, line * width, (line + 1) * width);
      scene.eachSegment(node, (from, to, community, active) => {
        const among = (chosen?.has(node) ?? true) && (state.community ?? community) === community;
        const fill = (first, end, value) => pixels.fill(value, line * width + edge(first), line * width + edge(end));
        const shade = (strength) =>
          colours[scene.result.colour[community]] | ((255 * strength * (among ? 1 : ASIDE)) << 24);
        if (!active && !state.idle) fill(from, to, IDLE);
        else if (!active || !scene.result.sure) fill(from, to, shade(1));
        else for (let layer = from; layer < to; layer++) fill(layer, layer + 1, shade(scene.strength(node, layer)));
      });
    };
    for (let line = 0; line < height; line++) paint(line, this.rows[this.rowAt(camera.y.start + (line + 0.5) / scale)]);
    // Where there are more rows than lines, the chosen ones must not fall between two.
    const painted = new Uint8Array(height);
    for (const node of this.pitch * scale < 1 ? (state.nodes ?? []) : []) {
      const line = Math.floor((this.top(this.rowOf[node]) - camera.y.start) * scale);
      if (this.rowOf[node] < 0 || painted[line] !== 0) continue;
      paint(line, node);
      painted[line] = 1;
    }
    Object.assign(this.cells, { width, height }).getContext("2d").putImageData(image, 0, 0);
    context.imageSmoothingEnabled = false;
    context.drawImage(this.cells, ...camera.area);
  }

  drawRules(context, ink) {
    const { x, y } = this.camera;
    const count = this.scene.layers.length;
    this.camera.clipped(context, () => {
      if (this.pitch >= 7) {
        for (let row = this.rowAt(y.start) + 1; row <= this.rowAt(y.end); row++) {
          context.clearRect(x.start, Math.ceil(this.top(row) - 0.5), x.size, 1);
        }
        for (let layer = 1; layer < count && x.size / x.span / count >= 7; layer++) {
          context.clearRect(Math.round(x.pixel(layer / count)), y.start, 1, y.size);
        }
      }
      context.fillStyle = ink;
      for (const { from, to } of this.state.sort === "attribute" ? this.groups.slice(1) : []) {
        if ((to - from) * this.pitch > 4) context.fillRect(x.start, Math.round(this.top(from)), x.size, 1);
      }
    });
  }

  drawMargin(context, ink) {
    const { scene, state, pitch, margin } = this;
    const { x, y } = this.camera;
    const attribute = scene.attributes[state.attribute];
    const single = state.nodes?.length === 1 ? this.rowOf[state.nodes[0]] : -1;
    const ring = single >= 0 && y.holds(this.top(single + 0.5)) ? this.top(single + 0.5) : null;
    const write = (text, middle, bold = false) => {
      if (!y.holds(middle) || (!bold && ring !== null && Math.abs(middle - ring) < NAMED_ROW - 0.1)) return;
      setFont(context, bold, pitch < NAMED_ROW ? FONT_SIZE : Math.min(FONT_SIZE, pitch));
      context.fillText(fitted(context, text, margin - 2), margin, middle);
    };
    context.textAlign = "right";
    const stride = Math.max(1, 1 / pitch);
    for (let place = this.rowAt(y.start); place < this.rowAt(y.end) + 1; place += stride) {
      const node = this.rows[Math.floor(place)];
      const [top, bottom] = [place, place + stride].map((row) => clamp(Math.round(this.top(row)), y.start, y.end));
      if (attribute?.known(node)) {
        context.fillStyle = attribute.shade(attribute.values[node]);
        context.fillRect(x.start - STRIP, top, STRIP - 4, bottom - top);
      }
      context.fillStyle = ink;
      if (pitch >= NAMED_ROW) write(scene.names[node], this.top(place + 0.5));
      if (scene.result.moves[node]) markMover(context, margin + MARKS / 2, top, bottom - top);
    }
    for (const { from, to, name } of pitch < NAMED_ROW ? this.groups : []) {
      const [top, bottom] = [from, to].map((row) => clamp(this.top(row), y.start, y.end));
      if (bottom - top > FONT_SIZE) write(name, (top + bottom) / 2);
    }
    if (ring === null) return;
    write(scene.names[state.nodes[0]], ring, true);
    context.strokeStyle = ink;
    context.lineWidth = 1.5;
    context.strokeRect(x.start, ring - Math.max(pitch, 4) / 2, x.size, Math.max(pitch, 4));
  }

  cell(row, layer) {
    const { x } = this.camera;
    const [node, count] = [this.rows[row], this.scene.layers.length];
    return {
      row,
      layer,
      box: [x.pixel(layer / count), this.top(row), x.size / x.span / count, this.pitch],
      lines: this.scene.describe(node, layer),
      change: { nodes: [node], community: null },
    };
  }

  at(across, down) {
    const { x, y } = this.camera;
    if (down >= y.end && down < y.end + this.axis.below && x.holds(across)) return this.axis.at(this.camera, across);
    if (!y.holds(down) || across >= x.end) return null;
    const row = this.rowAt(down);
    if (x.holds(across)) return this.cell(row, Math.floor(x.place(across) * this.scene.layers.length));
    const node = this.rows[row];
    return {
      box: [x.start, this.top(row), x.size, this.pitch],
      lines: [this.scene.names[node], ...this.scene.facts(node).slice(0, 8)],
      change: { nodes: [node], community: null },
    };
  }

  next(here, dx, dy) {
    const { x, y } = this.camera;
    const count = this.scene.layers.length;
    const chosen = this.rowOf[this.state.nodes?.[0]];
    const own = chosen >= 0 ? this.scene.path(this.state.nodes[0], false).flatMap((stay) => stay.layers) : [];
    const seen = own.find((layer) => x.holds(x.pixel((layer + 0.5) / count)));
    const first = this.state.layer ?? seen ?? Math.floor(x.place(x.start + 1) * count);
    const start = [chosen >= 0 ? chosen : this.rowAt(y.start + 1), first];
    const [down, across] = here?.row === undefined ? start : [here.row + dy, here.layer + dx];
    const [row, layer] = [clamp(down, 0, this.rows.length - 1), clamp(across, 0, count - 1)];
    x.reveal((layer + 0.5) / count);
    y.reveal((row + 0.5) / this.rows.length);
    return this.cell(row, layer);
  }

  follow() {
    const { scene, state, camera } = this;
    const members = () => scene.communities(state.layer, true).find(([each]) => each === state.community)?.[1] ?? [];
    const rows = (state.nodes ?? members()).map((node) => this.rowOf[node]).filter((row) => row >= 0);
    rows.sort((one, other) => one - other);
    if (rows.length) camera.y.cover(rows[0] / this.rows.length, (rows.at(-1) + 1) / this.rows.length);
    followLayers(scene, state, camera);
  }

  inView() {
    const { scene, state } = this;
    const { x, y } = this.camera;
    const [low, high] = [x.from, x.from + x.span].map((place) => place * scene.layers.length);
    const [nodes, communities] = [this.rows.slice(this.rowAt(y.start), this.rowAt(y.end - 0.01) + 1), new Map()];
    for (const node of nodes) {
      scene.eachSegment(node, (from, to, community, active) => {
        const length = Math.min(to, high) - Math.max(from, low);
        if (length > 0 && (active || state.idle)) addTo(communities, community, length);
      });
    }
    return { nodes, communities };
  }

  /** Zoom in until the node's row has its name. */
  reveal(node) {
    const { y } = this.camera;
    const span = this.pitch < NAMED_ROW ? y.size / 14 / this.rows.length : 1;
    if (this.rowOf[node] >= 0) y.reveal((this.rowOf[node] + 0.5) / this.rows.length, span);
    followLayers(this.scene, this.state, this.camera);
  }
}

/** A diamond; in a thin row, a dash. */
function markMover(context, x, top, height) {
  if (height < 6) {
    context.fillRect(x - 1.5, top, 3, height);
    return;
  }
  diamond(context, x, top + height / 2, 3.5);
  context.fill();
}
