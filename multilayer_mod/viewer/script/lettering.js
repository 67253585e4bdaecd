// Text and marks on the canvas, and the axis of layers that two of the views share.

import { clamp } from "./elements.js";

export const FONT_SIZE = 11;

export function setFont(context, bold = false, size = FONT_SIZE) {
  context.font = `${bold ? "bold " : ""}${size}px system-ui, sans-serif`;
  context.textBaseline = "middle";
}

/** The text, without as much of its middle as a width in pixels demands. Names often differ only at the end. */
export function fitted(context, text, width) {
  const full = context.measureText(text).width;
  if (full <= width) return text;
  const letters = [...text];
  for (let kept = Math.ceil((letters.length * width) / full); kept > 1; kept--) {
    const cut = `${letters.slice(0, kept >> 1).join("")}…${letters.slice(-Math.ceil(kept / 2)).join("")}`;
    if (context.measureText(cut).width <= width) return cut;
  }
  return "…";
}

/** The pixels that a text needs, with a little room. */
export function roomFor(context, text) {
  return context.measureText(text).width + 4;
}

/** The path of the mark of a node that changes community. */
export function diamond(context, x, y, radius) {
  context.beginPath();
  context.moveTo(x - radius, y);
  context.lineTo(x, y - radius);
  context.lineTo(x + radius, y);
  context.lineTo(x, y + radius);
  context.closePath();
}

const SLANT = Math.PI / 5;
const LONGEST_SLANTED = 120;

/** The layers' names below a picture, and the names of their blocks (such as days or subjects) above it. */
export class LayerAxis {
  constructor(context, scene, width) {
    const { ticks, blocks } = scene.network;
    this.scene = scene;
    this.length = roomFor(context, scene.longestTick);
    this.slanted = this.length > 75 && (this.length + 6) * ticks.length > width;
    this.below = this.slanted ? 18 + Math.sin(SLANT) * Math.min(this.length, LONGEST_SLANTED) : 24;
    this.above = blocks.length ? 20 : 6;
  }

  /** Every `step`-th layer has a column, from `offset` on. */
  draw(context, camera, ink, picked, step = 1, offset = 0) {
    const { x, y } = camera;
    const count = this.scene.layers.length;
    const pitch = x.size / x.span / count;
    const every = step * Math.ceil((this.slanted ? 2 * FONT_SIZE : this.length + 6) / pitch / step);
    const centre = (layer) => x.pixel((layer + 0.5) / count);
    const shown = picked !== null && x.holds(centre(picked));
    context.fillStyle = context.strokeStyle = ink;
    // The names start afresh in each block. A block with room for only one has none, since that would say nothing.
    const starts = this.scene.network.blocks.map(([start]) => start);
    for (const [index, start] of (starts.length && step === 1 ? starts : [0]).entries()) {
      const end = (step === 1 && starts[index + 1]) || count;
      if (every > 1 && starts.length && count / starts.length < 2 * every) break;
      for (let layer = start + offset; layer + (end < count ? every : 1) <= end; layer += every) {
        const crowded = shown && Math.abs(layer - picked) < every;
        if (x.holds(centre(layer)) && !crowded) this.name(context, layer, centre(layer), y.end, false);
      }
    }
    if (shown) {
      this.name(context, picked, centre(picked), y.end, true);
      context.lineWidth = 1.5;
      context.strokeRect(centre(picked) - (step * pitch) / 2, y.start, step * pitch, y.size);
    }
    for (const layer of this.scene.result.changes ?? []) {
      const edge = x.pixel(layer / count);
      if (!x.holds(edge)) continue;
      for (let top = y.start; top < y.end; top += 8) context.fillRect(edge - 1, top, 2, 4);
      context.fill(new Path2D(`M${edge - 5} ${y.start - 6}h10l-5 7z`));
    }
    this.drawBlocks(context, camera);
  }

  name(context, layer, x, y, bold) {
    const text = this.scene.network.ticks[layer];
    context.fillRect(x - 0.5, y, 1, 3);
    context.save();
    setFont(context, bold);
    context.translate(x, y + (this.slanted ? 9 : 13));
    context.textAlign = this.slanted ? "right" : "center";
    if (this.slanted) context.rotate(-SLANT);
    context.fillText(this.slanted ? fitted(context, text, Math.min(LONGEST_SLANTED, x / Math.cos(SLANT))) : text, 0, 0);
    context.restore();
  }

  drawBlocks(context, { x, y }) {
    const { blocks } = this.scene.network;
    const count = this.scene.layers.length;
    setFont(context);
    context.textAlign = "left";
    let free = x.start; // a name that is longer than its block takes the room of the next ones
    for (const [index, [start, name]] of blocks.entries()) {
      const edges = [start, blocks[index + 1]?.[0] ?? count].map((layer) => x.pixel(layer / count));
      const [left, right] = edges.map((edge) => clamp(edge, x.start, x.end));
      const text = right > left && left >= free ? fitted(context, name, Math.max(right - left - 6, 110)) : "";
      const width = text && context.measureText(text).width;
      const named = text && left + width + 3 < x.end;
      if (named) {
        context.fillText(text, left + Math.max(3, (right - left - width) / 2), y.start - 9);
        free = left + width + 6;
      }
      const rise = named ? 14 : 0;
      if (right - left > 6 && left > x.start) context.fillRect(left - 0.5, y.start - rise, 1, y.size + rise);
      else if (named) context.fillRect(left - 0.5, y.start - rise, 1, rise);
    }
  }

  /** What the mouse finds below the picture. */
  at({ x, y }, pixel) {
    const count = this.scene.layers.length;
    const layer = clamp(Math.floor(x.place(pixel) * count), 0, count - 1);
    return {
      box: [x.pixel(layer / count), y.start, x.size / x.span / count, y.size],
      lines: [this.scene.layerLine(layer), "Click for its communities"],
      change: { layer, nodes: null, community: null },
    };
  }
}
