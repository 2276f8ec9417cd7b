// Elements are built here and nowhere else. Strings become text nodes, never markup.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children.flat().filter((child) => child || child === 0));
  return element;
}

export const html = (tag, attributes, ...children) =>
  fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** Replace an element's children only if they differ, so that a selection or tooltip stays. */
export function show(element, ...children) {
  const draft = fill(element.cloneNode(), {}, children);
  if (!draft.isEqualNode(element)) element.replaceChildren(...draft.childNodes);
}

export function number(value) {
  if (value === null || value === undefined) return "–";
  if (value !== 0 && (value >= 1e12 || value < 1e-4)) return value.toExponential(2);
  const digits = value >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 4 };
  return value.toLocaleString("en", digits);
}

export const count = (value, noun) => `${number(value)} ${noun}${value === 1 ? "" : "s"}`;

export function bytes(size) {
  const power = Math.min(Math.max(Math.floor(Math.log2(size) / 10), 0), 3);
  return `${Number((size / 1024 ** power).toPrecision(3))} ${["bytes", "KiB", "MiB", "GiB"][power]}`;
}

export function duration(seconds) {
  if (seconds === null) return "–";
  if (seconds < 120) return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  return seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${Math.round(seconds / 3600)} h`;
}

export const clock = (seconds, timeStyle = "medium") =>
  new Date(seconds * 1000).toLocaleTimeString("en-GB", { timeStyle });

/** The time of day, with the date unless that is today's. */
export function clockOf(timestamp) {
  const moment = new Date(timestamp);
  const day = moment.toLocaleDateString("en-GB", { day: "numeric", month: "short" });
  const today = moment.toDateString() === new Date().toDateString();
  return today ? clock(moment / 1000) : `${day} ${clock(moment / 1000, "short")}`;
}
