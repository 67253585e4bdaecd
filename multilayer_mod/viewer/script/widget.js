// The viewer in a notebook, as anywidget takes it. The model's traits are those of `Live` in widgets/live.

import { unpack } from "./payload.js";
import { Viewer } from "./viewer.js";

function render({ model, el }) {
  let viewer = null; // until there is a result
  const send = (values) => {
    for (const [name, value] of Object.entries(values)) model.set(name, value);
    model.save_changes();
  };
  const host = {
    views: model.get("views"),
    askForGraph: () => send({ wants_graph: true }),
    changed: ({ view, nodes, community, layer, idle }, { serial }) =>
      send({ view, choice: { nodes, community, layer, idle, serial } }),
  };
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
  return () => viewer?.close();
}

export default { render };
