// One graph's card: what is wrong now, then the drawing, then the history and the figures.

import { get } from "./api.js";
import { chart, sparkline } from "./chart.js";
import { about, eventRow, figures, notices, rules } from "./details.js";
import { show } from "./dom.js";
import { drawing } from "./drawing.js";
import { Network } from "./network.js";
import { cutOffList, incidentList, pointList, verdict, watchList } from "./trouble.js";

const SHOWN_EVENTS = 6;
const HISTORY_MILLISECONDS = 5000;
const NO_HISTORY = { points: [], now: 0 };

export class Card {
  #network;
  #graph;
  #incidents;
  #histories = new Map();
  #fetched = { key: null, time: 0 };
  #span;

  constructor(element) {
    this.element = element;
    this.#network = new Network(element, () => this.#showLists());
  }

  update(graph, incidents, events) {
    [this.#graph, this.#incidents] = [graph, incidents];
    this.element.classList.toggle("outdated", !graph.current);
    this.element.classList.toggle("invalid", !graph.configuration || !graph.answer);
    this.#show(".name", graph.name);
    this.#show(".state", graph.state);
    this.#part(".state").className = `state badge ${graph.current ? "good" : "warn"}`;
    this.#show(".about", graph.configuration && about(graph.configuration));
    this.#show(".notices", notices(graph));
    this.#show(".verdict", verdict(graph));
    this.#show(".figures", figures(graph));
    this.#show(".rules", rules(graph.alerts.filter(({ rule }) => rule !== "watch")));
    this.#show(".events", events.slice(0, SHOWN_EVENTS).map(eventRow));
    this.#show(".drawing", drawing(graph.answer?.minCut));
    this.#showLists();
  }

  /** The drawing and the histories. If the graph has just gone, the next poll takes the card away. */
  async fetchMore(span) {
    if (!this.#graph.answer) return;
    const results = await Promise.allSettled([this.#network.refresh(this.#graph), this.#fetchHistories(span)]);
    for (const { reason } of results) if (reason) console.warn(reason);
    this.#showLists();
  }

  async #fetchHistories(span) {
    const { name, answer, standing, watches } = this.#graph;
    const key = JSON.stringify([span, this.element.clientWidth, answer.minCut?.value, standing, watches.map(({ minCut }) => minCut)]);
    if (key === this.#fetched.key && Date.now() - this.#fetched.time < HISTORY_MILLISECONDS) return;
    const wanted = ["minCut", "cutOffImpact", "exposedImpact", ...watches.map(({ watchName }) => `watch:${watchName}`)];
    const found = await Promise.all(wanted.map((series) => get("history", { graph: name, series, seconds: span })));
    this.#histories = new Map(wanted.map((series, i) => [series, found[i]]));
    [this.#fetched, this.#span] = [{ key, time: Date.now() }, span];
    this.#showCharts();
  }

  #showLists() {
    const [graph, incidents, { picture, selected }] = [this.#graph, this.#incidents, this.#network];
    if (!graph.configuration) return;
    const history = (name, limit) => sparkline(this.#histories.get(`watch:${name}`) ?? NO_HISTORY, this.#span, limit);
    this.#show(".incidents", incidentList(incidents, graph));
    this.#show(".cut-off-nodes", cutOffList(picture, incidents, graph));
    this.#show(".watches", watchList(graph, history));
    this.#show(".points", pointList(picture, selected, graph));
  }

  #showCharts() {
    const { alerts, configuration } = this.#graph;
    const unit = configuration?.impactProperty ?? "nodes";
    const charts = {
      cutOffImpact: { title: `Cut off (${unit})`, line: "trace" },
      exposedImpact: { title: `One failure away (${unit})`, line: "trace" },
      minCut: { title: "Minimum cut", line: "curve", limit: alerts.find(({ rule }) => rule === "below")?.limit },
    };
    for (const [series, options] of Object.entries(charts)) {
      const holder = this.#part(`[data-series=${series}] .chart`);
      this.#show(`[data-series=${series}] h3`, options.title);
      show(holder, chart(this.#histories.get(series) ?? NO_HISTORY, { ...options, span: this.#span, width: holder.clientWidth }));
    }
  }

  #part(selector) {
    return this.element.querySelector(selector);
  }

  #show(selector, content) {
    show(this.#part(selector), content);
  }
}
