// The viewer in a file of its own. Each payload is in the page, compressed and then written in base64.

import { element } from "./elements.js";
import { unpack } from "./payload.js";
import { Viewer } from "./viewer.js";

async function opened(name) {
  const text = atob(document.getElementById(name).textContent);
  const bytes = new Uint8Array(text.length);
  for (let place = 0; place < text.length; place++) bytes[place] = text.charCodeAt(place);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return unpack(new DataView(await new Response(stream).arrayBuffer()));
}

const main = document.querySelector("main");
try {
  const host = {
    views: ["nodes_by_layers", "alluvial", "layers"],
    askForGraph: async () => viewer.setGraph(await opened("graph")),
    changed: () => {},
    settled: () => {},
  };
  const viewer = new Viewer(main, host, ...(await Promise.all([opened("network"), opened("result")])));
  document.body.addEventListener("keydown", (event) => viewer.press(event));
} catch (error) {
  main.append(element("p", {}, `This page cannot be shown. It needs a browser from 2023 or later. (${error})`));
}
