// The verdict in plain words, and then the other sections.
const METHODS = {
  klmst: "the decomposition", equation: "the state equation, which counts tokens", walk: "a random walk", search: "a best-first search",
  directed: "a search directed by the state equation", backward: "a backward search", diagram: "a decision diagram",
  leap: "a leap over loops", threshold: "an invariant over thresholds and residues", exhaust: "a search through all markings", reduce: "the structure of the net",
};

function evidence(run) {
  if (run) return paragraph(`A run of ${counted(run.length, "step")} ${data.invariant ? "breaks it" : "gets there"}. It was replayed in exact arithmetic, and you can step through it below.`);
  if (data.runText) return [paragraph("This run was replayed in exact arithmetic:"), html("div", { class: "mono scroll", tabindex: 0 }, data.runText)];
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
    html("div", {}, !data.report && note(data.title, data.id !== "target" && data.id !== data.title && ` · ${data.id}`),
      html(data.report ? "h2" : "h1", { class: colour }, heading),
      paragraph(data.invariant ? "Is this true in every marking that the system can reach?" : "Can the system get from its source to a marking like this?"),
      html("div", {}, goal), data.places.some((place) => place.state) && note("In a formula, a control state is 1 while the system is in it, and 0 otherwise."),
      data.isEnding && note("The target is the workflow's final marking. That one case can get there does not make the workflow sound."),
      evidence(run), data.notes.map((text) => note(text)), data.verdict !== "unknown" && !data.checked && note("This verdict was not checked."),
      data.invariants.length === 0 && METHODS[data.engine] && note(`Settled by ${METHODS[data.engine]}.`), html("nav", {}, links)),
    data.isDrawn && systemFigure().element);
}

function targetSections() {
  const witness = data.witness && new Run(data.witness);
  const sections = [witness && runSection(witness), data.isPlain && treeSection(data.tree), data.ideals && idealsSection(data.ideals)].filter(Boolean);
  return [verdictSection(witness, sections.map((section) => html("a", { href: `#${section.id}` }, section.firstChild.textContent))), sections];
}

const report = data.report && reportSections(data.report);
const page = replace(document.getElementById("page"), report?.sections, data.verdict && targetSections());
page.classList.toggle("wide", !!report);
document.title = `${data.title}: ${report ? page.querySelector("h1").textContent : data.verdict}`;
report?.start();
