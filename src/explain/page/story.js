// One fault, told as a run to step through. It opens at the end of the run, where the fault shows.
const MOST_LISTED = 6;
const STEPS_SPELT_OUT = 300n;

// The steps with their repeats written out, if there are few enough.
function speltOut(steps) {
  const flat = (list) => list.flatMap((step) => (Array.isArray(step) ? Array(Number(step[0])).fill(flat(step[1])).flat() : [step]));
  const isShort = (part) => part.length <= STEPS_SPELT_OUT && part.repeat <= STEPS_SPELT_OUT && (part.body ?? []).every(isShort);
  return isShort(Run.measure([1, steps])) ? flat(steps) : steps;
}

const actionsOf = (part) => (part.body ? part.body.flatMap(actionsOf) : [part.action]);

function listed(items, show, separator = ", ") {
  const shown = items.slice(0, MOST_LISTED).map((item, i) => [i > 0 && separator, show(item)]);
  return [shown, items.length > MOST_LISTED && ` and ${(items.length - MOST_LISTED).toLocaleString("en")} more`];
}

// A long name may break after its dots and underscores.
const breakable = (item) => [item.name.split(/(?<=[._#])/).map((piece) => [piece, html("wbr")]), item.silent && " (silent)"];

class Story {
  constructor(fault, view, isProcess) {
    Object.assign(this, { fault, view, isProcess, tokens: isProcess ? "work" : "tokens" });
    const [stem, loop] = [speltOut(fault.run?.steps ?? []), speltOut(fault.loop)];
    this.run = new Run({ source: fault.run?.source ?? data.places.flatMap((place, p) => [p, place.initial ?? 0]), steps: [...stem, ...loop] });
    this.parts = this.run.root.body;
    let end = 0n;
    for (const part of this.parts) part.end = end += part.length;
    this.loopStart = stem.length;
    this.lastMarking = this.run.at(this.run.length).marking;
    this.causes = new Causes(this);

    this.steps = html("ol", { id: "steps", class: "scroll" });
    this.status = html("p", { id: "moment", "aria-live": "polite" });
    this.backward = [button("story-first", "Start", () => this.go(0n)), button("story-back", "← Back", () => this.go(this.position - 1n))];
    this.forward = [button("story-forward", "Next →", () => this.go(this.position + 1n)), button("story-last", "End", () => this.go(this.run.length))];
    const keydown = (event) => {
      const change = { ArrowLeft: -1n, ArrowRight: 1n }[event.key];
      if (change) this.go(this.position + change);
    };
    const open = data.places.some((place) => place.atLeast) && fault.run && note("It starts with ", this.held(this.run.source), ".");
    this.element = html("div", { id: "story" }, html("p", { id: "fault" }, fault.text), this.causes.element(),
      this.run.length > 0n ? html("div", { keydown }, html("h3", {}, `How it gets there, in ${counted(this.run.length, "step")}`), open,
        html("div", { class: "controls" }, this.backward, this.forward), this.steps, this.status) : fault.run && [note("This is so from the start."), open]);
  }

  // A name that leads to its node in the drawing.
  link(item, [node]) {
    const click = (event) => {
      event.preventDefault();
      this.view.point(node);
    };
    return node ? html("a", { href: "#net", class: "name", click }, breakable(item)) : html("strong", {}, breakable(item));
  }
  place(p) { return this.link(data.places[p], this.view.placeNodes([p])); }
  transition(t) { return this.link(data.transitions[t], this.view.transitionNodes([t])); }

  held(marking) {
    const marked = marking.flatMap((tokens, p) => (tokens > 0n && !data.places[p].helper ? [p] : []));
    const item = (p) => [this.place(p), marking[p] > 1n && ` (${marking[p].toLocaleString("en")})`];
    return marked.length === 0 ? `no ${this.tokens}` : [`${this.tokens} in `, listed(marked, item)];
  }

  marks() {
    const { view, fault, causes } = this;
    return { fault: [...view.transitionNodes(causes.culprits), ...view.placeNodes(fault.places)],
      missing: fault.kind === "deadlock" ? view.placeNodes(causes.culprits.flatMap((t) => causes.lacks(t))) : [],
      loop: view.transitionNodes(this.parts.slice(this.loopStart).flatMap(actionsOf)) };
  }

  showFault() {
    const { fault, missing, loop } = this.marks();
    const last = this.view.transitionNodes(this.parts.slice(-1).flatMap(actionsOf));
    this.view.focus([...fault.slice(0, 1), ...loop, ...missing.slice(0, 1), ...(fault[0]?.neighbours ?? []), ...fault, ...last]);
  }

  spell(part) {
    if (!part.body) return html("span", data.transitions[part.action].silent ? { class: "soft" } : {}, breakable(data.transitions[part.action]));
    return [`${part.repeat.toLocaleString("en")} times (`, listed(part.body, (inner) => this.spell(inner)), ")"];
  }

  listSteps() {
    const current = this.parts.findIndex((part) => part.end >= this.position && this.position > 0n);
    const first = this.parts.length <= 2 * Number(STEPS_SPELT_OUT) ? 0 : Math.max(0, current - 100);
    const shown = this.parts.slice(first, first + 2 * Number(STEPS_SPELT_OUT));
    const hadFocus = this.steps.contains(document.activeElement);
    replace(this.steps, first > 0 && html("li", { class: "soft" }, `… ${first.toLocaleString("en")} before`), shown.map((part, i) => [
      first + i === this.loopStart && html("li", { class: "again" }, "From here on, again and again:"),
      html("li", {}, html("button", { type: "button", "aria-current": first + i === current, click: () => this.go(part.end) },
        html("span", { class: "number" }, brief(part.end - part.length + 1n)), html("span", { class: "what" }, this.spell(part))))]),
    first + shown.length < this.parts.length && html("li", { class: "soft" }, `… ${(this.parts.length - first - shown.length).toLocaleString("en")} more`));
    const row = this.steps.querySelector("[aria-current=true]") ?? this.steps.querySelector("button");
    if (!row) return;
    this.steps.scrollTop += row.getBoundingClientRect().top - this.steps.getBoundingClientRect().top - this.steps.clientHeight / 2;
    if (hadFocus) row.focus({ preventScroll: true });
  }

  go(wanted) {
    const { run, view } = this;
    const position = (this.position = wanted < 0n ? 0n : wanted > run.length ? run.length : wanted);
    const { marking } = run.at(position);
    const last = position > 0n ? [run.at(position - 1n).next] : [];
    const done = this.parts.filter((part) => part.end <= position);
    const order = new Map();
    for (const part of done) if (!part.body) order.set(part.action, [...(order.get(part.action) ?? []).slice(0, 3), Number(part.end)]);
    const isOver = position === run.length;
    const marks = isOver ? this.marks() : { next: view.transitionNodes(last) };
    if (this.fault.run) view.show(marking, { ...marks, fired: view.transitionNodes(done.flatMap(actionsOf)) }, order);
    else view.showSource(marks);

    replace(this.status, position === 0n ? "At the start" : `After step ${position.toLocaleString("en")}`, ": ", this.held(marking), ".");
    for (const control of this.backward) control.setAttribute("aria-disabled", position === 0n);
    for (const control of this.forward) control.setAttribute("aria-disabled", isOver);
    this.listSteps();
    if (isOver) this.showFault();
    else view.reveal(position > 0n ? view.transitionNodes(last) : view.placeNodes(marking.flatMap((tokens, p) => (tokens > 0n ? [p] : []))));
  }
}
