// The verdict in plain words, and then the other sections.
const METHODS = {
  klmst: "the decomposition", equation: "the state equation, which counts tokens", walk: "a random walk", search: "a best-first search",
  directed: "a search directed by the state equation", backward: "a backward search", diagram: "a decision diagram",
  threshold: "an invariant over thresholds and residues", exhaust: "a search through all markings", reduce: "the structure of the net",
};

function evidence(run) {
  if (run) return paragraph(`A run of ${counted(run.length, "step")} ${data.invariant ? "breaks it" : "gets there"}. It was replayed in exact arithmetic, and you can step through it below.`);
  if (data.verdict === "unknown") return paragraph(`A limit ended the work first (${data.reason}). Run it again with more time or memory.`);
  if (data.invariants.length === 0) {
    return [paragraph(`No run ${data.invariant ? "breaks it" : "gets there"}: ${data.reason}.`), data.engine === "equation" &&
      paragraph("That is, however often each transition fires, the tokens that they move cannot add up to such a marking.")];
  }
  return [paragraph("This is true at the start, and no step can make it false:"),
    html("ul", { id: "invariants" }, data.invariants.map((invariant) => html("li", {}, html("code", {}, invariant)))),
    paragraph(data.invariant ? "Every marking in which that is true satisfies the invariant." : "It is false in every marking of the target, so no run gets there.")];
}

function verdictSection(run, links) {
  const [heading, colour] = {
    reachable: ["The target is reachable", "plain"], unreachable: ["The target is unreachable", "plain"],
    holds: ["The invariant holds", "good"], violated: ["The invariant is violated", "bad"], unknown: ["The question is open", "wait"],
  }[data.verdict];
  const goal = data.goal.length <= 240 ? html("code", { id: "goal" }, data.goal)
    : html("details", {}, html("summary", {}, html("code", { id: "goal" }, clipped(data.goal, 160))), html("div", { class: "mono scroll", tabindex: 0 }, clipped(data.goal, 20000)));
  return html("section", { id: "verdict", class: "columns" },
    html("div", {}, note(data.title, data.id !== "target" && data.id !== data.title && ` · ${data.id}`), html("h1", { class: colour }, heading),
      paragraph(data.invariant ? "Is this true in every marking that the system can reach?" : "Can the system get from its source to a marking like this?"),
      html("div", {}, goal), data.places.some((place) => place.state) && note("In a formula, a control state is 1 while the system is in it, and 0 otherwise."),
      evidence(run), data.invariants.length === 0 && METHODS[data.engine] && note(`Settled by ${METHODS[data.engine]}.`), html("nav", {}, links)),
    systemFigure().element);
}

document.title = `${data.title}: ${data.verdict}`;
const witness = data.witness && new Run(data.witness);
const sections = [witness && runSection(witness), treeSection(data.tree), data.ideals && idealsSection(data.ideals)].filter(Boolean);
replace(document.getElementById("page"), verdictSection(witness, sections.map((section) => html("a", { href: `#${section.id}` }, section.firstChild.textContent))), sections);
