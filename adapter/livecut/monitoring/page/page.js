// Poll the JSON API and keep one card for each graph up to date.

import { chart } from "./chart.js";
import { bytes, clock, duration, html, number, show } from "./dom.js";
import { drawing } from "./drawing.js";

const POLL_MILLISECONDS = 1000;
const SHOWN_EVENTS = 5;
const RULE_TONES = { ok: "good", undecided: "warn", firing: "bad" };
const RULE_NAMES = {
  below: (limit) => `cut below ${number(limit)}`,
  drop: (limit) => `cut falls by ${number(100 * limit)}%`,
  split: () => "graph splits",
  stale: (limit) => `stale for ${duration(limit)}`,
};

const $ = (selector, root = document) => root.querySelector(selector);
const cards = new Map();
let lastHeard = null;

async function get(path) {
  const response = await fetch(`api/v1/${path}`, { signal: AbortSignal.timeout(5000) });
  if (!response.ok) throw new Error(`${path}: ${response.status}`);
  return response.json();
}

async function refresh() {
  const span = Number($("#span").value);
  const [{ graphs, problem }, { events }] = await Promise.all([get("graphs"), get("alerts")]);
  const histories = await Promise.all(
    graphs.map(({ name }) => get(`history?${new URLSearchParams({ graph: name, seconds: span })}`)),
  );
  arrange(graphs.map((graph) => graph.name));
  graphs.forEach((graph, i) => {
    const own = events.filter((event) => event.graph === graph.name);
    render(cards.get(graph.name), graph, histories[i], span, own);
  });
  $("#empty").hidden = graphs.length > 0;
  show($("#empty"), problem ?? "No graph is followed yet. Define one with livecut.graph.create or livecut run --graph.");
  const firing = graphs.flatMap((graph) => graph.alerts).filter((alert) => alert.state === "firing");
  document.title = firing.length ? `(${firing.length} firing) livecut` : "livecut";
}

function arrange(names) {
  if (JSON.stringify(names) === JSON.stringify([...cards.keys()])) return;
  cards.clear();
  for (const name of names) cards.set(name, $("#graph").content.firstElementChild.cloneNode(true));
  $("main").replaceChildren(...cards.values());
}

function render(card, graph, history, span, events) {
  card.classList.toggle("outdated", !graph.current);
  card.classList.toggle("invalid", !graph.configuration);
  show($(".name", card), graph.name);
  show($(".state", card), graph.state);
  $(".state", card).className = `state badge ${graph.current ? "good" : "warn"}`;
  show($(".about", card), graph.configuration && about(graph.configuration));
  show($(".notices", card), notices(graph));
  show($(".figures", card), figures(graph));
  const limit = graph.alerts.find((alert) => alert.rule === "below")?.limit;
  show($(".chart", card), chart(history, span, limit, $(".chart", card).clientWidth));
  show($(".rules", card), rules(graph.alerts));
  show($(".events", card), events.slice(0, SHOWN_EVENTS).map(eventRow));
  show($(".drawing", card), drawing(graph.answer?.minCut));
}

function about({ relationshipTypes, relationshipWeightProperty: weight, epsilon }) {
  const types = relationshipTypes.join(", ") || "all relationships";
  return [types, weight && `weighted by ${weight}`, `ε = ${epsilon}`].filter(Boolean).join(" · ");
}

function notices({ current, state, error, answer, warnings, alerts }) {
  const notice = (tone, title, text) =>
    html("p", { class: `notice ${tone}` }, html("strong", {}, title), text);
  const firing = alerts.filter((alert) => alert.state === "firing");
  return [
    !current && notice("warn", answer ? "Not current" : "No answer", error ?? `The graph is ${state}.`),
    ...firing.map((alert) => notice("bad", `Firing since ${clockOf(alert.since)}`, alert.summary)),
    ...warnings.map((warning) => notice("warn", "Warning", warning)),
  ];
}

function figures({ answer, sketchBytes, lagSeconds }) {
  const figure = (title, value, note) =>
    html(
      "div",
      {},
      html("dt", {}, title),
      html("dd", { class: "value" }, value),
      html("dd", { class: "note" }, note),
    );
  const cut = answer?.minCut;
  return [
    figure("Minimum cut", number(cut?.value), answer && (cut ? bounds(cut) : "fewer than two nodes")),
    figure("Components", number(answer?.componentCount)),
    figure("Bridges", number(answer?.bridgeCount), answer?.bridgesExact === false && "at most"),
    figure("Nodes", number(answer?.nodeCount)),
    figure("Relationships", number(answer?.relationshipCount), answer && `sketch of ${bytes(sketchBytes)}`),
    figure("Lag", duration(lagSeconds), answer && `answer of ${clockOf(answer.asOf)}`),
  ];
}

const bounds = (cut) => (cut.exact ? "exact" : `${number(cut.lowerBound)} to ${number(cut.upperBound)}`);

const clockOf = (timestamp) => clock(Date.parse(timestamp) / 1000);

function rules(alerts) {
  if (!alerts.length) return html("span", { class: "note" }, "No alerts are set on this graph.");
  return alerts.map(({ rule, limit, state }) =>
    html("span", { class: `badge ${RULE_TONES[state]}` }, `${RULE_NAMES[rule](limit)}: ${state}`),
  );
}

const eventRow = ({ status, time, summary }) =>
  html(
    "li",
    { class: status === "firing" ? "bad" : "good" },
    html("time", { datetime: time, title: time }, clockOf(time)),
    html("b", {}, status),
    html("span", {}, summary),
  );

async function poll() {
  let offline = false;
  try {
    await refresh();
    lastHeard = Date.now() / 1000;
  } catch (error) {
    console.warn(error);
    offline = true;
    const age = lastHeard ? ` What is shown is from ${clock(lastHeard)}.` : "";
    show($("#offline"), `The service does not answer.${age} Trying again.`);
  }
  $("#offline").hidden = !offline;
  document.body.classList.toggle("offline", offline);
  setTimeout(poll, POLL_MILLISECONDS);
}

poll();
