// One scene as SVG: its links, its nodes in the colours of their trouble, and the names that fit.

import { number, svg } from "./dom.js";
import { nameOf, nameOfAll } from "./names.js";

const LABEL_LETTERS = 26;
const STANDINGS = ["cut-off", "exposed", "safe"];

export const subjectKey = (ids) => [...ids].sort((a, b) => a - b).join();

/**
 * `at` gives a node's pixels. `emphasis` has the `ranks` of single points by subject, the
 * `selected` subject, and the sets of ids that its loss would `cutOff` and `expose`.
 */
export function marks(scene, at, { width, height, zoom }, emphasis) {
  const nodes = new Map(scene.nodes.map((node) => [node.id, node]));
  const room = Math.sqrt((width * height * zoom) / scene.nodes.length);
  const radius = Math.min(Math.max(room / 13, 2), 6);
  const heaviest = Math.max(...scene.nodes.map((node) => node.impact ?? 0)) || 1;
  const uniform = scene.nodes.every((node) => node.bubble || node.impact === heaviest);
  const size = (node) => {
    if (node.bubble) return 27;
    const weighted = radius * (uniform ? 1 : 0.8 + 1.3 * Math.sqrt(node.impact / heaviest));
    return node.root || node.down ? Math.max(weighted, radius + 2.5) : weighted + (node.redundancy === 0);
  };
  const look = { nodes, at, size, emphasis, whole: scene.kind === "whole" };
  const troubleLast = [...scene.nodes].sort((a, b) => urgency(a, emphasis) - urgency(b, emphasis));
  const badges = rankBadges(look);
  // A trouble spot has little room, so it names only the link that it is about.
  const ends = [scene, ...scene.failed].flatMap(({ source, target }) => [source, target]);
  const wanted = (node) => (scene.kind === "whole" ? urgency(node, emphasis) > 0 : urgency(node, emphasis) > 2 || ends.includes(node.id));
  return [
    svg("g", {}, scene.nodes.filter((node) => !node.bubble).map((node) => glow(node, look))),
    svg("g", {}, scene.links.map((link) => wire(link, look))),
    svg("g", {}, scene.failed.map((link) => brokenWire(link, look))),
    svg("g", {}, troubleLast.map((node) => (node.bubble ? bubble(node, look) : site(node, look)))),
    svg("g", { class: "overlay" }, scene.failed.map((link) => cross(link, look)), badges.map(badge)),
    svg("g", { class: "overlay" }, labels(troubleLast.toReversed(), wanted, look, badges, width, height)),
  ];
}

/** Above 0, a node is named even where names are scarce. */
function urgency(node, { selected, cutOff }) {
  if (selected?.includes(node.id)) return 4;
  if (node.down) return 3;
  if (cutOff.has(node.id) || node.redundancy === 0) return 2;
  return node.root ? 1 : 0;
}

function standing(node, { cutOff, exposed }) {
  if (cutOff.has(node.id)) return "would-cut";
  return exposed.has(node.id) ? "would-expose" : STANDINGS[node.redundancy];
}

function glow(node, { at, size, emphasis }) {
  const [[cx, cy], tone] = [at(node.id), standing(node, emphasis)];
  return tone.includes("cut") && svg("circle", { class: `glow ${tone}`, cx, cy, r: size(node) + 11 });
}

function wire({ source, target, weight, copies, stub }, { nodes, at, emphasis }) {
  const [[x1, y1], [x2, y2]] = [at(source), at(target)];
  if (stub) return svg("line", { class: "stub", x1, y1, x2, y2 });
  const [ends, key] = [[nodes.get(source), nodes.get(target)], subjectKey([source, target])];
  const tones = ends.map((node) => standing(node, emphasis));
  const tone = ["would-cut", "cut-off", "would-expose", "exposed", "safe"].find((name) => tones.includes(name));
  const chosen = emphasis.selected && subjectKey(emphasis.selected) === key;
  const parallel = copies > 1 ? `${copies} parallel relationships, ` : "";
  return svg(
    "g",
    { class: `wire ${tone} ${chosen ? "chosen" : ""} ${emphasis.ranks.has(key) ? "single" : ""}`, "data-subject": key },
    svg("title", {}, `${nameOfAll(ends)}\n${parallel}weight ${number(weight)}`),
    svg("line", { class: "reach", x1, y1, x2, y2 }),
    svg("line", { class: copies > 1 ? "seen double" : "seen", x1, y1, x2, y2 }),
    copies > 1 && svg("line", { class: "between", x1, y1, x2, y2 }),
  );
}

function brokenWire({ source, target }, { nodes, at }) {
  const [[x1, y1], [x2, y2]] = [at(source), at(target)];
  const title = `${nameOfAll([nodes.get(source), nodes.get(target)])}: failed`;
  return svg("line", { class: "failed", x1, y1, x2, y2 }, svg("title", {}, title));
}

function cross({ source, target }, { nodes, at }) {
  if (nodes.get(source).down || nodes.get(target).down) return null;
  const [x, y] = between(at(source), at(target));
  const d = `M${x - 5} ${y - 5}l10 10m0 -10l-10 10`;
  return svg("g", {}, svg("path", { class: "cross-edge", d }), svg("path", { class: "cross", d }));
}

function site(node, { at, size, emphasis }) {
  const [[x, y], r] = [at(node.id), size(node)];
  const chosen = emphasis.selected?.length === 1 && emphasis.selected[0] === node.id;
  const state = node.down ? "down" : ["cut off", "one failure away", node.root ? "root" : "redundant"][node.redundancy];
  const arm = r * 0.45;
  return svg(
    "g",
    { class: `site ${standing(node, emphasis)} ${node.root ? "root" : ""} ${chosen ? "chosen" : ""}`, "data-subject": node.id },
    svg("title", {}, `${nameOf(node)}\n${state}, impact ${number(node.impact)}`),
    node.root
      ? svg("rect", { x: x - r, y: y - r, width: 2 * r, height: 2 * r, rx: 2 })
      : svg("circle", { cx: x, cy: y, r }),
    node.down && svg("path", { d: `M${x - arm} ${y - arm}l${2 * arm} ${2 * arm}m0 ${-2 * arm}l${-2 * arm} ${2 * arm}` }),
  );
}

/** It stands for the nodes that are not drawn. */
function bubble(node, { at, size, emphasis }) {
  const [x, y] = at(node.id);
  return svg(
    "g",
    { class: `bubble ${standing(node, emphasis)}` },
    svg("circle", { cx: x, cy: y, r: size(node) }),
    node.bubble.map((line, i) => svg("text", { x, y: y - 2 + 12 * i, "text-anchor": "middle" }, line)),
  );
}

const between = (a, b) => [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];

/** Each ranked single point has its number on a pin, beside it so as not to hide it. */
function rankBadges({ nodes, at, emphasis }) {
  const found = [];
  for (const [key, text] of emphasis.ranks) {
    const ids = key.split(",").map(Number);
    if (!ids.every((id) => nodes.has(id))) continue;
    const point = between(at(ids[0]), at(ids.at(-1)));
    const others = [...found.map(({ place }) => place), ...[...nodes.keys()].map(at)];
    const room = ([x, y]) => Math.min(...others.map((other) => Math.hypot(other[0] - x, other[1] - y)));
    const places = Array.from({ length: 12 }, (_, i) => [point[0] + 24 * Math.sin(i / 1.91), point[1] - 24 * Math.cos(i / 1.91)]);
    found.push({ key, text, point, place: places.reduce((best, place) => (room(place) > room(best) ? place : best)) });
  }
  return found;
}

const badge = ({ key, text, point, place: [x, y] }) =>
  svg(
    "g",
    { class: "pin", "data-subject": key },
    svg("line", { x1: point[0], y1: point[1], x2: x, y2: y }),
    svg("circle", { cx: x, cy: y, r: 8.5 }),
    svg("text", { x, y: y + 4, "text-anchor": "middle" }, text),
  );

/** Names in order of urgency, each on whichever side has room. The rest are left to tooltips. */
function labels(ordered, wanted, { at, size, emphasis, whole }, badges, width, height) {
  const boxAround = ([x, y], r) => ({ left: x - r, right: x + r, top: y - r, bottom: y + r });
  const inView = ordered.filter(({ id }) => at(id)[0] > 0 && at(id)[0] < width && at(id)[1] > 0 && at(id)[1] < height);
  const crowded = inView.length > (width * height) / 4000;
  const urgent = inView.filter((node) => wanted(node) || node.bubble);
  const taken = [...badges.map(({ place }) => boxAround(place, 9)), ...(crowded ? urgent : inView).map((node) => boxAround(at(node.id), size(node)))];
  const isFree = (box) =>
    box.left > 2 && box.right < width - 2 && box.top > 0 && box.bottom < height &&
    taken.every((other) => box.right < other.left || other.right < box.left || box.bottom < other.top || other.bottom < box.top);
  const named = (crowded ? urgent : inView).filter((node) => node.name && !node.bubble);
  return named.slice(0, crowded ? 40 : Infinity).map((node) => {
    const letters = [...node.name];
    const text = letters.length > LABEL_LETTERS ? `${letters.slice(0, LABEL_LETTERS - 1).join("")}…` : node.name;
    const [[x, y], gap, length] = [at(node.id), size(node) + 3, 6.4 * [...text].length];
    const corners = [[x + gap, y - 6], [x - gap - length, y - 6], [x - length / 2, y - gap - 12], [x - length / 2, y + gap], [x - length, y + gap + 8], [x, y - gap - 20]];
    // A trouble spot lies across its frame, so there a name goes above or below its node.
    const box = (whole ? corners : corners.toReversed()).map(([left, top]) => ({ left, top, right: left + length, bottom: top + 12 })).find(isFree);
    if (!box) return null;
    taken.push(box);
    const [anchor, from] = box.left >= x ? ["start", box.left] : box.right <= x + 1 ? ["end", box.right] : ["middle", x];
    const tone = `tag ${standing(node, emphasis)} ${urgency(node, emphasis) > 1 ? "urgent" : ""}`;
    return svg("text", { class: tone, x: from, y: box.top + 10, "text-anchor": anchor }, text);
  });
}
