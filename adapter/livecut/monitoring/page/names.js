// How nodes are named: alone, in a list, and where there is little room.

import { number } from "./dom.js";

const LONGEST = 40;
const ruler = document.createElement("canvas").getContext("2d");

const idOf = (node) => `#${node.id ?? node.elementId.split(":").at(-1)}`;

export const nameOf = (node) => node.name || idOf(node);

/** Of a node, or of a link by its two ends. These may share a name, as in one substation. */
export function nameOfAll(nodes) {
  const names = nodes.map(nameOf);
  return names[0] === names[1] ? `${names[0]} (${nodes.map(idOf).join(" – ")})` : names.join(" – ");
}

/** The first few of `total` nodes. */
export function someNames(nodes, total, most = 3) {
  const shown = nodes.slice(0, most).map(nameOf);
  return shown.join(", ") + (total > shown.length ? ` and ${number(total - shown.length)} more` : "");
}

/** Fit names into a width, keeping the part that tells them apart. */
export function shortened(names, width) {
  ruler.font = `12px ${getComputedStyle(document.body).fontFamily}`;
  const fits = (text) => ruler.measureText(text).width <= width;
  const words = names.map((name) => [...name]);
  const shared = sharedStart(words);
  return words.map((letters) => {
    let text = letters.join("");
    for (let kept = Math.min(letters.length - 1, LONGEST); kept > 0 && !fits(text); kept--) {
      text = excerpt(letters, shared, kept);
    }
    return text;
  });
}

/** How many letters all the words begin with. 0 for a single word. */
function sharedStart(words) {
  const differ = (letter, i) => words.some((word) => word[i] !== letter);
  return words.length ? Math.max(words[0].findIndex(differ), 0) : 0;
}

/** `kept` letters, from the start if that reaches well past position `shared`. */
function excerpt(letters, shared, kept) {
  const end = Math.min(Math.max(kept, shared + Math.ceil(kept / 2)), letters.length);
  const [before, after] = [end > kept ? "…" : "", end < letters.length ? "…" : ""];
  return before + letters.slice(end - kept, end).join("") + after;
}
