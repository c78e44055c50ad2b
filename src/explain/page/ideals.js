// The ideals, each with a control that pumps its run.
function idealPanel(ideal, number) {
  const triple = ([from, action, to]) => [`${from} `, html("strong", {}, data.transitions[action].name), ` ${to}`];
  const atom = ([isStar, letters]) => html("span", { class: isStar ? "atom star" : "atom" },
    isStar ? ["{", letters.map((letter, i) => [i > 0 && ", ", triple(letter)]), "}*"] : triple(letters[0]));
  const output = html("div", { class: "pumped", "aria-live": "polite" });
  const grows = ideal.atoms.some(([isStar]) => isStar) || (ideal.source + ideal.target).includes("ω");
  const pump = (size) => {
    const run = new Run(ideal.runs[size]);
    const vector = (marking) => `(${counters.map((p) => marking[p]).join(", ")})`;
    replace(output, html("p", { class: "mono" }, run.text()),
      note(grows ? `With N = ${size}: ` : "It has no loop to pump. Its one run has ", `${counted(run.length, "step")} from ${vector(run.source)} to ${vector(run.at(run.length).marking)}.`));
  };
  pump(0);
  return html("div", { class: "panel ideal" }, html("h3", {}, `Ideal ${number}`),
    html("div", { class: "mono scroll", tabindex: 0, style: "max-height: 12rem" }, `↓${ideal.source} × `, ideal.atoms.length > 0 ? ideal.atoms.map(atom) : "ε", ` × ↓${ideal.target}`),
    grows && html("label", { class: "controls" }, "Pump N", html("input", { type: "range", min: 0, max: ideal.runs.length - 1, value: 0, input: (event) => pump(Number(event.target.value)) })),
    output);
}

function idealsSection({ list, total, limit }) {
  const panels = list.map((ideal, i) => idealPanel(ideal, i + 1));
  return html("section", { id: "ideals" }, html("h2", {}, "All runs, as ideals"),
    total === 0 && !limit ? paragraph("There is no run, so there is no ideal.") : [
      paragraph(limit ? `The list is partial (${limit}): ${counted(total, "ideal")} found so far, which may not be maximal. ` : `Every run fits one of ${total === 1 ? "just " : ""}${counted(total, "pattern")}. `,
        total > 0 && "A box is one step, with the counters before and after. A starred box holds steps that can occur any number of times, and ω is a value that can be as large as you like. The source and the target stand at the ends, behind ↓."),
      list.length < total && note(`${counted(total - list.length, "ideal")} left out here; the command vasco ideals prints all.`),
      panels.slice(0, 3), panels.length > 3 && html("details", {}, html("summary", {}, `${panels.length - 3} more`), panels.slice(3))]);
}
