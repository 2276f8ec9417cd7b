// Where each node of a scene goes: at its coordinates if most nodes have some, or else laid out.
// This runs in the browser, so that it costs the service nothing.

const ROUNDS = 18;
const UNREACHED = 0xffff;

/** A map from id to [x, y], with y growing downward. Nodes keep the places that `before` has. */
export function layOut(nodes, links, before, aspect) {
  const around = neighbours(nodes, links);
  if (isMapped(nodes)) return spread(filledIn(nodes, around, projected(nodes)));
  const kept = new Map(nodes.filter((node) => before?.has(node.id)).map(({ id }) => [id, before.get(id)]));
  if (kept.size >= 0.9 * nodes.length) return filledIn(nodes, around, kept);
  return packed(parts(nodes, around).map((part) => byStress(part, around)), aspect);
}

export const isMapped = (nodes) => {
  const places = nodes.filter((node) => node.place);
  return 2 * places.length >= nodes.length && new Set(places.map((node) => `${node.place}`)).size > 1;
};

export function bounds(points) {
  const box = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (const [x, y] of points) {
    [box.left, box.right] = [Math.min(box.left, x), Math.max(box.right, x)];
    [box.top, box.bottom] = [Math.min(box.top, y), Math.max(box.bottom, y)];
  }
  return { ...box, width: box.right - box.left, height: box.bottom - box.top };
}

/** Longitude and latitude go through Mercator's projection, as on the maps that people know. */
export function project([x, y, geographic]) {
  const latitude = (Math.max(-85, Math.min(85, y)) * Math.PI) / 180;
  return [x, geographic ? (-Math.asinh(Math.tan(latitude)) * 180) / Math.PI : -y];
}

const projected = (nodes) => new Map(nodes.filter((node) => node.place).map((node) => [node.id, project(node.place)]));

function neighbours(nodes, links) {
  const around = new Map(nodes.map((node) => [node.id, []]));
  for (const { source, target } of links) {
    around.get(source).push(target);
    around.get(target).push(source);
  }
  return around;
}

/** A node without a place goes beside its neighbours, or if it has none, in a row below. */
function filledIn(nodes, around, places) {
  const box = bounds(places.values());
  const step = (Math.max(box.width, box.height) || 1) / (2 * Math.sqrt(nodes.length) + 2);
  const queue = [...places.keys()];
  for (const id of queue) {
    const strangers = around.get(id).filter((other) => !places.has(other));
    [...new Set(strangers)].forEach((other, i) => {
      const [[x, y], angle] = [places.get(id), 2.39996 * (i + queue.length)];
      places.set(other, [x + step * Math.cos(angle), y + step * Math.sin(angle)]);
      queue.push(other);
    });
  }
  const perRow = Math.max(Math.floor(box.width / step), 1);
  nodes.filter((node) => !places.has(node.id)).forEach((node, i) => {
    places.set(node.id, [box.left + (i % perRow) * step, box.bottom + (1 + Math.floor(i / perRow)) * step]);
  });
  return places;
}

/** Push apart the nodes of one site, just far enough to tell them apart and to click them. */
function spread(places) {
  const points = [...places.values()];
  const box = bounds(points);
  const gap = Math.max(box.width, box.height) * Math.min(0.3 / Math.sqrt(points.length), 0.045);
  for (let round = 0; round < 30; round++) {
    points.sort((a, b) => a[0] - b[0]);
    points.forEach((a, i) => {
      for (let j = i + 1; j < points.length && points[j][0] - a[0] < gap; j++) {
        const b = points[j];
        const distance = Math.hypot(b[0] - a[0], b[1] - a[1]);
        if (distance >= gap) continue;
        const angle = distance ? Math.atan2(b[1] - a[1], b[0] - a[0]) : 2.39996 * j;
        const [dx, dy] = [Math.cos(angle), Math.sin(angle)].map((share) => (share * (gap - distance)) / 2);
        [a[0], a[1], b[0], b[1]] = [a[0] - dx, a[1] - dy, b[0] + dx, b[1] + dy];
      }
    });
  }
  return places;
}

/** The ids of each connected part, largest first. */
function parts(nodes, around) {
  const [seen, found] = [new Set(), []];
  for (const { id } of nodes) {
    if (seen.has(id)) continue;
    const part = new Set([id]);
    for (const member of part) for (const other of around.get(member)) part.add(other);
    part.forEach((member) => seen.add(member));
    found.push([...part]);
  }
  return found.sort((a, b) => b.length - a.length);
}

/**
 * Distances on the page follow distances in hops. Pairs are set right one at a time, by ever
 * smaller steps (Zheng, Pawar and Goodman, "Graph drawing by stochastic gradient descent", 2018).
 */
function byStress(ids, around) {
  const [count, hops] = [ids.length, hopsBetween(ids, around)];
  let seed = 1;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const [x, y] = [0, 1].map(() => Float64Array.from(ids, random));
  const pairs = new Uint32Array((count * (count - 1)) / 2);
  for (let i = 0, filled = 0; i < count; i++) {
    for (let j = 0; j < i; j++, filled++) {
      const place = Math.floor(random() * (filled + 1));
      pairs[filled] = pairs[place];
      pairs[place] = (i << 16) | j;
    }
  }
  const widest = hops.reduce((most, value) => Math.max(most, value), 1) ** 2;
  const rounds = count < 300 ? 4 * ROUNDS : ROUNDS;
  for (let round = 0; round < rounds; round++) {
    const rate = widest * (0.05 / widest) ** (round / (rounds - 1));
    for (let k = 0; k < pairs.length; k++) {
      const i = pairs[k] >>> 16;
      const j = pairs[k] & 0xffff;
      const wanted = hops[i * count + j];
      const dx = x[i] - x[j];
      const dy = y[i] - y[j];
      const distance = Math.sqrt(dx * dx + dy * dy) || 1e-9;
      const share = (Math.min(rate / (wanted * wanted), 1) * (distance - wanted)) / (2 * distance);
      x[i] -= share * dx;
      y[i] -= share * dy;
      x[j] += share * dx;
      y[j] += share * dy;
    }
  }
  return lying(ids, x, y);
}

function hopsBetween(ids, around) {
  const index = new Map(ids.map((id, i) => [id, i]));
  const lists = ids.map((id) => around.get(id).map((other) => index.get(other)));
  const hops = new Uint16Array(ids.length ** 2).fill(UNREACHED);
  ids.forEach((_, start) => {
    const [row, queue] = [hops.subarray(start * ids.length), [start]];
    row[start] = 0;
    for (const near of queue) {
      for (const far of lists[near]) {
        if (row[far] !== UNREACHED) continue;
        row[far] = row[near] + 1;
        queue.push(far);
      }
    }
  });
  return hops;
}

/** Turned so that the long axis runs across, with the first node on the left. */
function lying(ids, x, y) {
  const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
  const centred = (values, middle) => values.map((value) => value - middle);
  const [u, v] = [centred(x, mean(x)), centred(y, mean(y))];
  const moment = (a, b) => mean(a.map((value, i) => value * b[i]));
  const angle = Math.atan2(2 * moment(u, v), moment(u, u) - moment(v, v)) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const way = u[0] * cos + v[0] * sin > 0 ? -1 : 1;
  return new Map(ids.map((id, i) => [id, [way * (u[i] * cos + v[i] * sin), v[i] * cos - u[i] * sin]]));
}

/** Parts side by side in rows, to fill a frame of this width over height. */
function packed(laidOut, aspect) {
  const boxes = laidOut.map((places) => bounds(places.values()));
  const area = boxes.reduce((sum, box) => sum + (box.width + 1.5) * (box.height + 1.5), 0);
  const rowWidth = Math.max(Math.sqrt(area * aspect), boxes[0].width);
  const all = new Map();
  let [left, top, rowHeight] = [0, 0, 0];
  laidOut.forEach((places, i) => {
    const box = boxes[i];
    if (left > 0 && left + box.width > rowWidth) [left, top, rowHeight] = [0, top + rowHeight + 1.5, 0];
    for (const [id, [x, y]] of places) all.set(id, [left + x - box.left, top + y - box.top]);
    [left, rowHeight] = [left + box.width + 1.5, Math.max(rowHeight, box.height)];
  });
  return all;
}
