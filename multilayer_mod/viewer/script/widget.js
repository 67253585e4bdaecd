// The viewer in a notebook, as anywidget takes it. The model's traits are those of `Live` in widgets/live.

import { Kernel } from "./kernel.js";
import { unpack } from "./payload.js";
import { Viewer } from "./viewer.js";

function render({ model, el }) {
  let viewer = null; // until there is a result
  const closing = new AbortController();
  const kernel = new Kernel(model, (state, words) => viewer?.setState(state, words), closing.signal);
  const host = {
    views: model.get("views"),
    askForGraph: () => kernel.send({ wants_graph: true }),
    changed: ({ view, nodes, community, layer, idle, onlyMovers }, { serial }) =>
      kernel.send({ view, choice: { nodes, community, layer, idle, onlyMovers, serial } }),
    settled: () => kernel.ping(),
    map: async () => (await fetch(el.closest(".mm-explorer").querySelector("img.widget-image").src)).blob(),
  };
  // The sliders, the menus and the map are other widgets in the same box. Each use of them is followed by a ping.
  const beside = (target) => !el.contains(target) && target.closest?.(".mm-explorer")?.contains(el);
  const listen = (type, take) => document.addEventListener(type, take, { capture: true, signal: closing.signal });
  let pressed = false;
  listen("pointerdown", ({ target }) => {
    pressed = beside(target);
  });
  listen("pointerup", () => pressed && setTimeout(host.settled));
  for (const type of ["change", "keyup"]) listen(type, ({ target }) => beside(target) && setTimeout(host.settled));
  listen("click", ({ target, clientX, clientY }) => {
    if (!beside(target) || target.tagName !== "IMG") return;
    const { left, bottom, width, height } = target.getBoundingClientRect();
    if (!kernel.gone) model.send({ click: [(clientX - left) / width, (bottom - clientY) / height] });
  });
  /** What the model says, which Python or another display of this widget may have set. */
  const shared = (result) => {
    const { serial, ...choice } = model.get("choice");
    return { view: model.get("view"), ...choice, ...(serial !== result.serial && { community: null }) };
  };
  const showGraph = () => viewer && model.get("graph").byteLength && viewer.setGraph(unpack(model.get("graph")));
  const showResult = () => {
    if (!model.get("result").byteLength) return;
    const result = unpack(model.get("result"));
    if (viewer) return viewer.setResult(result, shared(result));
    viewer = new Viewer(el, host, unpack(model.get("network")), result, shared(result));
    showGraph();
    kernel.ping();
  };
  const follow = () => {
    const change = viewer ? shared(viewer.scene.result) : {};
    if (Object.entries(change).some(([key, value]) => String(value) !== String(viewer.state[key])))
      viewer.update(change);
  };
  // anywidget removes these listeners when the view goes.
  model.on("change:result", showResult);
  model.on("change:graph", showGraph);
  // A display sets the view and the choice one after the other, and only the two together count.
  for (const name of ["view", "choice"]) model.on(`change:${name}`, () => queueMicrotask(follow));
  showResult();
  return () => {
    closing.abort();
    viewer?.close();
  };
}

export default { render };
