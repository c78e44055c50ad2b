// Draws a graph from top to bottom. A node is {shape, text, side, group}, and an edge {from, to, text, faulty}.
const CHARACTER = 7.9;

// Breadth first within a group, and each group below those that lead to it. Groups come in topological order.
function assignRows(nodes, edges) {
  for (const node of nodes) node.next = [];
  for (const edge of edges) edge.from.next.push(edge.to);
  const groups = new Map();
  for (const node of [...nodes].sort((a, b) => a.group - b.group)) {
    groups.set(node.group, [...(groups.get(node.group) ?? []), node]);
  }
  const top = new Map();
  for (const [group, members] of groups) {
    const seeds = members.filter((node) => node.entry);
    for (const node of seeds) node.row = top.get(group) ?? 0;
    for (const seed of [null, ...members]) {
      if (seed?.row !== undefined) continue;
      if (seed) seed.row = top.get(group) ?? 0;
      const queue = seed ? [seed] : seeds;
      for (const node of queue) {
        for (const next of node.next) {
          if (next.group !== group || next.row !== undefined) continue;
          next.row = node.row + 1;
          queue.push(next);
        }
      }
    }
    const below = Math.max(...members.map((node) => node.row)) + 1;
    for (const next of members.flatMap((node) => node.next).filter((node) => node.group !== group)) {
      top.set(next.group, Math.max(top.get(next.group) ?? 0, below));
      next.entry = true;
    }
  }
}

function assignPositions(nodes, edges) {
  assignRows(nodes, edges);
  const levels = [];
  for (const node of nodes) (levels[node.row] ??= []).push(node);
  const rows = levels.flatMap((level) => chunks(level, 6));
  rows.forEach((row, y) => row.forEach((node) => (node.row = y)));
  const pitch = edges.some((edge) => edge.text.length > 2) || nodes.some((node) => node.shape === "text") ? 74 : 62;
  rows.forEach((row, y) => {
    for (const node of row) {
      const above = edges.filter((edge) => edge.to === node && edge.from.row < y).map((edge) => edge.from.x);
      node.pull = above.reduce((sum, x) => sum + x, 0) / (above.length || 1);
    }
    row.sort((a, b) => a.pull - b.pull);
    let x = 0;
    for (const node of row) {
      node.x = x + node.width / 2;
      node.y = y * pitch;
      x += node.width + node.aside + 30;
    }
    const shift = (row[0].x + row.at(-1).x) / 2;
    for (const node of row) node.x -= shift;
  });
}

// Where the way from the node's centre to a point leaves the node.
function border(node, [x, y]) {
  const [dx, dy] = [x - node.x, y - node.y];
  const reach = node.shape === "place" ? Math.hypot(dx, dy) / (node.width / 2 + 1)
    : Math.max(Math.abs(dx) / (node.width / 2 + 1), Math.abs(dy) / 14);
  return [node.x + dx / (reach || 1), node.y + dy / (reach || 1)];
}

function tip([fromX, fromY], [x, y]) {
  const angle = (Math.atan2(y - fromY, x - fromX) * 180) / Math.PI;
  return svg("path", { class: "tip", d: "M0 0L-9 -4L-9 4Z", transform: `translate(${x} ${y}) rotate(${angle})` });
}

function mergeParallel(edges) {
  const merged = [];
  for (const edge of edges) {
    const same = merged.find((other) => other.from === edge.from && other.to === edge.to);
    if (same) same.parts.push(edge);
    else merged.push({ from: edge.from, to: edge.to, parts: [edge] });
  }
  for (const edge of merged) {
    edge.shown = edge.parts.filter((part) => part.text).sort((a, b) => !!b.faulty - !!a.faulty);
    if (edge.shown.length > 4) edge.shown = [...edge.shown.slice(0, 3), { text: `+${edge.shown.length - 3} more` }];
    edge.text = edge.shown.map((part) => part.text).join(", ");
  }
  return merged;
}

function drawEdge(edge, edges, placed, include) {
  const { from, to } = edge;
  let path, head, x, y, side = "left";
  if (from === to) {
    const right = from.x + from.width / 2;
    path = `M${right} ${from.y - 7}C${right + 36} ${from.y - 24} ${right + 36} ${from.y + 24} ${right} ${from.y + 7}`;
    head = tip([right + 36, from.y + 20], [right, from.y + 7]);
    [x, y] = [right + 32, from.y];
  } else {
    const [dx, dy] = [to.x - from.x, to.y - from.y];
    const span = placed ? 1 : Math.abs(to.row - from.row);
    const returns = edges.some((other) => other.from === to && other.to === from);
    // A long way down passes on the left, clear of the loops.
    const bend = span > 1 ? Math.min(60 + from.width / 2 + 22 * span, 280) * (dy > 0 && from.group !== to.group ? -1 : 1) : returns || span === 0 ? (placed ? 16 : 34) : 0;
    const length = Math.hypot(dx, dy) || 1;
    const control = [from.x + dx / 2 + (dy / length) * bend, from.y + dy / 2 - (dx / length) * bend];
    const [start, end] = [border(from, control), border(to, control)];
    path = `M${start}Q${control} ${end}`;
    head = tip(control, end);
    [x, y] = [0, 1].map((i) => (start[i] + 2 * control[i] + end[i]) / 4);
    if (bend !== 0 ? dy * bend < 0 : dx < 0) side = "right";
    x += side === "left" ? 7 : -7;
  }
  include(x, y);
  include(x + (side === "left" ? 1 : -1) * edge.text.length * CHARACTER, y);
  const label = edge.shown.map((part, i) => [i > 0 && ", ", svg("tspan", { class: part.faulty ? "faulty" : "" }, part.text)]);
  const group = svg("g", { class: edge.parts.every((part) => part.faulty) ? "faulty" : "" },
    svg("path", { class: "arrow", d: path }), head, svg("text", { x, y, class: `label ${side}` }, label));
  for (const part of edge.parts) part.element = group;
  return group;
}

function drawNode(node, placed, include) {
  const { x, y, width } = node;
  include(x - width / 2, y);
  include(x + width / 2 + (placed ? 0 : node.aside), y + (placed ? 20 : 0));
  if (placed) [-1, 1].forEach((sign) => include(x + (sign * (node.side ?? "").length * CHARACTER) / 2, y));
  node.inner = svg("text", { x, y, class: node.faulty ? "faulty" : "" }, node.text);
  node.element = svg("g", { class: node.shape }, svg("title", {}, node.name ?? node.text),
    node.shape === "place" ? svg("circle", { class: "shape", cx: x, cy: y, r: width / 2 })
      : node.shape !== "text" && svg("rect", { class: "shape", x: x - width / 2, y: y - 13, width, height: 26, rx: node.shape === "state" ? 13 : 2 }),
    node.inner,
    node.side && svg("text", placed ? { x, y: y + 26, class: "label" } : { x: x + width / 2 + 5, y, class: "label left" }, node.side));
  return node.element;
}

function drawFrames(nodes, edges, include) {
  const cyclic = new Set(edges.filter((edge) => edge.from.group === edge.to.group).map((edge) => edge.from.group));
  return [...cyclic].map((group) => {
    const members = nodes.filter((node) => node.group === group);
    const x = Math.min(...members.map((node) => node.x - node.width / 2)) - 10;
    const y = Math.min(...members.map((node) => node.y)) - 21;
    const right = Math.max(...members.map((node) => node.x + node.width / 2 + node.aside)) + 10;
    const bottom = Math.max(...members.map((node) => node.y)) + 21;
    include(x, y);
    include(right, bottom);
    return svg("rect", { class: "frame", x, y, width: right - x, height: bottom - y, rx: 10 });
  });
}

function drawGraph(nodes, plainEdges, { description, placed = false, framed = false }) {
  const edges = mergeParallel(plainEdges);
  for (const node of nodes) {
    node.group ??= 0;
    node.width = node.shape === "place" ? 32 : Math.max(26, node.text.length * CHARACTER + 16);
    const loop = edges.find((edge) => edge.from === node && edge.to === node);
    node.aside = loop ? 34 + loop.text.length * CHARACTER : (node.side?.length ?? 0) * CHARACTER;
  }
  if (!placed) assignPositions(nodes, edges);
  const [xs, ys] = [[], []];
  const include = (x, y) => xs.push(x) && ys.push(y);
  const parts = [framed && drawFrames(nodes, edges, include), edges.map((edge) => drawEdge(edge, edges, placed, include)),
    nodes.map((node) => drawNode(node, placed, include))];
  if (nodes.length === 0) include(0, 0);
  const [left, top] = [Math.min(...xs) - 8, Math.min(...ys) - 20];
  const [width, height] = [Math.max(...xs) + 8 - left, Math.max(...ys) + 20 - top];
  // It shrinks to fit, but not so far that it cannot be read. Past that it scrolls.
  const style = `width: clamp(${width * 0.62}px, 100%, ${width}px)`;
  return html("div", { class: "scroll", tabindex: 0, role: "img", "aria-label": description },
    svg("svg", { viewBox: `${left} ${top} ${width} ${height}`, style }, parts));
}
