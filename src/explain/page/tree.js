// The decomposition as a tree to walk.
const CONDITIONS = ["has a solution", "edges unbounded", "entries and exits unbounded", "pumpable"];
const MEANINGS = ["Some number of uses of each edge makes the tokens add up.", "Among those solutions, each edge of a loop can be used as often as you like.",
  "Each ω at the entry or exit of a graph can be as large as you like.",
  "From the entry, and backwards from the exit, some cycle raises every counter that the graph does not keep track of."];

// For each kind of step: its title, the condition of perfectness that fails, and what is done about it.
function describeStep(node, edges) {
  const list = (names) => clipped([...new Set(names)].join(", "), 120);
  const actions = edges ? list(node.edges.map((e) => data.transitions[edges[e].action]?.name)) : "some edges";
  const names = list(node.counters.map((p) => data.places[p].name));
  const side = node.backward ? "backward" : "forward";
  return {
    noPath: ["No path is left", 0, "With what the last step made known, every path from the source to the target would take a counter below zero or end at other values. This branch has no run and ends."],
    noSolution: ["No solution", 0, "Whatever the number of times each edge is taken, the tokens do not add up. This branch has no run and ends."],
    perfect: ["Perfect", -1, "All four conditions hold. The sequence has real runs, which can use every loop at will, and it describes an ideal."],
    run: ["A solution fires", null, "A solution of the linear system, with all its loops joined to its path, can be put in an order that fires. That is a run, so the search ends."],
    cases: ["Cases of the target", null, "The target is a choice between several conditions. Each becomes a branch."],
    unused: ["Unused edges", 1, `No solution takes ${actions} (in red), so it is removed.`],
    boundedEdges: ["Bounded edges", 1, `A run takes ${actions} (in red) at most ${counted(BigInt(node.number), "time")} in all. The graph is copied once for each use, which takes that out of its loops.`],
    fixed: ["Bounded entry or exit", 2, `All solutions agree on the value of ${names} at the red arrow, so that value replaces ω.`],
    boundedValue: ["Bounded entry or exit", 2, `At the red arrow, ${names} has only finitely many values. One branch takes those up to ${node.number}, and one the rest.`],
    unpumpable: [`Not ${side} pumpable`, 3, `Going ${side} from the red ${node.backward ? "exit" : "entry"}, no cycle raises ${node.counters.length > 1 ? "all of " : ""}${names}${node.counters.length > 1 ? " together" : ""}. ` +
      "Some value stays bounded, so the graph is unfolded to keep track of it in its states."],
    cycle: ["A simple cycle", null, `The cycle ${actions} is not unrolled. Its first and last rounds are set apart: if those fire, so do all between.`],
    noMeeting: ["The two ends do not meet", null, "The graph has no loop, but too many paths to try. So all markings are listed from the source up to the middle, and backwards from the target. None is in both lists, so this branch has no run and ends."],
    learnt: ["A leap over loops", null, "Instead of unrolling the loops, vasco took a few rounds, noticed which walks came back, and made each a loop of its own. It then solved for how often to take them. That gives a run, so the search ends."],
    invariant: ["A leap to an invariant", null, "Instead of unrolling the loops, vasco found linear facts for each control state that are true at the start, that no step makes false, and that rule the target out. So no branch has a run, and the search ends."],
    repeated: ["Seen before", null, "Another branch has the same sequence, so it is not worked on twice."],
  }[node.kind];
}

function readTree({ nodes, texts }) {
  const all = nodes.map(([parent, kind, rank, graph, edges = [], involved = [], number = 0, backward = 0], id) =>
    ({ id, parent, kind: texts[kind], rank: texts[rank], graph, edges, counters: involved, number, backward, children: [] }));
  const top = { children: [], depth: -1 };
  for (const node of all) {
    node.parent = all[node.parent] ?? top;
    node.depth = node.parent.depth + 1;
    node.parent.children.push(node);
  }
  const order = [];
  for (const stack = [...top.children].reverse(); stack.length > 0; ) {
    const node = stack.pop();
    node.place = order.push(node) - 1;
    for (let i = node.children.length; i-- > 0; ) stack.push(node.children[i]);
  }
  return { top, order };
}

function drawSequence(node, edges, texts) {
  const states = chunks(node.graph[0], 2).map(([group, text]) => ({ shape: "state", group, text: texts[text] }));
  for (const edge of hasStates ? edges.filter((candidate) => candidate.action >= 0) : []) {
    states[edge.from].control = data.transitions[edge.action].from;
    states[edge.to].control = data.transitions[edge.action].to;
  }
  const ports = [];
  const arrows = edges.map((edge, e) => {
    const faulty = node.edges.includes(e);
    const port = (end, word) => ports[ports.push({ shape: "text", group: states[end].group, text: `${word} ${texts[edge.text]}`, faulty }) - 1];
    const isBridge = states[edge.from].group !== states[edge.to].group;
    const marked = isBridge && texts[edge.text] !== states[edge.from].text ? ` at ${texts[edge.text]}` : "";
    return { from: edge.from === 0 ? port(0, "source") : states[edge.from], to: edge.to === 1 ? port(1, "target") : states[edge.to], faulty,
      text: edge.action < 0 ? "" : clipped(data.transitions[edge.action].name, 14) + marked };
  });
  for (const state of states) if (state.control !== undefined) state.text = `${clipped(data.places[state.control].name, 14)} ${state.text}`;
  return drawGraph([...ports, ...states.slice(2)], arrows, { description: "The sequence of marked witness graphs", framed: true });
}

// `ω^(ω·2)` with real superscripts.
function typesetOrdinal(text) {
  const open = [html("span")];
  for (const token of clipped(text, 400).match(/\^\(|\^\d+|\^ω|./gu)) {
    if (token === "^(") open.push(open.at(-1).appendChild(html("sup")));
    else if (token === ")") open.pop();
    else open.at(-1).append(token[0] === "^" ? html("sup", {}, token.slice(1)) : token);
  }
  return open[0];
}

function stepDetail(node, total, texts) {
  const isDrawn = Array.isArray(node.graph);
  const edges = isDrawn && chunks(node.graph[1], 4).map(([from, to, action, text]) => ({ from, to, action: action - 1, text }));
  const [title, failing, sentence] = describeStep(node, edges);
  const condition = (name, i) => html("li", { class: failing === i ? "bad" : failing < 0 ? "good" : "soft" }, failing === i ? `✗ fails: “${name}”` : failing < 0 ? `✓ ${name}` : name);
  return [html("h3", {}, `Step ${node.place + 1} of ${total.toLocaleString("en")}: ${title}`),
    failing !== null && html("ul", { class: "conditions", "aria-label": "The conditions of perfectness" }, CONDITIONS.map(condition)),
    paragraph(sentence, node.children.length > 0 && ` It leads to ${node.children.length === 1 ? "one branch" : `${node.children.length} branches`}.`),
    !isDrawn ? note(`Its graph has ${counted(node.graph, "edge")}, and is left out to keep this page small.`)
      : edges.length > 0 && [drawSequence(node, edges, texts), note(`Vectors list ${counterNames}, and ω is a value that is not fixed. A dashed frame is a witness graph: a run may go round in it.`)],
    node.rank !== "0" && note("Rank ", typesetOrdinal(node.rank), ". Ranks fall along each branch, which is why the decomposition ends.")];
}

function treeSection(tree) {
  const section = html("section", { id: "decomposition" }, html("h2", {}, "The decomposition, step by step"));
  if (!tree) {
    return fill(section, {}, [paragraph("The decomposition and the ideals are left out: with more than 30 counters or 2,000 transitions their drawings cannot be read. The verdict above does not depend on them.")]);
  }
  fill(section, {}, [paragraph("It starts from one graph that allows every order of actions, and refines it. Each branch ends when it has no run, or when it is ",
    html("em", {}, "perfect"), ": then it is sure to have one."),
  html("details", {}, html("summary", {}, "The four conditions of perfectness"),
    html("ul", {}, CONDITIONS.map((name, i) => html("li", {}, html("strong", {}, `${name}: `), MEANINGS[i])))),
  tree.mode === "tuned" && note("The paper's steps alone take too long here, so this is vasco's tuned path: it keeps simple cycles rolled up, drops what it knows exactly, and stops at the first run."),
  tree.limit && note(`This tree is not whole: its recording was stopped (${tree.limit}).`),
  tree.total > tree.nodes.length && note(`Only the first ${tree.nodes.length.toLocaleString("en")} of ${counted(tree.total, "step")} are shown.`)]);
  const { top, order } = readTree(tree);
  if (order.length === 0) return fill(section, {}, [note("There is no step to show.")]);

  const [outline, detail] = [html("div", { id: "outline", class: "panel scroll" }), html("div", { id: "step", class: "panel", "aria-live": "polite" })];
  let current;
  const around = (list, centre) => {
    const first = Math.max(0, Math.min(list.indexOf(centre) - 6, list.length - 14));
    return [first > 0 && `${first} earlier`, ...list.slice(first, first + 14), list.length > first + 14 && `${list.length - first - 14} more`].filter(Boolean);
  };
  // The way to the current step, with the neighbours of its last few steps.
  function rows(parent, path, level) {
    return around(parent.children, path[level]).map((node) => typeof node === "string"
      ? html("div", { class: "soft", style: `padding-left: ${0.4 + level}rem` }, `… ${node}`)
      : [html("button", { type: "button", "aria-current": node === current, tabindex: node === current ? 0 : -1, style: `padding-left: ${0.4 + level}rem`, click: () => select(node, true) },
        `${node.children.length === 0 ? "·" : node === path[level] ? "▾" : "▸"} ${node.place + 1}. ${describeStep(node)[0]}`),
      node === path[level] && rows(node, path, level + 1)]);
  }
  const moves = { previous: () => order[current.place - 1], next: () => order[current.place + 1], up: () => current.parent !== top && current.parent, down: () => current.children[0] };
  const controls = [["previous", "Previous step"], ["next", "Next step"], ["up", "Parent"]].map(([move, label]) => button(`tree-${move}`, label, () => select(moves[move]())));
  const perfect = order.filter((node) => node.kind === "perfect" || node.kind === "run" || node.kind === "learnt");

  function select(node, focus) {
    if (!node) return;
    current = node;
    const path = [];
    for (let at = node; at !== top && path.length < 6; at = at.parent) path.unshift(at);
    replace(outline, path[0].depth > 0 && html("div", { class: "soft" }, `… ${counted(path[0].depth, "level")} above`), rows(path[0].parent, path, 0));
    replace(detail, stepDetail(node, order.length, tree.texts));
    controls.forEach((control) => control.setAttribute("aria-disabled", !moves[control.id.slice(5)]()));
    const row = outline.querySelector("[aria-current=true]");
    outline.scrollTop += row.getBoundingClientRect().top - outline.getBoundingClientRect().top - outline.clientHeight / 2;
    if (focus) row.focus({ preventScroll: true });
  }
  outline.addEventListener("keydown", (event) => {
    const move = { ArrowUp: "previous", ArrowDown: "next", ArrowLeft: "up", ArrowRight: "down" }[event.key];
    if (!move) return;
    event.preventDefault();
    select(moves[move](), true);
  });
  select(order[0]);
  return fill(section, {}, [html("div", { class: "controls" }, controls,
    perfect.length > 0 && button("tree-perfect", "Next with a run", () => select(perfect.find((node) => node.place > current.place) ?? perfect[0]))),
  html("div", { class: "walk" }, outline, detail)]);
}
