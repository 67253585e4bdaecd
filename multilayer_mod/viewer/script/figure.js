// The current view as a PNG for print: on white, at three times the screen's resolution, with its keys.

import { rounded, whole } from "./elements.js";
import { fitted, setFont } from "./lettering.js";

const SCALE = 3;
const KEY_WIDTH = 150;
const LINE = 15;
const MOST_LINES = 64;

/** The keys to what is in view, as [text, colour]. A heading has no colour. */
function keyLines(scene, attribute, { nodes, communities }) {
  const list = (title, counts, entry) => {
    const listed = counts.sort((one, other) => other[1] - one[1]).map(([code]) => code);
    const rest = listed.splice(MOST_LINES).length;
    const more = rest ? [[`and ${whole(rest)} smaller`, "transparent"]] : [];
    return [[title], ...listed.sort((one, other) => one - other).map(entry), ...more];
  };
  const lines = list("community", [...communities], (each) => [String(each), scene.colour(each)]);
  if (!attribute) return lines;
  const { name, categories, low, high } = attribute;
  if (!categories) return [...lines, [""], [name], ...[low, high].map((end) => [rounded(end), attribute.shade(end)])];
  return [...lines, [""], ...list(name, attribute.tally(nodes), (code) => [categories[code], attribute.shade(code)])];
}

function wrapped(context, text, width) {
  const lines = [];
  for (const word of text.split(" ")) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length && context.measureText(longer).width < width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

export function figureFile(scene, state, view, { width, height }) {
  const lines = keyLines(scene, state.view === "nodes_by_layers" && scene.attributes[state.attribute], view.inView());
  const room = Math.floor(height / LINE) - 1;
  const canvas = document.createElement("canvas");
  const context = canvas.getContext("2d");
  const choice = scene.choice(state).join(", ");
  const texts = [view.note.replace(/; zoom in for \w+/, ""), choice && `Chosen: ${choice}`, scene.result.settings];
  setFont(context);
  const caption = texts.filter(Boolean).flatMap((text) => wrapped(context, text, width));
  canvas.width = SCALE * (width + KEY_WIDTH * Math.ceil(lines.length / room));
  canvas.height = SCALE * (height + caption.length * LINE + 5);
  context.scale(SCALE, SCALE);
  view.draw(context, { width, height, scale: SCALE, ink: "black", paper: "white" });
  context.textAlign = "left";
  for (const [line, [text, colour]] of lines.entries()) {
    const [x, y] = [width + 4 + KEY_WIDTH * Math.floor(line / room), 12 + LINE * (line % room)];
    context.fillStyle = colour ?? "transparent";
    context.fillRect(x, y - 5, 10, 10);
    context.fillStyle = "black";
    setFont(context, !colour);
    context.fillText(fitted(context, text, KEY_WIDTH - 24), x + (colour ? 15 : 0), y);
  }
  setFont(context);
  for (const [line, text] of caption.entries()) context.fillText(text, 4, height + 10 + line * LINE);
  Object.assign(context, { globalCompositeOperation: "destination-over", fillStyle: "white" });
  context.fillRect(0, 0, canvas.width, canvas.height);
  return new Promise((resolve) => canvas.toBlob(resolve));
}
