// Keeps JupyterLab's shortcuts away from the menus beside it. Otherwise "m" would turn the cell into Markdown.

import { keepKeys } from "./elements.js";

function render({ el }) {
  let frame;
  const mark = () => {
    if (el.parentElement) keepKeys(el.parentElement);
    else frame = requestAnimationFrame(mark);
  };
  mark();
  return () => cancelAnimationFrame(frame);
}

export default { render };
