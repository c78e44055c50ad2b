// The drawing of the system. `show` puts a marking on it, and lights up the transition that fires next.
const vectorOf = (t) => `(${counters.map((p) => t.effect.get(p) ?? 0n).join(", ")})`;
const sourceOf = (place) => (place.atLeast ? "≥" : "") + (place.initial ?? 0);

function drawAutomaton() {
  const states = new Map();
  data.places.forEach((place, p) => {
    if (place.state && place.drawn) states.set(p, { shape: "state", text: clipped(place.name, 20), name: place.name, entry: !!place.initial });
  });
  const edges = data.transitions.map((t) => t?.drawn && states.has(t.from) && states.has(t.to) &&
    { from: states.get(t.from), to: states.get(t.to), text: clipped(t.name, 14) });
  const element = drawGraph([...states.values()], edges.filter(Boolean), { description: "The control states and actions" });
  const show = (marking, next) => {
    for (const [p, node] of states) node.element.classList.toggle("active", marking[p] > 0);
    for (const edge of edges.filter(Boolean)) edge.element.classList.toggle("active", edge.element === edges[next]?.element);
  };
  return { element, show, caption: "Ovals are control states, with the current one outlined. Arrows are actions." };
}

function drawPetriNet() {
  const drawn = [...data.places, ...data.transitions].filter((node) => node?.drawn);
  const whole = drawn.length === data.places.length + data.transitions.length;
  const placed = whole && drawn.every((node) => "x" in node) && new Set(drawn.map((node) => `${node.x} ${node.y}`)).size === drawn.length;
  const gaps = drawn.map((a) => Math.min(...drawn.map((b) => (a === b ? Infinity : Math.hypot(a.x - b.x, a.y - b.y)))));
  const scale = Math.min(4, 70 / gaps.sort((a, b) => a - b)[gaps.length >> 1]) || 1;
  const nodeOf = (item, more) => item?.drawn && { name: item.name, x: item.x * scale, y: item.y * scale, ...more };
  const places = data.places.map((place) => nodeOf(place, { shape: "place", text: "", side: clipped(place.name, 18), entry: !!place.initial }));
  const transitions = data.transitions.map((t) => t && nodeOf(t, placed ? { shape: "box", text: "", side: clipped(t.name, 14) } : { shape: "box", text: clipped(t.name, 18) }));
  const edges = transitions.flatMap((node, t) => {
    const arcs = (list, isInput) => list.filter(([p]) => places[p]).map(([p, weight]) =>
      ({ from: isInput ? places[p] : node, to: isInput ? node : places[p], text: weight == 1 ? "" : brief(weight) }));
    if (!node) return [];
    const { pre, post, inhibitors, resets } = data.transitions[t];
    const special = [...inhibitors.map(([p, limit]) => [p, limit == 1 ? "if empty" : `if < ${brief(limit)}`]), ...[...resets].map((p) => [p, "empties"])];
    return [...arcs(pre, true), ...arcs(post, false), ...special.filter(([p]) => places[p]).map(([p, text]) => ({ from: places[p], to: node, text }))];
  });
  // A transition that needs nothing stands above the places that it fills.
  transitions.forEach((node, t) => {
    if (!node || data.transitions[t].pre.length > 0) return;
    node.entry = true;
    for (const [p] of data.transitions[t].post) if (places[p]) places[p].entry = false;
  });
  const element = drawGraph([...places, ...transitions].filter(Boolean), edges, { description: "The net", placed });
  const show = (marking, next) => {
    places.forEach((node, p) => node && replace(node.inner, marking[p] == 1 ? "●" : marking[p] == 0 ? "" : brief(marking[p])));
    transitions.forEach((node, t) => node?.element.classList.toggle("active", t === next));
  };
  return { element, show, caption: "Circles are places (counters) with their tokens. A box is a transition: it takes tokens along the arrows into it, and gives them along the arrows out." };
}

function systemFigure() {
  const { element, show, caption } = hasStates ? drawAutomaton() : drawPetriNet();
  show(data.places.map((place) => (place.state ? place.initial ?? 0 : sourceOf(place))));
  const [places, transitions] = [data.places, data.transitions].map((list) => list.filter((node) => node?.drawn).length);
  const folded = places + transitions < data.places.length + data.transitions.length &&
    ` Only the part next to the target is drawn: ${places} of ${counted(data.places.length, "place")}, and ${transitions} of ${counted(data.transitions.length, "transition")}.`;
  const table = data.isPlain && (hasStates || counters.length <= 6) && counters.length <= 30 && data.transitions.length <= 200 &&
    html("div", { class: "scroll", tabindex: 0, style: "max-height: 12rem" }, html("table", {},
      html("tr", {}, html("th", {}, "counters"), html("td", {}, counterNames)),
      html("tr", {}, html("th", {}, "source"), html("td", {}, `(${counters.map((p) => sourceOf(data.places[p])).join(", ")})`)),
      data.transitions.map((t) => html("tr", {}, html("th", {}, `${t.name} adds`), html("td", {}, vectorOf(t))))));
  return { element: html("figure", { class: "panel" }, element, html("figcaption", {}, caption, folded), table), table, show };
}
