// A frame around one scene. It keeps the layout, the zoom and the pan from one update to the next.

import { html, number, svg } from "./dom.js";
import { bounds, isMapped, layOut } from "./layout.js";
import { marks } from "./marks.js";

const [REST, MORE] = [-1, -2];
const MOST_ZOOM = 64;
const DRAG_PIXELS = 4;

export class Frame {
  #canvas = svg("svg", { role: "img" });
  #view = { zoom: 1, x: 0, y: 0 };
  #scene;
  #given;
  #places;
  #emphasis;
  #pending = false;

  /** `select` is given the ids of a node or of a link's ends, or null for a click beside them. */
  constructor(select) {
    const button = (text, title, act) => {
      const made = html("button", { title, "aria-label": title }, text);
      made.addEventListener("click", act);
      return made;
    };
    this.heading = html("figcaption", {});
    const tools = html(
      "div",
      { class: "tools" },
      button("+", "Zoom in", () => this.#zoom(2)),
      button("−", "Zoom out", () => this.#zoom(0.5)),
    );
    this.element = html("figure", { class: "frame" }, this.heading, this.#canvas, tools);
    this.#listen(select);
    new ResizeObserver(() => this.#drawSoon()).observe(this.#canvas);
  }

  update(scene, emphasis, description) {
    if (scene !== this.#given) {
      const fresh = !this.#given || isMapped(this.#given.nodes) || scene.kind !== "whole";
      [this.#given, this.#scene] = [scene, withBubbles(scene)];
      const { nodes, links, failed } = this.#scene;
      this.#places = layOut(nodes, [...links, ...failed], fresh ? null : this.#places, 1.4);
      moveBubblesOut(this.#places);
    }
    this.#emphasis = emphasis;
    this.#canvas.setAttribute("aria-label", description);
    this.#drawSoon();
  }

  #drawSoon() {
    if (this.#pending || !this.#scene) return;
    this.#pending = true;
    requestAnimationFrame(() => {
      this.#pending = false;
      this.#draw();
    });
  }

  #draw() {
    const { clientWidth: width, clientHeight: height } = this.#canvas;
    const [box, { zoom, x, y }] = [bounds(this.#places.values()), this.#view];
    const scales = [(width - 76) / (box.width || 1), (height - 68) / (box.height || 1)];
    const most = isMapped(this.#scene.nodes) ? Infinity : 110;
    const even = Math.min(...scales, most);
    // A layout has no true shape, so it may be stretched a little to fill the frame.
    const [across, down] = scales.map((scale) => zoom * (most === Infinity ? even : Math.min(scale, 2 * even, most)));
    const at = (id) => {
      const [left, top] = this.#places.get(id);
      return [
        width / 2 + x + across * (left - (box.left + box.right) / 2),
        height / 2 + y + down * (top - (box.top + box.bottom) / 2),
      ].map((pixels) => Math.round(10 * pixels) / 10);
    };
    this.#canvas.classList.toggle("zoomed", zoom > 1);
    this.#canvas.replaceChildren(...marks(this.#scene, at, { width, height, zoom }, this.#emphasis));
  }

  /** The point that is this far from the middle stays where it is. */
  #zoom(factor, [left, top] = [0, 0]) {
    const { zoom, x, y } = this.#view;
    const next = Math.min(Math.max(zoom * factor, 1), MOST_ZOOM);
    const moved = (offset, fixed) => (next === 1 ? 0 : fixed + ((offset - fixed) * next) / zoom);
    this.#view = { zoom: next, x: moved(x, left), y: moved(y, top) };
    this.#drawSoon();
  }

  #listen(select) {
    const canvas = this.#canvas;
    const fromMiddle = ({ clientX, clientY }) => {
      const { left, top, width, height } = canvas.getBoundingClientRect();
      return [clientX - left - width / 2, clientY - top - height / 2];
    };
    let press = null;
    canvas.addEventListener("pointerdown", (event) => {
      // Noted now, because an update may replace the element before the button comes up.
      const subject = event.target.closest("[data-subject]")?.dataset.subject;
      press = event.button ? null : { subject, from: fromMiddle(event), view: this.#view, dragged: false };
      canvas.setPointerCapture(event.pointerId);
    });
    canvas.addEventListener("pointermove", (event) => {
      if (!press) return;
      const [dx, dy] = fromMiddle(event).map((pixels, i) => pixels - press.from[i]);
      press.dragged ||= Math.hypot(dx, dy) > DRAG_PIXELS;
      if (!press.dragged || press.view.zoom === 1) return;
      this.#view = { ...press.view, x: press.view.x + dx, y: press.view.y + dy };
      this.#drawSoon();
    });
    canvas.addEventListener("pointerup", () => {
      if (press && !press.dragged) select(press.subject?.split(",").map(Number) ?? null);
      press = null;
    });
    canvas.addEventListener("pointercancel", () => (press = null));
    canvas.addEventListener("dblclick", (event) => this.#zoom(2, fromMiddle(event)));
    canvas.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.#zoom(Math.exp(-event.deltaY / 300), fromMiddle(event));
    });
  }
}

/** Bubbles are far larger than nodes, and would cover them where the layout puts them. */
function moveBubblesOut(places) {
  const box = bounds([...places].filter(([id]) => id >= 0).map(([, place]) => place));
  const gap = Math.max(0.16 * box.width, 1);
  if (places.has(REST)) places.get(REST)[0] = box.left - gap;
  if (places.has(MORE)) places.get(MORE)[0] = box.right + gap;
}

/** A piece of a large graph gets a bubble for the affected nodes left out, and one for the rest. */
function withBubbles(scene) {
  if (scene.kind === "whole" || isMapped(scene.nodes)) return scene;
  const edge = (affected) => scene.nodes.filter((node) => node.more && node.affected === affected);
  const inner = scene.nodes.filter((node) => node.affected);
  const hidden = scene.nodeCount - inner.length;
  const bubbles = [
    { id: REST, redundancy: 2, bubble: ["the", "rest"], next: edge(false) },
    { id: MORE, redundancy: inner[0]?.redundancy, bubble: [number(hidden), "more"], next: hidden > 0 ? edge(true) : [] },
  ].filter(({ next }) => next.length);
  const stubs = bubbles.flatMap(({ id, next }) => next.map((node) => ({ source: id, target: node.id, stub: true })));
  const outerFirst = scene.nodes.toSorted((a, b) => a.affected - b.affected);
  const nodes = [...bubbles.filter(({ id }) => id === REST), ...outerFirst, ...bubbles.filter(({ id }) => id === MORE)];
  return { ...scene, nodes, links: [...stubs, ...scene.links] };
}
