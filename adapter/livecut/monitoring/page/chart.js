// A figure over time: a step line inside the band of its bounds.

import { clock, html, number, svg } from "./dom.js";

const HEIGHT = 150;
const MARGIN = { top: 12, right: 14, bottom: 24, left: 60 };
const TIME_STEPS = [5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400, 21600, 43200];

export function chart({ points, now }, { span, limit, width, title, line }) {
  if (!points.some((point) => point.value !== null)) {
    return html("p", { class: "note" }, "No answer in this time.");
  }
  const start = Math.min(Math.max(now - span, points[0].time), now - 20);
  const ticks = valueTicks(Math.max(limit ?? 0, ...points.map((point) => point.upperBound ?? point.value ?? 0)));
  const [left, right] = [MARGIN.left, width - MARGIN.right];
  const [top, bottom] = [MARGIN.top, HEIGHT - MARGIN.bottom];
  const x = (time) => left + (Math.max(time - start, 0) / (now - start)) * (right - left);
  const y = (value) => bottom - (value / ticks.at(-1)) * (bottom - top);
  const steps = points.map((point, i) => ({
    ...point,
    from: x(point.time),
    to: x(points[i + 1]?.time ?? now),
  }));
  const level = (value, name) =>
    svg("line", { class: name, x1: left, x2: right, y1: y(value), y2: y(value) });
  const label = (at, height, anchor, text, name = "") =>
    svg("text", { x: at, y: height, "text-anchor": anchor, class: name }, text);
  const last = points.at(-1);
  return svg(
    "svg",
    { viewBox: `0 0 ${width} ${HEIGHT}`, role: "img", "aria-label": title },
    ticks.map((tick) => level(tick, "grid")),
    ticks.map((tick) => label(left - 8, y(tick) + 4, "end", shortNumber(tick))),
    timeTicks(start, now, (right - left) / 90)
      .filter(([time]) => x(time) < right - 14)
      .map(([time, text]) => label(x(time), HEIGHT - 6, "middle", text)),
    steps
      .filter((step) => step.value === null)
      .map(({ from, to }) =>
        svg(
          "rect",
          { class: "gap", x: from, y: top, width: Math.max(to - from, 0), height: bottom - top },
          svg("title", {}, "No current answer"),
        ),
      ),
    band(steps, y) && svg("path", { class: "band", d: band(steps, y) }),
    limit && level(limit, "limit"),
    limit && label(left + 6, y(limit) + 15, "start", `alert below ${number(limit)}`, "limit-label"),
    svg("path", { class: line, d: curve(steps, y) }),
    last.value !== null && svg("circle", { class: "latest", cx: right, cy: y(last.value), r: 4 }),
  );
}

/** The same in the room of a word, without axes. */
export function sparkline({ points, now }, span, limit) {
  const [width, height] = [84, 26];
  const start = Math.min(Math.max(now - span, points[0]?.time ?? now), now - 20);
  const highest = Math.max(limit ?? 0, ...points.map((point) => point.value ?? 0)) || 1;
  const x = (time) => Math.round((Math.max(time - start, 0) / (now - start)) * width);
  const y = (value) => height - 2 - (value / highest) * (height - 4);
  const steps = points.map((point, i) => ({ ...point, from: x(point.time), to: x(points[i + 1]?.time ?? now) }));
  return svg(
    "svg",
    { class: "sparkline", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": "Its history" },
    limit && svg("line", { class: "limit", x1: 0, x2: width, y1: y(limit), y2: y(limit) }),
    svg("path", { class: "trace", d: curve(steps, y) }),
  );
}

function curve(steps, y) {
  const parts = steps.map(({ value, from, to }, i) => {
    if (value === null) return "";
    const joined = i > 0 && steps[i - 1].value !== null;
    return `${joined ? "L" : "M"}${from} ${y(value)}H${to}`;
  });
  return parts.join("");
}

const band = (steps, y) =>
  steps
    .filter((step) => step.upperBound > step.lowerBound)
    .map((step) => `M${step.from} ${y(step.lowerBound)}V${y(step.upperBound)}H${step.to}V${y(step.lowerBound)}Z`)
    .join("");

/** Round values from 0 to just past `highest`. */
function valueTicks(highest) {
  const top = (highest || 1) * 1.05;
  const unit = 10 ** Math.floor(Math.log10(top / 4));
  const step = [1, 2, 5, 10].map((factor) => factor * unit).find((size) => top / size <= 4);
  return Array.from({ length: Math.ceil(top / step) + 1 }, (_, i) => i * step);
}

function timeTicks(start, end, most) {
  const step = TIME_STEPS.find((size) => (end - start) / size <= most) ?? TIME_STEPS.at(-1);
  const ticks = [];
  for (let time = Math.ceil(start / step) * step; time <= end; time += step) {
    ticks.push([time, clock(time, step < 60 ? "medium" : "short")]);
  }
  return ticks;
}

const shortNumber = (value) =>
  value >= 1e5 && value < 1e15 ? value.toLocaleString("en", { notation: "compact" }) : number(value);
