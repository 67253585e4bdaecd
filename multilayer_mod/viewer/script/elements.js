// Builds the page's elements. Text only ever becomes text nodes, so a name can never act as markup.

/** An element with some properties, attributes (the keys with a hyphen, and role) and children. */
export function element(tag, properties = {}, ...children) {
  const made = document.createElement(tag);
  for (const [key, value] of Object.entries(properties)) {
    if (key.includes("-") || key === "role") made.setAttribute(key, value);
    else made[key] = value;
  }
  made.append(...children.flat().filter((child) => child !== null && child !== false));
  return made;
}

export function button(content, onclick, properties = {}) {
  return element("button", { type: "button", onclick, ...properties }, content);
}

export function swatch(colour) {
  const made = element("span", { className: "mm-swatch" });
  made.style.background = colour;
  return made;
}

const WHOLE = new Intl.NumberFormat("en");
const ROUNDED = new Intl.NumberFormat("en", { maximumSignificantDigits: 4, useGrouping: false });

export const whole = (count) => WHOLE.format(count);
export const rounded = (number) => (Number.isInteger(number) ? String(number) : ROUNDED.format(number));
export const counted = (count, noun, plural = `${noun}s`) => `${whole(count)} ${count === 1 ? noun : plural}`;
export const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
export const range = (count) => Array.from({ length: count }, (_, index) => index);
export const peakOf = (values) => values.reduce((best, value, index) => (value > values[best] ? index : best), 0);
export const byName = new Intl.Collator("en", { numeric: true, sensitivity: "base" }).compare;
/** A name from right to left would otherwise reorder the words and numbers around it. */
export const isolated = (text) => (/[\u0590-\u08ff\ufb1d-\ufefc]/.test(text) ? `\u2068${text}\u2069` : text);

/** Adds to a count in a Map. */
export const addTo = (counts, key, amount) => counts.set(key, (counts.get(key) ?? 0) + amount);

/** A colour such as "#3f90da" as the bytes of a pixel, read as a little-endian number, without its opacity. */
export function pixelOf(colour) {
  const value = Number.parseInt(colour.slice(1), 16);
  return (value >> 16) | (value & 0xff00) | ((value & 0xff) << 16);
}

/** Keeps JupyterLab's shortcuts away from the controls in an element. It looks only at the one that has the focus. */
export function keepKeys(root) {
  root.addEventListener("focusin", ({ target }) => target.setAttribute("data-lm-suppress-shortcuts", true));
}
