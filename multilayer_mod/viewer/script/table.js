// The chosen copies as a table. `chosen_rows` in widgets/live makes the same choice in Python.

const MOST_ROWS = 2 ** 21; // of a file that is made in the browser's memory

export function countRows(scene, state) {
  let count = 0;
  scene.eachChosen(state, (_node, from, to) => {
    count += to - from;
  });
  return count;
}

/** As in the package's own files, a name that a spreadsheet would run as a formula gets an apostrophe. */
function field(text) {
  const safe = /^\s*(=.|[-+@].*[(|!])/s.test(text) ? `'${text}` : text;
  return /[",\r\n]|^\s*[#%]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** The columns of `partition.to_frame()`; a time as it is drawn; the confidence, if it is shown; the attributes. */
export function tableFile(scene, state) {
  if (countRows(scene, state) > MOST_ROWS) {
    throw new Error("The table is too long for a browser. Choose a layer or a community, or use mm.write in Python.");
  }
  const { nodes, aspects, labels } = scene.network;
  const drawn = labels.some((parts, layer) => parts.join(" / ") !== scene.layers[layer]);
  const { sure } = scene.result;
  const own = ["node", ...aspects, "community"];
  own.push(...(drawn ? ["layer name"] : []), ...(sure ? ["confidence", "runner_up"] : []));
  const header = [...own, ...scene.attributes.map(({ name }) => (own.includes(name) ? `node ${name}` : name))];
  const layers = labels.map((parts) => parts.map(field).join(","));
  const names = scene.layers.map((name) => (drawn ? `,${field(name)}` : ""));
  const lines = layers.map(() => []);
  scene.eachChosen(state, (node, from, to, community) => {
    const exact = (each) => (each.categories || !each.known(node) ? field(each.text(node)) : each.values[node]);
    const [before, after] = [field(nodes[node]), ["", ...scene.attributes.map(exact)].join(",")];
    for (let layer = from; layer < to; layer++) {
      const { chance = "", runnerUp = "" } = scene.confidence(node, layer) ?? {};
      const doubt = sure ? `,${chance},${runnerUp}` : "";
      lines[layer].push(`${before},${layers[layer]},${community}${names[layer]}${doubt}${after}\n`);
    }
  });
  // The mark of byte order tells a spreadsheet that the text is UTF-8.
  const parts = ["\ufeff", `${header.map(field).join(",")}\n`, ...lines.map((some) => some.join(""))];
  return new Blob(parts, { type: "text/csv" });
}
