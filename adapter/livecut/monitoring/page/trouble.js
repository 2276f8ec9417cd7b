// What is wrong now, in words: the verdict, the open incidents, the single points and the watches.

import { clockOf, count, html, number } from "./dom.js";
import { subjectKey } from "./marks.js";
import { nameOf, nameOfAll, someNames } from "./names.js";

const SHOWN_INCIDENTS = 4;
const SHOWN_POINTS = 6;
const CHANGES = { deleted: "was deleted", down: "went down", weight: "lost its weight", left: "left the graph", root: "is no root any more" };
const INCIDENT_WORDS = { cutOff: "cut off", exposed: "left exposed", split: "split off" };

/** The rules that are listed as incidents. The others are notices. */
export const isListed = ({ rule }) => rule in INCIDENT_WORDS;

export function damage(nodes, impact, { impactProperty }) {
  return count(nodes, "node") + (impactProperty ? ` (${number(impact)} ${impactProperty})` : "");
}

export function verdict({ standing, configuration: config }) {
  if (!standing) return [];
  const tile = (tone, headline, nodes, impact, note) =>
    html(
      "div",
      { class: `tile ${tone}` },
      html("strong", {}, headline),
      html("span", {}, nodes > 0 && config.impactProperty && html("b", {}, `${number(impact)} ${config.impactProperty} `), note),
    );
  const { cutOffNodes, cutOffImpact, exposedNodes, exposedImpact } = standing;
  const supply = config.rootLabels?.length ? `a ${config.rootLabels.join(" or ")}` : "the main network";
  return [
    cutOffNodes
      ? tile("bad", `${count(cutOffNodes, "node")} cut off`, cutOffNodes, cutOffImpact, `with no path to ${supply}`)
      : tile("good", "Nothing is cut off", 0, 0, `Every node has a path to ${supply}.`),
    exposedNodes
      ? tile("warn", `${count(exposedNodes, "node")} one failure away`, exposedNodes, exposedImpact, "relying on a single link")
      : tile("good", "Nothing is exposed", 0, 0, "No single link can cut a node off."),
  ];
}

export function incidentList(incidents, { configuration: config }) {
  const listed = incidents.filter(isListed);
  // One failure that splits a graph also cuts nodes off. Say it once.
  const told = (split) => listed.some((other) => other.rule === "cutOff" && other.nodeCount === split.nodeCount && other.nodes[0]?.elementId === split.nodes[0]?.elementId);
  const open = listed.filter((incident) => incident.rule !== "split" || !told(incident));
  open.sort((a, b) => (a.rule === "exposed") - (b.rule === "exposed") || b.impact - a.impact);
  if (!open.length) return [];
  return [
    html("h3", {}, `Open incidents (${number(open.length)})`),
    open.slice(0, SHOWN_INCIDENTS).map((incident) => incidentRow(incident, config)),
    open.length > SHOWN_INCIDENTS && html("a", { class: "note", href: "api/v1/incidents?status=firing" }, `and ${number(open.length - SHOWN_INCIDENTS)} smaller`),
  ].flat();
}

function incidentRow({ rule, nodeCount, remaining, impact, since, nodes, cause, grouped }, config) {
  const recovered = remaining < nodeCount && ` ${number(nodeCount - remaining)} have recovered.`;
  return html(
    "div",
    { class: `incident ${rule === "exposed" ? "warn" : "bad"}` },
    html("time", { datetime: since, title: since }, clockOf(since)),
    html("strong", {}, `${damage(nodeCount, impact, config)} ${INCIDENT_WORDS[rule]}`),
    html("p", {}, causeOf(cause), grouped > 1 && ` A group of ${number(grouped)} incidents.`),
    html("p", { class: "note" }, `Affected: ${someNames(nodes, nodeCount)}.`, recovered),
  );
}

function causeOf(cause) {
  const parts = [
    ...(cause?.nodes ?? []).map((node) => `${nameOf(node)} ${CHANGES[node.change] ?? node.change}`),
    ...(cause?.relationships ?? []).map((link) => `${nameOfAll([link.source, link.target])} ${CHANGES[link.change] ?? link.change}`),
  ];
  if (!cause?.known || !parts.length) return "The cause is not known.";
  const shown = [...new Set(parts.slice(0, 2))];
  const others = cause.nodeCount + cause.relationshipCount - Math.min(parts.length, 2);
  return [shown.join(", "), others > 0 && `, with ${count(others, "more change")}`, cause.user && ` (by ${cause.user})`, "."].filter(Boolean).join("");
}

/** Those that are cut off, unless the incidents account for them all. */
export function cutOffList(picture, incidents, { standing }) {
  const told = incidents.filter(({ rule }) => rule === "cutOff").reduce((sum, { remaining }) => sum + remaining, 0);
  if (!picture?.cutOff.length || !standing || standing.cutOffNodes <= told) return [];
  const nodes = picture.cutOff.map((node) => ({ name: nameOf(node) + (node.down ? " (down)" : "") }));
  return [html("h3", {}, "Cut off"), html("p", { class: "names" }, `${someNames(nodes, standing.cutOffNodes, nodes.length)}.`)];
}

/** Links and nodes in one ranking. A node is left out where its link tells the same story. */
export function singlePoints(picture) {
  const nodes = (picture?.singleNodes?.nodes ?? []).map((node) => ({ ...node, kind: "node", ids: [node.id], nodes: [node] }));
  const links = (picture?.singleLinks ?? []).map((link) => ({ ...link, kind: "link", ids: [link.source, link.target], nodes: link.ends }));
  const repeats = (node) => links.some((link) => link.source === node.id && link.nodeCount === node.nodeCount);
  return [...links, ...nodes.filter((node) => !repeats(node))]
    .sort((a, b) => b.impact - a.impact || b.nodeCount - a.nodeCount)
    .slice(0, SHOWN_POINTS);
}

export function pointList(picture, selected, { configuration: config }) {
  const points = singlePoints(picture);
  if (!points.length) return [];
  const row = ({ ids, kind, nodes, nodeCount, impact }, i) =>
    html(
      "button",
      { class: "point", "data-subject": subjectKey(ids), "aria-pressed": subjectKey(ids) === selected },
      html("b", { class: "rank" }, `${i + 1}`),
      html("span", {}, html("span", { class: "note" }, `${kind} `), nameOfAll(nodes)),
      html("span", { class: "cost" }, html("b", {}, config.impactProperty ? number(impact) : count(nodeCount, "node")), config.impactProperty && html("span", { class: "note" }, count(nodeCount, "node"))),
    );
  return [
    html("h3", {}, "Worst single points", html("span", { class: "note" }, `${config.impactProperty ?? ""} cut off if it fails`)),
    ...points.map(row),
    html("p", { class: "caption" }, caveat(picture)),
  ];
}

function caveat({ singleNodes: ranked, scenes }) {
  if (!ranked) return "Nodes are being ranked.";
  if (!ranked.nodes) return "Only links are ranked here. For nodes, call livecut.singlePoints.";
  const age = scenes[0]?.kind === "whole" ? "" : `Nodes were ranked at ${clockOf(ranked.asOf)}. `;
  return age + (ranked.exact ? "" : "They are ranked on a sample, which can overstate them.");
}

export function watchList({ watches }, sparkline) {
  if (!watches.length) return [];
  const row = ({ watchName, minCut, exact, lowerBound, upperBound, alertBelow, problem, warnings }) => {
    const tone = minCut === null ? "warn" : upperBound < alertBelow ? "bad" : lowerBound < alertBelow ? "warn" : "good";
    const notes = [!exact && minCut !== null && `${number(lowerBound)} to ${number(upperBound)}`, alertBelow && `${tone === "bad" ? "" : "alert "}below ${number(alertBelow)}`];
    return html(
      "div",
      { class: `watch ${tone}` },
      html("span", {}, watchName),
      sparkline(watchName, alertBelow),
      html("span", { class: "cost" }, html("b", {}, number(minCut)), html("span", { class: "note" }, notes.filter(Boolean).join(", "))),
      [problem, ...warnings].filter(Boolean).map((text) => html("p", { class: "note" }, text)),
    );
  };
  return [html("h3", {}, "Watches", html("span", { class: "note" }, "weakest cut between two sets")), ...watches.map(row)];
}
