// Draws the report's net where explain/drawing.cpp has laid it out. `show` puts a moment of a run on it.
const RADIUS = 15;
const halfSize = (node) => (node.kind === "activity" ? [node.width / 2, node.height / 2] : node.kind === "silent" ? [6, RADIUS] : [RADIUS, RADIUS]);
const boxOf = ({ x, y, width, height }) => ({ left: x - width / 2 - 12, top: y - height / 2 - 12, right: x + width / 2 + 12, bottom: y + height / 2 + 20 });

function covers(node, [x, y]) {
  const [across, down] = halfSize(node);
  return node.kind === "place" ? Math.hypot(x - node.x, y - node.y) <= RADIUS + 1 : Math.abs(x - node.x) <= across + 1 && Math.abs(y - node.y) <= down + 1;
}

// The route from where it leaves the node at its start.
function leaving(node, route) {
  const first = route.findIndex((point) => !covers(node, point));
  if (first <= 0) return route;
  let [inside, outside] = [route[first - 1], route[first]];
  for (let i = 0; i < 12; i++) {
    const middle = [(inside[0] + outside[0]) / 2, (inside[1] + outside[1]) / 2];
    if (covers(node, middle)) inside = middle;
    else outside = middle;
  }
  return [inside, ...route.slice(first)];
}

function drawArc(edge) {
  const backwards = leaving(edge.to, leaving(edge.from, chunks(edge.route, 2)).reverse());
  edge.points = [...backwards].reverse();
  const head = (points) => tip(points.find(([x, y]) => Math.hypot(x - points[0][0], y - points[0][1]) > 6) ?? points.at(-1), points[0]);
  const weights = [edge.forth, edge.back].filter(Boolean);
  const label = [weights.some((weight) => weight !== "1") && weights.map(brief).join(" / "), edge.note].filter(Boolean).join(", ");
  const [a, b] = [edge.points[(edge.points.length - 1) >> 1], edge.points[edge.points.length >> 1]];
  edge.element = svg("g", { class: "arc" }, svg("path", { class: "arrow", d: `M${edge.points.join("L")}` }), head(backwards), edge.back && head(edge.points),
    label && svg("text", { class: "label", x: (a[0] + b[0]) / 2, y: (a[1] + b[1]) / 2 - 8 }, label));
  return edge.element;
}

function drawSymbol(node) {
  const { x, y, kind, lines } = node;
  const [across, down] = halfSize(node);
  const line = (text, i) => (kind === "activity" ? svg("text", { x, y: y + 14 * (i - (lines.length - 1) / 2) }, text)
    : svg("text", { class: "label name", x, y: y + RADIUS + 10 + 11 * i }, text));
  const role = [node.isStart && "start", node.isEnd && "end"].filter(Boolean).join(", ");
  node.title = svg("title", {}, node.name);
  node.count = kind === "place" ? svg("text", { class: "tokens", x, y }) : svg("text", { class: "label order", x, y: y - down - 9 });
  node.element = svg("g", { class: kind }, node.title,
    kind === "place" ? svg("circle", { class: "shape", cx: x, cy: y, r: RADIUS })
      : svg("rect", { class: "shape", x: x - across, y: y - down, width: 2 * across, height: 2 * down, rx: kind === "activity" ? 5 : 1 }),
    node.isEnd && svg("circle", { class: "ring", cx: x, cy: y, r: RADIUS - 3.5 }),
    role && role !== node.name && svg("text", { class: "label role", x, y: y - RADIUS - 9 }, role),
    lines.map(line), node.count);
  return node.element;
}

class NetView {
  // `starts` and `ends` are the places of a workflow's two markings.
  constructor(drawing, starts, ends) {
    Object.assign(this, drawing);
    for (const node of this.placeNodes(starts)) node.isStart = true;
    for (const node of this.placeNodes(ends)) node.isEnd = true;
    for (const node of this.nodes) node.neighbours = [];
    for (const edge of this.edges) {
      [edge.from, edge.to] = [this.nodes[edge.from], this.nodes[edge.to]];
      [edge.place, edge.transition] = edge.from.kind === "place" ? [edge.from, edge.to] : [edge.to, edge.from];
      edge.isInput = edge.from === edge.place || edge.back !== "";
      edge.from.neighbours.push(edge.to);
      edge.to.neighbours.push(edge.from);
    }
    const content = [this.edges.map(drawArc), this.nodes.map(drawSymbol)];
    const corners = this.edges.flatMap((edge) => edge.points).map(([x, y]) => ({ left: x, right: x, top: y, bottom: y }));
    const bounds = this.nodes.length > 0 ? boxAround([...this.nodes.map(boxOf), ...corners]) : { left: 0, top: 0, right: 1, bottom: 1 };
    this.dots = svg("path", { class: "dots" });
    const outline = [svg("path", { class: "outline", d: this.edges.map((edge) => `M${chunks(edge.route, 2).join("L")}`).join("") }), this.dots];
    this.viewport = new Viewport(content, bounds, outline, "The net");
  }

  placeNodes(places) { return [...new Set(places.map((p) => this.nodes[this.ofPlace[p]]))].filter(Boolean); }
  transitionNodes(transitions) { return [...new Set(transitions.map((t) => this.nodes[this.ofTransition[t]]))].filter(Boolean); }

  // Brings the first nodes into view, and what fits of the others and of their neighbours.
  focus(nodes) {
    if (nodes.length === 0) this.viewport.fit();
    else this.viewport.focus([...nodes, ...nodes.flatMap((node) => node.neighbours)].map(boxOf));
  }

  reveal(nodes) {
    if (nodes.length > 0) this.viewport.reveal(boxOf(nodes[0]));
  }

  // `marks` gives the nodes of each class of page.css, and `order` the numbers of the steps in which a transition fired.
  show(marking, marks = {}, order = new Map()) {
    for (const node of this.nodes) Object.assign(node, { tokens: 0n, held: [], steps: [], marks: new Set() });
    marking.forEach((tokens, p) => {
      const node = this.nodes[this.ofPlace[p]];
      if (!node || tokens === 0n) return;
      node.tokens += tokens;
      if (data.places[p].name !== node.name) node.held.push(`${data.places[p].name}: ${tokens}`);
    });
    for (const [t, steps] of order) this.nodes[this.ofTransition[t]]?.steps.push(...steps);
    for (const [mark, nodes] of Object.entries(marks)) for (const node of nodes) node.marks.add(mark);
    for (const node of this.nodes) {
      node.element.setAttribute("class", [node.kind, ...node.marks].join(" "));
      node.title.textContent = [node.name, ...node.held.slice(0, 20)].join("\n");
      node.count.textContent = node.kind !== "place" ? node.steps.sort((a, b) => a - b).slice(0, 3).join(", ") + (node.steps.length > 3 ? ", …" : "")
        : node.tokens === 0n ? "" : node.tokens === 1n ? "●" : brief(node.tokens);
    }
    for (const { element, place, transition, isInput } of this.edges) {
      const mark = !isInput || !transition.marks.has("fault") ? ["next", "loop", "fired"].find((name) => transition.marks.has(name))
        : place.marks.has("missing") ? "missing" : "fault";
      element.setAttribute("class", `arc ${mark ?? ""}`);
    }
    this.dots.setAttribute("d", [...(marks.fault ?? []), ...(marks.loop ?? [])].map(({ x, y }) => `M${x} ${y}h0`).join(""));
  }

  // The initial marking, in which a place may have only a lower bound.
  showSource(marks) {
    this.show(data.places.map((place) => BigInt(place.initial ?? 0)), marks);
    for (const node of this.placeNodes(data.places.flatMap((place, p) => (place.atLeast ? [p] : [])))) node.count.textContent = `≥${brief(node.tokens)}`;
  }

  // Each Enter goes to the next node with that text in its name.
  finder() {
    let last = -1;
    const find = (event) => {
      if (event.key !== "Enter") return;
      const text = event.target.value.trim().toLowerCase();
      const matches = this.nodes.filter((node) => text && node.name.toLowerCase().includes(text));
      event.target.setAttribute("aria-invalid", text !== "" && matches.length === 0);
      if (matches.length > 0) this.point(matches[++last % matches.length]);
    };
    return html("input", { id: "find", type: "text", size: 14, placeholder: "Find a name", "aria-label": "Find a name", keydown: find, input: () => (last = -1) });
  }

  point(node) {
    for (const other of this.nodes) other.element.classList.toggle("found", other === node);
    this.viewport.centre(boxOf(node), Math.max(this.viewport.scale, READABLE));
  }
}
