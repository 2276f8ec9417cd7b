// The weakest cut. Each side is a cloud, and only the nodes on the cut are named,
// so the drawing is as legible for a million nodes as for ten.

import { count, html, number, svg } from "./dom.js";
import { nameOf as name, shortened } from "./names.js";

const WIDTH = 640;
const ROWS = 12;
const ROW_HEIGHT = 27;
const TOP = 44;
const REGION_WIDTH = 250;
const LABEL_WIDTH = 156;
const REACH = WIDTH / 2 - REGION_WIDTH + 8;
const MOST_DOTS = 160;

export function drawing(cut) {
  if (!cut) return html("p", { class: "note" }, "There is no cut to draw yet.");
  const pairs = pairsOf(cut.crossing).slice(0, ROWS);
  const near = distinct([...pairs.map((pair) => pair.inside), ...smallSide(cut, pairs)]);
  const far = distinct(pairs.map((pair) => pair.outside));
  // Listing the far ends in the order of the near ones keeps lines from crossing.
  const rank = (node) => near.findIndex((other) => other.elementId === node.elementId);
  const anchor = (node) => rank(pairs.find((pair) => pair.outside.elementId === node.elementId).inside);
  far.sort((a, b) => anchor(a) - anchor(b));

  const height = Math.max(near.length, far.length, 8) * ROW_HEIGHT + TOP + 14;
  const [nearRows, farRows] = [near, far].map((nodes) => rows(nodes, height));
  const heaviest = Math.max(...pairs.map((pair) => pair.weight));
  const weighted = pairs.some((pair) => pair.weight !== 1);
  return [
    svg(
      "svg",
      { viewBox: `0 0 ${WIDTH} ${height}`, role: "img", "aria-label": caption(cut, pairs) },
      side("near", "Smaller side", cut.sideSize, near, nearRows, height),
      side("far", "The rest", cut.otherSideSize, far, farRows, height),
      svg("line", { class: "knife", x1: WIDTH / 2, x2: WIDTH / 2, y1: 6, y2: height - 6 }),
      pairs.map((pair) =>
        link(pair, nearRows.get(pair.inside.elementId), farRows.get(pair.outside.elementId), heaviest),
      ),
      weighted && weightLabels(pairs, nearRows, farRows),
    ),
    html("p", { class: "caption" }, caption(cut, pairs)),
  ];
}

/** Parallel relationships as one line each, heaviest first. */
function pairsOf(crossing) {
  const pairs = new Map();
  for (const { inside, outside, weight } of crossing) {
    const key = JSON.stringify([inside.elementId, outside.elementId]);
    const pair = pairs.get(key) ?? { inside, outside, weight: 0, copies: 0 };
    pairs.set(key, { ...pair, weight: pair.weight + weight, copies: pair.copies + 1 });
  }
  return [...pairs.values()].sort(
    (a, b) => b.weight - a.weight || name(a.inside).localeCompare(name(b.inside), "en", { numeric: true }),
  );
}

/** The side's own nodes are worth naming if they all fit, or if nothing crosses. */
const smallSide = (cut, pairs) => (cut.sideSize <= ROWS || !pairs.length ? cut.side.slice(0, ROWS) : []);

const distinct = (nodes) => [...new Map(nodes.map((node) => [node.elementId, node])).values()];

function rows(nodes, height) {
  const first = (TOP + height - 14 - (nodes.length - 1) * ROW_HEIGHT) / 2;
  return new Map(nodes.map((node, i) => [node.elementId, first + i * ROW_HEIGHT]));
}

function side(which, heading, size, nodes, heights, height) {
  const mirror = (x, width = 0) => (which === "near" ? x : WIDTH - x - width);
  const texts = shortened(nodes.map(name), LABEL_WIDTH - 14);
  const named = nodes.length > 0;
  const cloudWidth = named ? REGION_WIDTH - LABEL_WIDTH - 10 : REGION_WIDTH;
  const labelX = mirror(REGION_WIDTH - LABEL_WIDTH - 8, LABEL_WIDTH);
  return svg(
    "g",
    { class: which },
    svg("rect", { class: "region", x: mirror(0, REGION_WIDTH), width: REGION_WIDTH, height, rx: 14 }),
    svg(
      "text",
      { class: "heading", x: mirror(REGION_WIDTH / 2), y: 25, "text-anchor": "middle" },
      `${heading}: ${count(size, "node")}`,
    ),
    cloud(size - nodes.length, mirror(cloudWidth / 2), (TOP + height - 14) / 2, cloudWidth / 2 - 10, (height - TOP) / 2 - 14),
    nodes.map((node, i) => label(node, texts[i], labelX, heights.get(node.elementId))),
  );
}

/** A dot for each unnamed node, up to a limit, packed like a sunflower's seeds. */
function cloud(size, x, y, radiusX, radiusY) {
  const dots = Math.min(size, MOST_DOTS);
  return Array.from({ length: dots }, (_, i) => {
    const [reach, angle] = [Math.sqrt((i + 0.5) / Math.max(dots, 30)), i * 2.39996];
    const [cx, cy] = [x + radiusX * reach * Math.cos(angle), y + radiusY * reach * Math.sin(angle)];
    return svg("circle", { class: "dot", cx, cy, r: 2.4 });
  });
}

function label(node, text, x, y) {
  return svg(
    "g",
    { class: "node" },
    svg("title", {}, `${name(node)}\n${node.elementId}`),
    svg("rect", { x, y: y - 11, width: LABEL_WIDTH, height: 22, rx: 11 }),
    svg("text", { x: x + LABEL_WIDTH / 2, y: y + 4, "text-anchor": "middle" }, text),
  );
}

function link(pair, from, to, heaviest) {
  const [left, middle, right] = [WIDTH / 2 - REACH, WIDTH / 2, WIDTH / 2 + REACH];
  const text = `${count(pair.copies, "relationship")}, weight ${number(pair.weight)}`;
  return svg(
    "path",
    {
      class: "link",
      d: `M${left} ${from}C${middle} ${from} ${middle} ${to} ${right} ${to}`,
      "stroke-width": 1 + (1.5 * pair.weight) / heaviest,
    },
    svg("title", {}, `${name(pair.inside)} – ${name(pair.outside)}: ${text}`),
  );
}

/** Each on its line, where there is room. Without room it is left to the line's tooltip. */
function weightLabels(pairs, nearRows, farRows) {
  const taken = [];
  const isFree = ([x, y]) => taken.every((at) => Math.abs(at[0] - x) > 40 || Math.abs(at[1] - y) > 16);
  return pairs.map(({ inside, outside, weight }) => {
    const [from, to] = [nearRows.get(inside.elementId), farRows.get(outside.elementId)];
    const place = [0.5, 0.85, 0.15].map((t) => along(from, to, t)).find(isFree);
    if (!place) return null;
    taken.push(place);
    const [x, y] = place;
    return svg("text", { class: "weight", x, y: y + 4, "text-anchor": "middle" }, number(weight));
  });
}

/** The point at `t`, from 0 to 1, on the curve that `link` draws. */
const along = (from, to, t) => [
  WIDTH / 2 + REACH * (t ** 3 - (1 - t) ** 3),
  from + (to - from) * t * t * (3 - 2 * t),
];

function caption(cut, pairs) {
  if (cut.upperBound === 0) return "Nothing joins these two sides.";
  if (!pairs.length) return "The relationships that cross could not be read from the database.";
  const drawn = pairs.reduce((sum, pair) => sum + pair.copies, 0);
  if (cut.crossingComplete && drawn === cut.crossing.length) {
    return `Losing ${drawn === 1 ? "this relationship" : `these ${drawn} relationships`} splits the graph.`;
  }
  const all = cut.crossingComplete ? `the ${cut.crossing.length}` : "the";
  return `${drawn} of ${all} relationships that cross are drawn.`;
}
