// Text enters the page only as text nodes, so a name is never markup.
const data = JSON.parse(document.getElementById("data").textContent);

function fill(node, attributes, children) {
  for (const [key, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(key, value);
    else node.setAttribute(key, value);
  }
  for (const child of children.flat(Infinity)) if (child || child === 0) node.append(child);
  return node;
}
const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const paragraph = (...children) => html("p", {}, children);
const note = (...children) => html("p", { class: "soft" }, children);
const button = (id, label, click) => html("button", { id, type: "button", click }, label);

function replace(node, ...children) {
  node.replaceChildren();
  return fill(node, {}, children);
}

const counted = (n, noun) => `${n.toLocaleString("en")} ${noun}${n == 1 ? "" : "s"}`;
const clipped = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);
const chunks = (list, size) => Array.from({ length: Math.ceil(list.length / size) }, (_, i) => list.slice(i * size, (i + 1) * size));
const terms = (flat) => chunks(flat, 2).map(([index, value]) => [index, BigInt(value)]);

function brief(number) {
  const digits = String(number);
  return digits.length <= 7 ? digits : `${digits[0]}.${digits[1]}e${digits.length - 1}`;
}

const counters = data.places.map((_, p) => p).filter((p) => !data.places[p].state);
const hasStates = counters.length < data.places.length;
const counterNames = `(${counters.map((p) => data.places[p].name).join(", ")})`;
for (const t of data.transitions.filter(Boolean)) {
  t.pre = terms(t.pre);
  t.post = terms(t.post);
  t.effect = new Map(t.post);
  for (const [p, n] of t.pre) t.effect.set(p, (t.effect.get(p) ?? 0n) - n);
  t.inhibitors = terms(t.inhibitors ?? []);
  t.resets = new Set(t.resets);
  for (const p of t.resets) t.effect.set(p, t.post.find(([given]) => given === p)?.[1] ?? 0n);
  t.from = t.pre.find(([p]) => data.places[p].state)?.[0];
  t.to = t.post.find(([p]) => data.places[p].state)?.[0];
}
