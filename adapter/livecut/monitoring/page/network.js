// A graph's drawing: one frame for the whole, or one for each trouble spot, and what a click found.

import { get } from "./api.js";
import { clockOf, count, html, show, svg } from "./dom.js";
import { Frame } from "./frame.js";
import { bounds, project } from "./layout.js";
import { subjectKey } from "./marks.js";
import { nameOfAll, someNames } from "./names.js";
import { damage, singlePoints } from "./trouble.js";

const LARGE_LOSS = 2000;
const LARGE_LOSS_MILLISECONDS = 30000;

export class Network {
  picture = null;
  #selected = null;
  #loss = null;
  #frames = new Map();
  #graph;

  constructor(card, changed) {
    [this.card, this.changed] = [card, changed];
    card.addEventListener("click", (event) => {
      const button = event.target.closest("button[data-subject]");
      if (button) this.select(button.dataset.subject ? button.dataset.subject.split(",").map(Number) : null);
    });
  }

  get selected() {
    return this.#selected && subjectKey(this.#selected);
  }

  async refresh(graph) {
    this.#graph = graph;
    const picture = await get(`graphs/${encodeURIComponent(graph.name)}/network`, { unless: this.picture?.stamp ?? "" });
    if (!picture.scenes) return;
    this.picture = picture;
    this.#draw();
    // A large loss is much work for the service, so it is not asked for again at every change.
    const large = this.#loss?.nodeCount + this.#loss?.exposedNodeCount > LARGE_LOSS;
    if (!large || Date.now() - this.#loss.time > LARGE_LOSS_MILLISECONDS) await this.#askLoss();
  }

  async select(ids) {
    const again = ids && subjectKey(ids) === this.selected;
    [this.#selected, this.#loss] = [again ? null : ids, null];
    this.#draw();
    this.changed();
    await this.#askLoss();
  }

  async #askLoss() {
    const asked = this.#selected;
    if (!asked) return;
    const path = `graphs/${encodeURIComponent(this.#graph.name)}/loss`;
    const loss = await get(path, { [asked.length === 1 ? "node" : "link"]: asked.join() }).catch((error) => ({ error }));
    if (asked !== this.#selected) return;
    this.#loss = { ...loss, time: Date.now() };
    this.#draw();
  }

  #draw() {
    const [picture, loss, config] = [this.picture, this.#loss, this.#graph.configuration];
    const scenes = [loss?.scene, ...picture.scenes].filter((scene) => scene?.nodes.length);
    const whole = scenes[0]?.kind === "whole";
    const points = singlePoints(picture);
    const emphasis = {
      ranks: new Map(points.map(({ ids }, i) => [subjectKey(ids), `${i + 1}`])),
      selected: this.#selected,
      cutOff: new Set(loss?.cutOffShown),
      exposed: new Set(loss?.exposedShown),
    };
    const frames = scenes.map((scene) => [scene.key, this.#frames.get(scene.key) ?? new Frame((ids) => this.select(ids))]);
    this.#frames = new Map(frames);
    const holder = this.card.querySelector(".frames");
    holder.classList.toggle("spots", !whole);
    const elements = frames.map(([, frame]) => frame.element);
    if (elements.length !== holder.children.length || elements.some((element, i) => element !== holder.children[i])) {
      holder.replaceChildren(...elements);
    }
    const places = picture.backdrop?.places ?? [];
    scenes.forEach((scene, i) => {
      const frame = frames[i][1];
      show(frame.heading, whole ? [] : heading(scene, config, places.length > 0 && letter(i)));
      frame.update(scene, emphasis, whole ? "The network" : frame.heading.textContent);
    });
    this.card.classList.toggle("undrawn", !scenes.length);
    show(this.card.querySelector(".summarised"), !whole && `Too large to draw whole. These are the worst places among its ${count(this.#graph.answer.nodeCount, "node")}.`);
    show(this.card.querySelector(".overview"), !whole && places.length > 0 && overview(places, scenes));
    show(this.card.querySelector(".what-if"), this.#whatIf(scenes, points));
    this.card.querySelector(".what-if").classList.toggle("asked", Boolean(this.#selected));
  }

  #whatIf(scenes, points) {
    const [ids, loss, config] = [this.#selected, this.#loss, this.#graph.configuration];
    if (!ids) return "Click a link or a node to see what its loss would cut off.";
    const known = [...scenes.flatMap((scene) => scene.nodes), ...points.flatMap((point) => point.nodes)];
    const subject = nameOfAll(ids.map((id) => known.find((node) => node.id === id) ?? { id }));
    const link = scenes.flatMap((scene) => scene.links).find(({ source, target }) => subjectKey([source, target]) === this.selected);
    const opening = link?.copies > 1 ? `If all ${link.copies} links ${subject} fail: ` : `If ${subject} fails: `;
    return [html("button", { "data-subject": "", "aria-label": "Close" }, "×"), opening, ...outcome(loss, config)];
  }
}

function outcome(loss, config) {
  if (!loss) return ["…"];
  if (loss.error) return [loss.error.message];
  const exposed = loss.exposedNodeCount > 0 && ` ${damage(loss.exposedNodeCount, loss.exposedImpact, config)} would then be one failure away.`;
  if (!loss.nodeCount) return [html("strong", {}, "nothing else is cut off."), exposed];
  const names = someNames(loss.worst, loss.nodeCount);
  return [html("strong", {}, `${damage(loss.nodeCount, loss.impact, config)} cut off.`), ` ${names}.`, exposed];
}

const letter = (i) => String.fromCharCode(65 + i);

function heading(scene, config, mark) {
  const size = damage(scene.nodeCount, scene.impact, config);
  const [tone, text] = {
    cutOff: ["bad", `${size} cut off`],
    exposed: ["warn", `${size} left exposed`],
    link: ["warn", `${size} behind one link`],
    loss: ["maybe", `${size} would be cut off`],
  }[scene.kind];
  return [html("strong", { class: tone }, mark && `${mark}: `, text), scene.since && html("time", {}, `since ${clockOf(scene.since)}`)];
}

/** A sample of the nodes as dots, with a letter where each trouble spot lies. */
function overview(places, scenes) {
  const dots = places.map(project);
  const box = bounds(dots);
  const [width, height] = [760, 300];
  const scale = Math.min((width - 40) / (box.width || 1), (height - 30) / (box.height || 1));
  const at = ([x, y]) => [width / 2 + scale * (x - (box.left + box.right) / 2), height / 2 + scale * (y - (box.top + box.bottom) / 2)];
  const pins = scenes.map((scene, i) => {
    const place = scene.nodes.find((node) => node.affected && node.place)?.place;
    if (!place) return null;
    const [x, y] = at(project(place));
    return svg(
      "g",
      { class: `pin ${scene.kind === "cutOff" ? "bad" : "warn"}` },
      svg("circle", { cx: x, cy: y, r: 10 }),
      svg("text", { x, y: y + 4, "text-anchor": "middle" }, letter(i)),
    );
  });
  const path = dots.map((dot) => `M${at(dot).map(Math.round).join(" ")}h0`).join("");
  return svg("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": "Where the trouble is" }, svg("path", { class: "land", d: path }), pins.toReversed());
}
