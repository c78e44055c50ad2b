// A compressed run, in which any position costs about the compressed size to find.
// Each part has its `effect`, and the places that it `resets`: for those the effect is the value that it leaves.
class Run {
  constructor({ source, steps }) {
    this.source = data.places.map(() => 0n);
    for (const [p, tokens] of terms(source)) this.source[p] = tokens;
    this.root = Run.measure([1, steps]);
    this.length = this.root.length;
  }

  static measure(step) {
    if (!Array.isArray(step)) return { action: step, repeat: 1n, once: 1n, length: 1n, effect: data.transitions[step].effect, resets: data.transitions[step].resets };
    const part = { repeat: BigInt(step[0]), body: step[1].map(Run.measure), once: 0n, effect: new Map(), resets: new Set() };
    for (const inner of part.body) {
      part.once += inner.length;
      if (inner.repeat === 0n) continue;
      for (const [p, change] of inner.effect) part.effect.set(p, inner.resets.has(p) ? change : (part.effect.get(p) ?? 0n) + change * inner.repeat);
      for (const p of inner.resets) part.resets.add(p);
    }
    part.length = part.once * part.repeat;
    return part;
  }

  // The marking after that many steps, the action that follows, and the outermost part that it is in.
  at(position) {
    const result = { marking: [...this.source] };
    const add = (part, times) => times > 0n && part.effect.forEach((change, p) => (result.marking[p] = part.resets.has(p) ? change : result.marking[p] + change * times));
    let left = position;
    for (let parts = this.root.body; parts; ) {
      const part = parts.find((candidate) => {
        if (left < candidate.length) return true;
        add(candidate, candidate.repeat);
        left -= candidate.length;
        return false;
      });
      if (!part) break;
      if (!result.part) Object.assign(result, { part, round: left / part.once, partStart: position - left });
      add(part, left / part.once);
      left %= part.once;
      result.next = part.action;
      parts = part.body;
    }
    return result;
  }

  // Markings at every position of a short run. For a long one, at even intervals and at the ends of its parts.
  samples() {
    const pieces = this.length < 300n ? this.length : this.root.body.length > 20000 ? 40n : 300n;
    const positions = new Set([0n]);
    for (let i = 1n; i <= pieces; i++) positions.add((this.length * i) / pieces);
    let end = 0n;
    if (this.root.body.length <= 300) for (const part of this.root.body) positions.add((end += part.length));
    return [...positions].sort((a, b) => (a < b ? -1 : 1)).map((position) => ({ position, marking: this.at(position).marking }));
  }

  text(current) {
    const spell = (part) => {
      if (!part.body) return data.transitions[part.action].name;
      const body = part.body.slice(0, 60).map((inner, i) => [i > 0 && " ", spell(inner)]);
      return [part.body.length > 1 ? ["(", body, part.body.length > 60 && " …", ")"] : body, html("sup", {}, String(part.repeat))];
    };
    const parts = this.root.body;
    if (parts.length === 0) return "the empty run";
    const first = Math.max(0, (current ? parts.indexOf(current) : 0) - 20);
    const after = parts.length - first - 40;
    return [first > 0 && `(${first} earlier parts) … `, parts.slice(first, first + 40).map((part) => [html(part === current ? "mark" : "span", {}, spell(part)), " "]),
      after > 0 && `… (${after} more parts)`];
  }
}

const ratio = (a, b) => (b === 0n ? 0 : Number((a * 10000n) / b) / 10000);
const largest = (values) => values.reduce((a, b) => (a > b ? a : b), 1n);

// Axes from zero to the two maxima. Small ranges get a line at each whole number.
function chart(mostX, mostY, nameX, nameY, height) {
  const x = (value) => 56 + 340 * ratio(value, mostX);
  const y = (value) => height - 36 - (height - 64) * ratio(value, mostY);
  const ticks = (most) => (most <= 12n ? Array.from({ length: Number(most) + 1 }, (_, i) => BigInt(i)) : [0n, most / 2n, most]);
  const element = svg("svg", { class: "plot", viewBox: `0 0 430 ${height}`, role: "img", "aria-label": `${nameY} against ${nameX}` },
    ticks(mostX).map((v) => [svg("path", { class: "grid", d: `M${x(v)} ${y(0n)}V${y(mostY)}` }), svg("text", { x: x(v), y: y(0n) + 12 }, brief(v))]),
    ticks(mostY).map((v) => [svg("path", { class: "grid", d: `M${x(0n)} ${y(v)}H${x(mostX)}` }), svg("text", { x: 50, y: y(v), class: "right" }, brief(v))]),
    svg("text", { x: 226, y: height - 8 }, clipped(nameX, 40)), svg("text", { x: 30, y: 8, class: "left" }, clipped(nameY, 40)));
  return { element, x, y };
}

function counterPlot(run, samples) {
  const changes = (p) => samples.filter((sample, i) => i > 0 && sample.marking[p] !== samples[i - 1].marking[p]).length;
  const shown = counters.length <= 6 ? counters : counters.map((p) => [p, changes(p)]).sort((a, b) => b[1] - a[1]).slice(0, 6).map(([p]) => p);
  const most = largest(samples.flatMap((sample) => shown.map((p) => sample.marking[p])));
  const { element, x, y } = chart(largest([run.length]), most, "steps", "tokens", 220);
  const cursor = svg("path", { class: "arrow", "stroke-dasharray": "3 3" });
  fill(element, {}, [shown.map((p, i) => svg("polyline", { class: "line", style: `stroke: var(--c${i})`, "stroke-dasharray": i % 2 ? "6 3" : "none",
    points: samples.map((sample) => `${x(sample.position)},${y(sample.marking[p])}`).join(" ") })), cursor]);
  const legend = html("figcaption", {}, shown.map((p, i) => html("span", { style: `color: var(--c${i})` }, `${i % 2 ? "╍" : "━"} ${data.places[p].name}  `)),
    shown.length < counters.length && ` (the 6 busiest of ${counters.length} counters)`, samples.length <= run.length && ` Sampled at ${samples.length} positions.`);
  return { element: html("figure", { class: "panel" }, element, legend), show: (position) => cursor.setAttribute("d", `M${x(position)} ${y(0n)}V${y(most)}`) };
}

function planePlot(samples) {
  const [a, b] = counters;
  const [mostX, mostY] = counters.map((p) => largest(samples.map((sample) => sample.marking[p])));
  const { element, x, y } = chart(mostX, mostY, data.places[a].name, data.places[b].name, 300);
  const points = samples.map(({ marking }) => [x(marking[a]), y(marking[b])]);
  const dot = svg("circle", { r: 6, style: "fill: var(--c1)" });
  fill(element, {}, [svg("polyline", { class: "line", style: "stroke: var(--c0)", points: points.join(" ") }),
    points.length <= 60 && points.slice(1).map((point, i) => tip(points[i], point)), dot,
    [["source", points[0], -12], ["target", points.at(-1), -12 - (`${points[0]}` === `${points.at(-1)}` ? 14 : 0)]].map(([text, [px, py], lift]) =>
      svg("text", { x: px + (px < 330 ? 8 : -8), y: py + lift, class: `label ${px < 330 ? "left" : "right"}` }, text))]);
  return { element: html("figure", { class: "panel" }, element, html("figcaption", {}, "The run in the plane. It may never go below an axis.")),
    show: (_, marking) => fill(dot, { cx: x(marking[a]), cy: y(marking[b]) }, []) };
}

function markingTable(marking, next) {
  const effect = new Map(data.transitions[next]?.effect);
  for (const p of data.transitions[next]?.resets ?? []) effect.set(p, effect.get(p) - marking[p]);
  const rows = data.places.map((_, p) => p).filter((p) => (data.places[p].state ? marking[p] > 0 : counters.length <= 12 || marking[p] > 0 || effect.get(p)));
  if (rows.length > 12) rows.sort((p, q) => !!effect.get(q) - !!effect.get(p));
  return [html("table", {}, rows.slice(0, 12).map((p) => data.places[p].state
    ? html("tr", {}, html("th", {}, "state"), html("td", {}, data.places[p].name))
    : html("tr", {}, html("th", {}, data.places[p].name), html("td", {}, String(marking[p])),
      html("td", { class: "soft" }, effect.get(p) ? `next ${effect.get(p) > 0 ? "+" : ""}${effect.get(p)}` : "")))),
  rows.length > 12 && note(`${rows.length - 12} more places hold tokens.`)];
}

function runSection(run) {
  const samples = run.samples();
  const plots = [counters.length > 0 && counterPlot(run, samples), counters.length === 2 && planePlot(samples)].filter(Boolean);
  const figure = systemFigure();
  if (figure.table) figure.table.remove();
  const [word, status, table] = [html("p", { class: "mono" }), html("p", { id: "position", "aria-live": "polite" }), html("div", { id: "marking" })];
  let position = 0n;
  const slider = html("input", { type: "range", min: 0, max: run.length < 1000n ? run.length : 1000, "aria-label": "Position in the run",
    input: () => go((run.length * BigInt(slider.value)) / largest([BigInt(slider.max)])) });
  const jump = html("input", { id: "jump", type: "text", size: 10, inputmode: "numeric", change: () => /^\d+$/.test(jump.value.trim()) && go(BigInt(jump.value)) });
  const backward = [button("first", "Start", () => go(0n)), button("back", "← Back", () => go(position - 1n))];
  const forward = [button("forward", "Forward →", () => go(position + 1n)), run.root.body.some((part) => part.repeat > 1n) &&
    button("skip", "Skip repeat", () => {
      const { part, partStart } = run.at(position);
      if (part) go(partStart + part.length);
    }), button("last", "End", () => go(run.length))].filter(Boolean);

  function go(wanted) {
    position = wanted < 0n ? 0n : wanted > run.length ? run.length : wanted;
    const { marking, next, part, round } = run.at(position);
    replace(word, run.text(part));
    replace(status, `After ${position.toLocaleString("en")} of ${counted(run.length, "step")}. `,
      part ? ["Next: ", html("code", {}, data.transitions[next].name), part.repeat > 1n && `, in round ${(round + 1n).toLocaleString("en")} of ${part.repeat.toLocaleString("en")}`, "."]
        : html("strong", {}, data.invariant ? "The invariant is broken here." : "The target is reached."));
    replace(table, markingTable(marking, next));
    slider.value = Math.round(ratio(position, run.length) * slider.max);
    for (const control of backward) control.setAttribute("aria-disabled", position === 0n);
    for (const control of forward) control.setAttribute("aria-disabled", position === run.length);
    figure.show(marking, next);
    for (const plot of plots) plot.show(position, marking);
  }
  go(0n);
  const keydown = (event) => {
    const change = { ArrowLeft: -1n, ArrowRight: 1n }[event.key];
    if (change && event.target.tagName === "BUTTON") go(position + change);
  };
  return html("section", { id: "run" }, html("h2", {}, "The run"),
    note("Step through it with the buttons or the arrow keys. A raised number repeats what stands before it."), word,
    html("div", { class: "controls", keydown }, backward, forward, slider, html("label", {}, "Go to step ", jump)), status,
    html("div", { class: "columns" }, html("div", {}, html("div", { class: "panel" }, table), figure.element), plots.map((plot) => plot.element)));
}
