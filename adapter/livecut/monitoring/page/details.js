// The rest of a graph's card: its notices, its figures, its rules and the messages that they sent.

import { bytes, clockOf, duration, html, number } from "./dom.js";
import { isListed } from "./trouble.js";

const RULE_TONES = { ok: "good", undecided: "warn", firing: "bad" };
const RULE_NAMES = {
  below: (limit) => `cut below ${number(limit)}`,
  drop: (limit) => `cut falls by ${number(100 * limit)}%`,
  split: () => "graph splits",
  stale: (limit) => `stale for ${duration(limit)}`,
  cutOff: (limit) => (limit ? `${number(limit)} or more cut off` : "any node cut off"),
  exposed: (limit) => (limit ? `${number(limit)} or more exposed` : "any node exposed"),
};

export function about({ relationshipTypes, relationshipWeightProperty: weight, epsilon }) {
  const types = relationshipTypes.join(", ") || "all relationships";
  return [types, weight && `weighted by ${weight}`, `ε = ${epsilon}`].filter(Boolean).join(" · ");
}

export function notices({ current, state, error, answer, warnings, alerts }) {
  const notice = (tone, title, text) =>
    html("p", { class: `notice ${tone}` }, html("strong", {}, title), text);
  const firing = alerts.filter((alert) => alert.state === "firing" && !isListed(alert) && alert.rule !== "watch");
  return [
    !current && notice("warn", answer ? "Not current" : "No answer", error ?? `The graph is ${state}.`),
    ...firing.map((alert) => notice("bad", `Firing since ${clockOf(alert.since)}`, alert.summary)),
    ...warnings.map((warning) => notice("warn", "Warning", warning)),
  ];
}

export function figures({ answer, sketchBytes, lagSeconds }) {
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

export function rules(alerts) {
  if (!alerts.length) return html("span", { class: "note" }, "No alerts are set on this graph.");
  return alerts.map(({ rule, limit, state }) =>
    html("span", { class: `badge ${RULE_TONES[state]}` }, `${RULE_NAMES[rule]?.(limit) ?? rule}: ${state}`),
  );
}

export const eventRow = ({ status, time, summary }) =>
  html(
    "li",
    { class: status === "firing" ? "bad" : "good" },
    html("time", { datetime: time, title: time }, clockOf(time)),
    html("b", {}, status),
    html("span", {}, summary),
  );
