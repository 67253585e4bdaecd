// The canvas: it draws the current view, and turns the mouse and the keyboard into hover, choice, zoom and pan.

import { clamp, element } from "./elements.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const ZOOM_KEYS = { "+": 1.6, "=": 1.6, "-": 1 / 1.6, 0: 0 };
const SCROLLING = 400; // milliseconds within which a turn of the wheel continues the one before
const HELP = "Arrow keys move, Enter chooses, plus and minus zoom, Shift and an arrow key pans, Escape clears.";

export class Stage {
  canvas = element("canvas", { tabIndex: 0, role: "application", "aria-label": `The picture. ${HELP}` });
  cursor = element("div", { className: "mm-cursor", hidden: true });
  tip = element("div", { className: "mm-tip", role: "status", hidden: true });
  root = element("div", { className: "mm-stage" }, this.canvas, this.cursor, this.tip);
  note = element("span", { className: "mm-note" });
  found = null;

  /** `update` takes a change of state. Listeners outside the stage end with `signal`. */
  constructor(update, signal) {
    this.update = update;
    const resizing = new ResizeObserver(() => this.draw());
    resizing.observe(this.root);
    // No event tells of a new theme in every host, so the colour of the text is looked at now and then.
    const watch = setInterval(() => this.ink !== getComputedStyle(this.root).color && this.draw(), 300);
    signal.addEventListener("abort", () => {
      resizing.disconnect();
      clearInterval(watch);
    });
    this.listenToPointer();
    this.canvas.addEventListener("keydown", (event) => this.press(event));
    this.canvas.addEventListener("blur", () => this.point(null));
    window.addEventListener("wheel", (event) => this.turn(event), { passive: true, capture: true, signal });
    this.canvas.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
  }

  get size() {
    return { width: this.root.clientWidth, height: this.root.clientHeight };
  }

  show(view) {
    this.view = view;
    this.point(null);
    this.draw();
  }

  /** The ink is the text's colour, which the page's theme sets. */
  draw() {
    const { width, height } = this.size;
    this.canvas.hidden = width < 150 || height < 150;
    if (!this.view || this.canvas.hidden) return;
    const scale = window.devicePixelRatio;
    const pixels = { width: Math.round(width * scale), height: Math.round(height * scale) };
    if (this.canvas.width !== pixels.width || this.canvas.height !== pixels.height) Object.assign(this.canvas, pixels);
    const context = this.canvas.getContext("2d");
    context.reset();
    const { color: ink, backgroundColor: paper } = getComputedStyle(this.root);
    this.ink = ink;
    context.scale(scale, scale);
    this.view.draw(context, { width, height, scale, ink, paper });
    this.canvas.style.touchAction = this.view.camera.zoomed ? "none" : "pan-y"; // else a swipe scrolls the page
    const note = `${this.view.note}.`;
    if (this.note.textContent !== note) this.note.textContent = note; // a change makes the whole page be laid out again
  }

  /** Many events may come between two frames of the screen. */
  drawSoon() {
    this.point(null);
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      this.draw();
    });
  }

  /** A factor of 0 shows everything. */
  zoom(factor, x, y) {
    if (factor) this.view.camera.zoom(factor, x, y);
    else this.view.camera.reset();
    this.drawSoon();
  }

  pan(dx, dy) {
    this.view.camera.x.pan(dx);
    this.view.camera.y.pan(dy);
    this.drawSoon();
  }

  /** Outline what was found, and describe it beside a point. */
  point(found, near) {
    this.found = found;
    this.cursor.hidden = this.tip.hidden = !found;
    this.canvas.style.cursor = found ? "pointer" : "";
    if (!found) return;
    const [left, top, wide, high] = found.box;
    Object.assign(this.cursor.style, { left: `${left}px`, top: `${top}px`, width: `${wide}px`, height: `${high}px` });
    this.tip.replaceChildren(...found.lines.map((line) => element("div", {}, line)));
    const [x, y] = near ?? [left + wide / 2, top + high / 2];
    const { width, height } = this.size;
    const { offsetWidth, offsetHeight } = this.tip;
    const across = x + 16 + offsetWidth > width ? Math.max(0, x - 16 - offsetWidth) : x + 16;
    this.tip.style.translate = `${across}px ${clamp(y + 12, 0, height - offsetHeight)}px`;
  }

  listenToPointer() {
    const { canvas } = this;
    const held = new Map(); // the mouse, or each finger
    let dragged = false;
    canvas.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      dragged = held.set(event.pointerId, [event.offsetX, event.offsetY]).size > 1;
      canvas.setPointerCapture(event.pointerId);
    });
    canvas.addEventListener("pointermove", ({ offsetX: x, offsetY: y, pointerId }) => {
      if (!held.has(pointerId)) return this.point(this.view.at(x, y), [x, y]);
      const [x0, y0] = held.get(pointerId);
      dragged ||= Math.hypot(x - x0, y - y0) > 4;
      if (!dragged) return;
      const [x1, y1] = [...held].find(([other]) => other !== pointerId)?.[1] ?? [];
      if (x1 === undefined) this.pan(x - x0, y - y0);
      else this.zoom((Math.hypot(x - x1, y - y1) + 1) / (Math.hypot(x0 - x1, y0 - y1) + 1), x1, y1);
      held.set(pointerId, [x, y]);
    });
    canvas.addEventListener("pointerup", ({ offsetX: x, offsetY: y, pointerId }) => {
      if (held.delete(pointerId) && !dragged)
        this.update(this.view.at(x, y)?.change ?? { nodes: null, community: null });
    });
    canvas.addEventListener("pointercancel", ({ pointerId }) => held.delete(pointerId));
    canvas.addEventListener("touchmove", (event) => event.touches.length > 1 && event.preventDefault());
    canvas.addEventListener("pointerleave", () => this.point(null));
  }

  /** Someone who scrolls down the page, and passes over the picture, does not mean to zoom. */
  turn(event) {
    if (!(event.timeStamp - this.lastTurn < SCROLLING)) {
      const inside = event.composedPath().includes(this.canvas);
      this.zooming = inside && (event.deltaY < 0 || event.ctrlKey || this.view.camera.zoomed);
    }
    this.lastTurn = event.timeStamp;
  }

  wheel(event) {
    if (!this.zooming) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 4 : 1); // a pinch has ctrlKey
    this.zoom(Math.exp(-clamp(pixels, -200, 200) / 300), event.offsetX, event.offsetY);
  }

  press(event) {
    const { key } = event;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (key in ARROWS && event.shiftKey) this.pan(-80 * ARROWS[key][0], -80 * ARROWS[key][1]);
    else if (key in ARROWS) {
      const found = this.view.next(this.found, ...ARROWS[key]);
      this.draw();
      this.point(found);
    } else if (key in ZOOM_KEYS) this.zoom(ZOOM_KEYS[key]);
    else if ((key === "Enter" || key === " ") && this.found) {
      const { found } = this;
      this.update(found.change);
      this.point(found);
    } else return;
    event.preventDefault();
  }
}
