// The report on a net's properties: the verdicts, and the net with one fault at a time marked on it.
// Soundness is told in the words of processes, and comes first.
const PROPERTIES = {
  bounded: "Does the number of tokens have a limit?",
  safe: "Does each place always hold at most one token?",
  "deadlock-free": "Can some transition always fire?",
  "quasi-live": "Can each transition fire in some run?",
  live: "Whatever has happened, can each transition still come to fire?",
  reversible: "Whatever has happened, can the net return to its start?",
  terminating: "Does every run end?",
  "stable-place": "Does some place always hold the same number of tokens?",
  "home-space": "Is this formula, about what always stays within reach, true?",
};
const FAULT_TITLES = {
  growth: ["Tokens pile up", "Work piles up"], crowding: ["Two tokens in a place"], deadlock: ["A deadlock", "The case gets stuck"],
  "never-fires": ["Dead transitions", "Activities never happen"], dies: ["Transitions die"], "no-return": ["No way back", "The case cannot finish"],
  endless: ["An endless run"], "left-behind": ["Tokens left behind", "Work is left behind"],
};
const ENDING_BREAKS = ["deadlock-free", "live", "reversible"];
const VERDICT_COLOURS = { holds: "good", violated: "bad", unknown: "wait" };

const assurance = (finding) => (finding.verdict === "unknown" ? `Left open (${finding.reason}). Run it again with more time or memory.`
  : finding.checked ? "The proof of this verdict was checked." : "This verdict was not checked.");

const caveat = (finding) => finding.ignored && finding.verdict !== "unknown" &&
  `This ${finding.carriesOver ? "also holds" : "may not hold"} with the net's ${finding.ignored}, left out on request. `;

// The faults of a net that is too large to unfold cannot be stepped through.
const faultsAsText = (finding) => finding.text && html("details", {}, html("summary", {}, "Show why"), html("pre", { class: "mono scroll" }, finding.text));

function soundnessSummary(sound) {
  const heading = { holds: "The workflow is sound", violated: "The workflow is not sound", unknown: "Whether the workflow is sound is open" }[sound.verdict];
  const definition = "every case can still finish whatever has happened, a finished case leaves no work behind, and every activity can happen in some case. ";
  return [html("h1", { class: VERDICT_COLOURS[sound.verdict] }, heading),
    html("p", { id: "meaning" }, sound.verdict === "holds" ? "That is, " : "In a sound workflow, ", definition,
      sound.verdict === "violated" && "One fault can hide others, so ask again once you have mended what is shown here. ",
      caveat(sound), html("span", { class: "soft" }, assurance(sound))), faultsAsText(sound),
    sound.departures.length > 0 && html("details", { id: "departures" }, html("summary", {}, "The net does not have the usual shape of a workflow. The verdict stands all the same."),
      html("ul", {}, sound.departures.map((text) => html("li", {}, text))))];
}

function propertiesHeading(findings) {
  const [violated, open] = ["violated", "unknown"].map((verdict) => findings.filter((finding) => finding.verdict === verdict).length);
  const text = findings.length === 1 ? `The property ${findings[0].id} ${violated ? "is violated" : open ? "is open" : "holds"}`
    : `Of ${findings.length} properties, ${[[findings.length - violated - open, "holds", "hold"], [violated, "is violated", "are violated"], [open, "is open", "are open"]]
      .filter(([n]) => n > 0).map(([n, one, many]) => `${n} ${n === 1 ? one : many}`).join(", ")}`;
  return html("h1", { class: findings.length === 1 ? VERDICT_COLOURS[findings[0].verdict] : "plain" }, text);
}

function propertyTable(findings, isWorkflow, select) {
  return html("table", { id: "properties" }, findings.map((finding) => {
    const isExpected = isWorkflow && ENDING_BREAKS.includes(finding.property) && finding.verdict === "violated";
    return html("tr", {}, html("th", {}, finding.id), html("td", { class: isExpected ? "" : VERDICT_COLOURS[finding.verdict] }, finding.verdict),
      html("td", {}, PROPERTIES[finding.property], html("span", { class: "soft" }, " ", isExpected && "Not expected of a workflow, which is meant to end. ",
        finding.stable && `One is ${finding.stable}. `,
        finding.verdict !== "unknown" && finding.reason && `${finding.verdict === "holds" ? "Yes" : "No"}: ${finding.reason}. `, caveat(finding), !finding.checked && assurance(finding)), faultsAsText(finding)),
      html("td", {}, finding.faults.length > 0 && button(`show-${finding.id}`, "Show why", () => select(finding, 0, true))));
  }));
}

function legend(view, isWorkflow) {
  const sample = (classes, text, ...inner) => html("span", {}, svg("svg", { width: 24, height: 20, viewBox: "-12 -10 24 20", "aria-hidden": true },
    svg("g", { class: classes }, classes.startsWith("place") ? svg("circle", { class: "shape", r: 8 })
      : svg("rect", classes === "silent" ? { class: "shape", x: -3, y: -8, width: 6, height: 16 } : { class: "shape", x: -10, y: -7, width: 20, height: 14, rx: 3 }), inner)), text);
  const uses = (mark) => view.nodes.some((node) => node.marks.has(mark));
  return [sample("activity", isWorkflow ? "activity" : "transition"), view.nodes.some((node) => node.kind === "silent") && sample("silent", "silent step, which only routes"),
    sample("place", isWorkflow ? "place where work waits" : "place with a token", svg("circle", { r: 3, fill: "currentColor" })),
    uses("fired") && sample("activity fired", "done, with its step number"), uses("fault") && sample("activity fault", "the fault"),
    uses("missing") && sample("place missing", "waited for in vain"), uses("loop") && sample("activity loop", "repeats for ever")];
}

function reportSections({ findings, drawing }) {
  const sound = findings.find((finding) => finding.property === "sound");
  const others = findings.filter((finding) => finding !== sound);
  const starts = data.places.flatMap((place, p) => (place.initial && !place.helper ? [p] : []));
  const view = new NetView(drawing, sound ? starts : [], sound?.ends ?? []);
  const [side, key] = [html("div", { id: "side" }), html("div", { id: "legend" })];
  let story;
  const toFault = button("to-fault", "The fault", () => story.go(story.run.length));
  const isExcerpt = drawing.nodes.length < drawing.nodesInAll || drawing.edges.length < drawing.edgesInAll;
  const figure = html("figure", { "data-layout": drawing.layout },
    html("div", { class: "controls" }, button("zoom-in", "Zoom in", () => view.viewport.zoom(1.4)), button("zoom-out", "Zoom out", () => view.viewport.zoom(1 / 1.4)),
      button("whole", isExcerpt ? "All that is drawn" : "Whole net", () => view.viewport.fit()), toFault, view.finder(), html("span", { class: "soft" }, "Drag to move, scroll to zoom.")),
    view.viewport.element,
    html("figcaption", {}, key, `${sound ? "An activity" : "A transition"} needs all the places that point to it, and fills all that it points to. `,
      isExcerpt && `Only a part is drawn, around the faults if there are any: ${drawing.nodes.length} of ${counted(drawing.nodesInAll, "node")}.`));
  const stage = html("section", { id: "stage" }, side, figure);

  function select(finding, number, scrolls) {
    const isProcess = finding === sound;
    const title = (fault) => FAULT_TITLES[fault.kind].at(isProcess ? -1 : 0);
    const choices = [...(sound?.faults ?? []).map((fault, i) => [sound, i, FAULT_TITLES[fault.kind].at(-1)]),
      ...(isProcess ? [] : finding.faults.map((fault, i) => [finding, i, title(fault)]))];
    story = new Story(finding.faults[number], view, isProcess);
    replace(side, choices.length > 1 && html("div", { id: "faults", class: "controls" }, choices.map(([owner, i, text]) =>
      html("button", { type: "button", "aria-current": owner === finding && i === number, click: () => select(owner, i) }, text))),
    html("h2", {}, title(finding.faults[number]), !isProcess && html("span", { class: "soft" }, ` (against ${finding.id})`)), story.element);
    side.hidden = toFault.hidden = false;
    story.go(story.run.length);
    replace(key, legend(view, !!sound));
    if (scrolls) stage.scrollIntoView();
  }

  // Once the sections are on the page.
  function start() {
    const first = (sound ? [sound] : others).find((finding) => finding.faults.length > 0);
    if (first) return select(first, 0);
    side.hidden = toFault.hidden = true;
    view.showSource();
    view.focus(view.placeNodes(starts));
    replace(key, legend(view, !!sound));
  }

  const table = others.length > 0 && propertyTable(others, !!sound, select);
  const sections = [html("section", { id: "report" }, note(data.title), sound ? soundnessSummary(sound) : [propertiesHeading(others), table]), stage,
    sound && table && html("section", { id: "others" }, html("h2", {}, "Other properties of the net"), table)];
  return { sections, start };
}
