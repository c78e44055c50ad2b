// What a person would look at first to mend a fault: who waits for what, and which choice of the run led there.
// These are hints read off the run and the arcs. The verdict does not rest on them.
const MOST_CAUSES = 12;

class Causes {
  constructor(story) {
    Object.assign(this, { story, fault: story.fault, marking: story.lastMarking, fired: new Set(story.parts.flatMap(actionsOf)) });
    // The transitions that fill each place, if the page has all of them.
    this.suppliers = data.transitions.includes(null) ? undefined : data.places.map(() => []);
    if (this.suppliers) data.transitions.forEach((t, i) => t.effect.forEach((change, p) => change > 0n && this.suppliers[p].push(i)));
    const { kind, transitions } = this.fault;
    this.isDead = kind === "never-fires" || kind === "dies";
    this.involved = new Set(transitions);
    const comesFirst = (t) => (this.isDead ? !this.isStarved(t) : this.lacks(t).some((p) => this.wrongTurn(p)));
    this.culprits = [...new Set([...transitions.slice(0, 200).filter(comesFirst), ...transitions])];
  }

  inputs(t) { return data.transitions[t].pre.map(([p]) => p); }
  lacks(t) { return data.transitions[t].pre.filter(([p, need]) => this.marking[p] < need).map(([p]) => p); }

  // Whether it is dead merely because all that could feed one of its places is.
  isStarved(t) { return this.lacks(t).some((p) => this.suppliers?.[p].length > 0 && this.suppliers[p].every((s) => this.involved.has(s))); }

  // The nearest transition before the place that did not fire, and the one that took its input instead.
  wrongTurn(place) {
    this.takers ??= new Map([...this.fired].flatMap((t) => this.inputs(t).filter((p) => data.transitions[t].effect.get(p) < 0n).map((p) => [p, t])));
    const places = new Set([place]);
    for (const p of places) {
      for (const missed of this.suppliers?.[p] ?? []) {
        if (this.fired.has(missed) || this.involved.has(missed)) continue;
        const contested = this.inputs(missed).find((input) => this.takers.has(input));
        if (contested !== undefined) return { missed, taken: this.takers.get(contested) };
        for (const input of this.inputs(missed)) places.add(input);
      }
    }
    return undefined;
  }

  // A miner's silent steps have names that mean nothing, so each goes with the nearest activity that it leads to.
  step(t) {
    const steps = new Set(data.transitions[t].silent && this.suppliers ? [t] : []);
    for (const step of steps) {
      if (!data.transitions[step].silent) return [this.story.transition(t), " on the way to ", this.story.transition(step)];
      const outputs = new Set(data.transitions[step].post.map(([p]) => p));
      data.transitions.forEach((next, i) => next.pre.some(([p]) => outputs.has(p)) && steps.add(i));
    }
    return this.story.transition(t);
  }

  need(t, p) {
    const need = data.transitions[t].pre.find(([input]) => input === p)[1];
    return [need > 1n && `${need.toLocaleString("en")} in `, this.story.place(p)];
  }

  whyWaiting(t) {
    const lacking = this.lacks(t);
    const turn = lacking.slice(0, MOST_LISTED).map((p) => this.wrongTurn(p)).find(Boolean);
    const unfilled = lacking.find((p) => this.suppliers?.[p].length === 0);
    return [this.step(t), " waits for ", listed(lacking, (p) => this.need(t, p), " and "), ". ",
      turn ? ["One way there is by ", this.step(turn.missed), ", but the run chose ", this.step(turn.taken), "."]
        : unfilled !== undefined && ["Nothing ever fills ", this.story.place(unfilled), "."]];
  }

  whyDead(t) {
    const inputs = this.inputs(t);
    return [this.step(t), " needs ", listed(inputs, (p) => this.need(t, p), " and "), inputs.length > 1 && " at the same time",
      this.fault.kind === "dies" ? ", which never happens again." : ", which never happens."];
  }

  whoFilled(p) {
    const { story } = this;
    const isGrowth = this.fault.kind === "growth";
    const fillers = [...new Set(story.parts.slice(isGrowth ? story.loopStart : 0).flatMap(actionsOf))].filter((t) => data.transitions[t].effect.get(p) > 0n);
    const names = listed(fillers, (t) => story.transition(t), " and ");
    if (isGrowth) return ["In each round of the loop, ", names, fillers.length > 1 ? " put" : " puts", " more into ", story.place(p), " than is taken out."];
    const amount = this.fault.kind === "left-behind" ? `still holds ${story.tokens}` : `holds ${this.marking[p].toLocaleString("en")}`;
    return [story.place(p), ` ${amount}`, fillers.length > 0 ? [", put there by ", names, "."] : " from the start."];
  }

  // In a workflow of single tokens, the first place with two often shows parallel branches that meet without a join.
  firstDouble() {
    const { run, parts } = this.story;
    const marking = [...run.source];
    if (!this.story.isProcess || this.fault.kind === "growth" || marking.some((tokens) => tokens > 1n)) return undefined;
    for (const part of parts) {
      if (part.body || data.transitions[part.action].post.some(([, weight]) => weight > 1n)) break;
      for (const [p, change] of part.effect) {
        if ((marking[p] += change) > 1n && !data.places[p].helper) {
          return [`At step ${part.end}, `, this.story.place(p), " gets work twice over. Parallel branches may meet there without waiting for each other."];
        }
      }
    }
    return undefined;
  }

  // The first is shown, and the others are folded away.
  element() {
    const { kind, places, run } = this.fault;
    const culprits = this.culprits.filter((t) => data.transitions[t].inhibitors.length === 0);  // the others may lack nothing
    const [items, explain] = kind === "deadlock" ? [culprits, this.whyWaiting] : this.isDead ? [culprits, this.whyDead]
      : kind === "no-return" || !run ? [[]] : [places, this.whoFilled];
    const [first, ...others] = items.slice(0, MOST_CAUSES).map((item) => paragraph(explain.call(this, item)));
    const double = this.firstDouble();
    return html("div", { id: "causes" }, first, double && paragraph(double), others.length > 0 &&
      html("details", {}, html("summary", {}, `${(items.length - 1).toLocaleString("en")} more like this`), others, items.length > MOST_CAUSES && note("…")));
  }
}
