// Poll the JSON API and keep one card for each graph up to date.

import { get } from "./api.js";
import { Card } from "./card.js";
import { clock, clockOf, count, html, show } from "./dom.js";

const POLL_MILLISECONDS = 1000;

const $ = (selector) => document.querySelector(selector);
let cards = new Map();
let lastHeard = null;

async function refresh() {
  const [{ graphs, problem }, { events }, { incidents }] = await Promise.all([
    get("graphs"),
    get("alerts"),
    get("incidents", { status: "firing", limit: 1000 }),
  ]);
  const of = (graph, items) => items.filter((item) => item.graph === graph.name);
  arrange(graphs.map((graph) => graph.name));
  for (const graph of graphs) cards.get(graph.name).update(graph, of(graph, incidents), of(graph, events));
  show($("#graphs"), graphs.length > 1 && graphs.map((graph, i) => shortcut(graph, of(graph, incidents), i)));
  show($("#ended"), incidents.filter(({ rule }) => rule === "ended").map(ended));
  $("#empty").hidden = graphs.length > 0;
  show($("#empty"), problem ?? "No graph is followed yet. Define one with livecut.graph.create or livecut run --graph.");
  document.title = incidents.length ? `(${incidents.length} firing) livecut` : "livecut";
  await Promise.all([...cards.values()].map((card) => card.fetchMore(Number($("#span").value))));
}

function arrange(names) {
  if (JSON.stringify(names) === JSON.stringify([...cards.keys()])) return;
  const made = () => new Card($("#graph").content.firstElementChild.cloneNode(true));
  cards = new Map(names.map((name) => [name, cards.get(name) ?? made()]));
  const elements = [...cards.values()].map((card) => card.element);
  elements.forEach((element, i) => (element.id = `graph-${i}`));
  $("main").replaceChildren(...elements);
}

/** So that trouble in a graph further down is seen without scrolling. */
function shortcut({ name, current, standing }, incidents, i) {
  const cutOff = standing?.cutOffNodes;
  const trouble = cutOff ? `${count(cutOff, "node")} cut off` : incidents.length > 0 && `${incidents.length} firing`;
  const [tone, text] = trouble ? ["bad", `: ${trouble}`] : current ? ["good", ""] : ["warn", ": not current"];
  return html("a", { class: `badge ${tone}`, href: `#graph-${i}` }, name, text);
}

const ended = ({ graph, since, summary }) =>
  html("p", { class: "notice bad" }, html("strong", {}, `${graph}, since ${clockOf(since)}`), summary);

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
