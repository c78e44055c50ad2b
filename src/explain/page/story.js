// One fault, told as a run to step through. It opens at the end of the run, where the fault shows.
const MOST_LISTED = 8;
const STEPS_SPELT_OUT = 300n;

// The steps with their repeats written out, if there are few enough.
function speltOut(steps) {
  const flat = (list) => list.flatMap((step) => (Array.isArray(step) ? Array(Number(step[0])).fill(flat(step[1])).flat() : [step]));
  const isShort = (part) => part.length <= STEPS_SPELT_OUT && part.repeat <= STEPS_SPELT_OUT && (part.body ?? []).every(isShort);
  return isShort(Run.measure([1, steps])) ? flat(steps) : steps;
}

const actionsOf = (part) => (part.body ? part.body.flatMap(actionsOf) : [part.action]);

function listed(items, separator = ", ") {
  const shown = items.slice(0, MOST_LISTED).map((item, i) => [i > 0 && separator, item]);
  return [shown, items.length > MOST_LISTED && ` and ${(items.length - MOST_LISTED).toLocaleString("en")} more`];
}

class Story {
  constructor(fault, view, words) {
    Object.assign(this, { fault, view, words });
    const [stem, loop] = [speltOut(fault.run?.steps ?? []), speltOut(fault.loop)];
    this.run = new Run({ source: fault.run?.source ?? data.places.flatMap((place, p) => [p, place.initial ?? 0]), steps: [...stem, ...loop] });
    this.parts = this.run.root.body;
    let end = 0n;
    for (const part of this.parts) part.end = end += part.length;
    this.loopStart = stem.length;
    this.lastMarking = this.run.at(this.run.length).marking;
    this.fired = new Set(this.parts.flatMap(actionsOf));

    this.steps = html("ol", { id: "steps", class: "scroll" });
    this.status = html("p", { id: "moment", "aria-live": "polite" });
    this.backward = [button("story-first", "Start", () => this.go(0n)), button("story-back", "← Back", () => this.go(this.position - 1n))];
    this.forward = [button("story-forward", "Next →", () => this.go(this.position + 1n)), button("story-last", "End", () => this.go(this.run.length))];
    const keydown = (event) => {
      const change = { ArrowLeft: -1n, ArrowRight: 1n }[event.key];
      if (change) this.go(this.position + change);
    };
    const open = data.places.some((place) => place.atLeast) && fault.run && note("It starts with ", this.held(this.run.source), ".");
    this.element = html("div", { id: "story" }, html("p", { id: "fault" }, fault.text), html("ul", { id: "causes" }, this.causes()),
      this.run.length > 0n ? html("div", { keydown }, html("h3", {}, `How it gets there, in ${counted(this.run.length, "step")}`), open,
        html("div", { class: "controls" }, this.backward, this.forward), this.status, this.steps) : fault.run && [note("This is so from the start."), open]);
  }

  // A name that leads to its node in the drawing.
  link(item, [node]) {
    const name = item.silent ? `${item.name} (silent)` : item.name;
    return node ? html("button", { type: "button", class: "name", click: () => this.view.point(node) }, name) : html("strong", {}, name);
  }
  place(p) { return this.link(data.places[p], this.view.placeNodes([p])); }
  transition(t) { return this.link(data.transitions[t], this.view.transitionNodes([t])); }

  held(marking) {
    const marked = marking.flatMap((tokens, p) => (tokens > 0n && !data.places[p].helper ? [p] : []));
    const items = marked.map((p, i) => i < MOST_LISTED && [this.place(p), marking[p] > 1n && ` (${marking[p].toLocaleString("en")})`]);
    return marked.length === 0 ? `no ${this.words.tokens}` : [`${this.words.tokens} in `, listed(items)];
  }

  lacks(t) { return data.transitions[t].pre.filter(([p, need]) => this.lastMarking[p] < need).map(([p]) => p); }

  // Nothing if the page does not have all transitions.
  suppliers(p) {
    return data.transitions.includes(null) ? undefined : data.transitions.flatMap((t, i) => (t.effect.get(p) > 0n ? [i] : []));
  }

  whyWaiting(t) {
    const has = data.transitions[t].pre.map(([p]) => p).filter((p) => !this.lacks(t).includes(p));
    const lacking = this.lacks(t).map((p, i) => {
      if (i >= MOST_LISTED) return false;
      const need = data.transitions[t].pre.find(([input]) => input === p)[1];
      const suppliers = this.suppliers(p);
      return [need > 1n && `${need.toLocaleString("en")} in `, this.place(p), need > 1n && `, which has ${this.lastMarking[p].toLocaleString("en")}`,
        suppliers && (suppliers.length === 0 ? ", which nothing fills" : [" (from ", listed(suppliers.map((s) => this.transition(s)), " or "),
          !suppliers.some((s) => this.fired.has(s)) && ", which did not happen", ")"])];
    });
    return [this.transition(t), has.length > 0 && [" has ", listed(has.map((p) => this.place(p))), ", but"], " waits for ", listed(lacking, " and "), "."];
  }

  whoFilled(p) {
    const fillers = [...this.fired].filter((t) => data.transitions[t].effect.get(p) > 0n);
    return [this.place(p), ` holds ${this.lastMarking[p].toLocaleString("en")}`,
      fillers.length > 0 ? [", put there by ", listed(fillers.map((t) => this.transition(t)), " and "), "."] : " from the start."];
  }

  // Those come first that are not dead merely because all that could feed one of their places is.
  firstDead() {
    const dead = new Set(this.fault.transitions);
    const follows = (t) => this.lacks(t).some((p) => this.suppliers(p)?.length > 0 && this.suppliers(p).every((s) => dead.has(s)));
    const first = this.fault.transitions.slice(0, 200).filter((t) => !follows(t));
    return first.length > 0 ? first : this.fault.transitions;
  }

  whyDead(t) {
    const inputs = data.transitions[t].pre.map(([p, need]) => [need > 1n && `${need.toLocaleString("en")} in `, this.place(p)]);
    return [this.transition(t), " needs ", listed(inputs, " and "), inputs.length > 1 && " at the same time",
      this.fault.kind === "dies" ? ", which never happens again." : ", which never happens."];
  }

  // What a person would look at first to mend it.
  causes() {
    const { kind, places, transitions } = this.fault;
    const [items, explain] = kind === "deadlock" ? [transitions, this.whyWaiting] : kind === "never-fires" || kind === "dies" ? [this.firstDead(), this.whyDead]
      : kind === "no-return" || !this.fault.run ? [[]] : [places, this.whoFilled];
    const most = 4;
    return [items.slice(0, most).map((item) => html("li", {}, explain.call(this, item))), items.length > most && html("li", { class: "soft" }, `and ${items.length - most} more`)];
  }

  marks() {
    const { view, fault } = this;
    const culprits = fault.kind === "never-fires" || fault.kind === "dies" ? [...this.firstDead(), ...fault.transitions] : fault.transitions;
    return { fault: [...view.transitionNodes(culprits), ...view.placeNodes(fault.places)],
      missing: fault.kind === "deadlock" ? view.placeNodes(fault.transitions.flatMap((t) => this.lacks(t))) : [],
      loop: view.transitionNodes(this.parts.slice(this.loopStart).flatMap(actionsOf)) };
  }

  showFault() {
    const { fault, missing, loop } = this.marks();
    const last = this.view.transitionNodes(this.parts.slice(-1).flatMap(actionsOf));
    this.view.focus([...fault, ...missing, ...loop, ...last]);
  }

  spell(part) {
    if (!part.body) return data.transitions[part.action].silent ? html("span", { class: "soft" }, `${data.transitions[part.action].name} (silent)`) : data.transitions[part.action].name;
    return [`${part.repeat.toLocaleString("en")} times (`, listed(part.body.map((inner, i) => i < MOST_LISTED && this.spell(inner))), ")"];
  }

  listSteps() {
    const current = this.parts.findIndex((part) => part.end >= this.position && this.position > 0n);
    const first = this.parts.length <= 2 * Number(STEPS_SPELT_OUT) ? 0 : Math.max(0, current - 100);
    const shown = this.parts.slice(first, first + 2 * Number(STEPS_SPELT_OUT));
    const hadFocus = this.steps.contains(document.activeElement);
    replace(this.steps, first > 0 && html("li", { class: "soft" }, `… ${first.toLocaleString("en")} before`), shown.map((part, i) => [
      first + i === this.loopStart && html("li", { class: "again" }, "From here on, again and again:"),
      html("li", {}, html("button", { type: "button", "aria-current": first + i === current, click: () => this.go(part.end) },
        html("span", { class: "number" }, brief(part.end - part.length + 1n)), html("span", {}, this.spell(part))))]),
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
    view.show(marking, { ...marks, fired: view.transitionNodes(done.flatMap(actionsOf)) }, order);

    replace(this.status, position === 0n ? "At the start" : `After step ${position.toLocaleString("en")}`, ": ", this.held(marking), ".");
    for (const control of this.backward) control.setAttribute("aria-disabled", position === 0n);
    for (const control of this.forward) control.setAttribute("aria-disabled", isOver);
    this.listSteps();
    if (isOver) this.showFault();
    else view.reveal(position > 0n ? view.transitionNodes(last) : view.placeNodes(marking.flatMap((tokens, p) => (tokens > 0n ? [p] : []))));
  }
}
