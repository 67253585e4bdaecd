// Zoom and pan. A picture runs from 0 to 1 along each axis, and a Lens is the part of one axis that is on show.

import { clamp } from "./elements.js";

class Lens {
  from = 0;
  span = 1;

  /** Lay the part on show over `size` pixels from `start`. It may shrink to the span `least`. */
  fit(start, size, least) {
    Object.assign(this, { start, size, end: start + size, least: Math.min(1, least) });
    this.move(this.from, this.span);
  }

  move(from, span) {
    this.span = clamp(span, this.least, 1);
    this.from = clamp(from, 0, 1 - this.span);
  }

  pixel(place) {
    return this.start + ((place - this.from) / this.span) * this.size;
  }

  place(pixel) {
    return this.from + ((pixel - this.start) / this.size) * this.span;
  }

  /** The pixels that a stretch of the picture takes. */
  pixels(length) {
    return (length * this.size) / this.span;
  }

  holds(pixel) {
    return this.start <= pixel && pixel < this.end;
  }

  /** What is under `pixel` stays there. */
  zoom(factor, pixel = this.start + this.size / 2) {
    const place = this.place(clamp(pixel, this.start, this.end));
    const span = clamp(this.span / factor, this.least, 1);
    this.move(place - ((place - this.from) / this.span) * span, span);
  }

  pan(pixels) {
    this.move(this.from - (pixels / this.size) * this.span, this.span);
  }

  /** Bring a whole stretch into view, and zoom out if it takes that. */
  cover(first, last) {
    const span = Math.max(this.span, last - first);
    if (first < this.from || last > this.from + this.span) this.move((first + last - span) / 2, span);
  }

  /** Bring a place into view, with at most `span` on show. */
  reveal(place, span = this.span) {
    const narrower = Math.min(span, this.span);
    if (narrower < this.span || !this.holds(this.pixel(place))) this.move(place - narrower / 2, narrower);
  }
}

export class Camera {
  x = new Lens();
  y = new Lens();

  get zoomed() {
    return this.x.span < 1 || this.y.span < 1;
  }

  get area() {
    return [this.x.start, this.y.start, this.x.size, this.y.size];
  }

  holds(x, y) {
    return this.x.holds(x) && this.y.holds(y);
  }

  zoom(factor, x, y) {
    this.x.zoom(factor, x);
    this.y.zoom(factor, y);
  }

  reset() {
    for (const lens of [this.x, this.y]) Object.assign(lens, { from: 0, span: 1 });
  }

  /** Run `draw` with everything outside the picture's area cut off. */
  clipped(context, draw) {
    context.save();
    context.beginPath();
    context.rect(...this.area);
    context.clip();
    draw();
    context.restore();
  }
}

/** Of some things with a box, the nearest one that lies from `here` in the direction of an arrow key. */
export function nextTowards(things, here, dx, dy) {
  if (!here) return things[0];
  const centre = ({ box: [x, y, width, height] }) => [x + width / 2, y + height / 2];
  const [x0, y0] = centre(here);
  let [best, least] = [here, Infinity];
  for (const thing of things) {
    const [x, y] = centre(thing);
    const ahead = (x - x0) * dx + (y - y0) * dy;
    const cost = ahead + 3 * Math.abs((x - x0) * dy + (y - y0) * dx);
    if (ahead > 0.01 && cost < least) [best, least] = [thing, cost];
  }
  return best;
}

/** Bring the picked layer into view; or else one in which the chosen community or node is, if none of those is. */
export function followLayers(scene, { layer, nodes, community, idle }, { x }) {
  const place = (each) => (each + 0.5) / scene.layers.length;
  let layers = [];
  if (layer !== null) layers = [layer];
  else if (nodes) layers = scene.path(nodes[0], idle).flatMap((stay) => stay.layers);
  else if (community !== null) layers = [...scene.sizes(community, idle)].flatMap((size, each) => (size ? [each] : []));
  if (layers.length && !layers.some((each) => x.holds(x.pixel(place(each)))))
    x.reveal(place(layers[layers.length >> 1]));
}
