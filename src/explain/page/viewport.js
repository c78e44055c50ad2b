// A window on a large drawing, moved with the mouse, fingers or keys. A small map shows where it is.
// A box is {left, top, right, bottom}, in the drawing's units.
const READABLE = 0.9;
const BARELY_READABLE = 0.72;
const boxAround = (boxes) => boxes.reduce((a, b) =>
  ({ left: Math.min(a.left, b.left), top: Math.min(a.top, b.top), right: Math.max(a.right, b.right), bottom: Math.max(a.bottom, b.bottom) }));

class Viewport {
  constructor(content, bounds, outline, description) {
    Object.assign(this, { bounds, x: 0, y: 0, scale: 1, pointers: new Map() });
    this.layer = svg("g", { id: "camera" }, content);
    this.canvas = svg("svg", { id: "net", tabindex: 0, role: "img", "aria-label": `${description}. The arrow keys move it, and + and - zoom.`,
      pointerdown: (event) => this.press(event), pointermove: (event) => this.drag(event), keydown: (event) => this.key(event),
      pointerup: (event) => this.pointers.delete(event.pointerId), pointercancel: (event) => this.pointers.delete(event.pointerId) }, this.layer);
    this.canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoom(Math.exp(-Math.max(-60, Math.min(60, event.deltaY * (event.deltaMode ? 20 : 1))) / 300), event);
    }, { passive: false });

    const [width, height] = [bounds.right - bounds.left, bounds.bottom - bounds.top];
    const shrink = Math.min(340 / width, 80 / height);
    this.frame = svg("rect", { class: "window" });
    this.map = svg("svg", { id: "map", width: width * shrink, height: height * shrink, viewBox: `${bounds.left} ${bounds.top} ${width} ${height}`,
      "aria-hidden": true, pointerdown: (event) => this.jump(event), pointermove: (event) => event.buttons && this.jump(event) }, outline, this.frame);
    this.element = html("div", { class: "viewport" }, this.canvas, this.map);
    // It has no size until it is on the page, so the last wish is kept for then.
    new ResizeObserver(() => (this.wish ? this.wish() : this.move(this.x, this.y))).observe(this.element);
  }

  get size() { return [this.canvas.clientWidth || 1, this.canvas.clientHeight || 1]; }

  scaleFor({ left, top, right, bottom }) {
    const [width, height] = this.size;
    return Math.min(width / (right - left + 60), height / (bottom - top + 60), 1.25);
  }

  // Puts that point of the drawing in the middle.
  move(x, y, scale = this.scale) {
    const { left, top, right, bottom } = this.bounds;
    const [width, height] = this.size;
    Object.assign(this, { x: Math.max(left, Math.min(right, x)), y: Math.max(top, Math.min(bottom, y)), scale, wish: null });
    this.layer.setAttribute("transform", `translate(${width / 2 - this.x * scale} ${height / 2 - this.y * scale}) scale(${scale})`);
    fill(this.frame, { x: this.x - width / 2 / scale, y: this.y - height / 2 / scale, width: width / scale, height: height / scale }, []);
    this.map.style.visibility = this.shows(this.bounds) ? "hidden" : "visible";
  }

  shows({ left, top, right, bottom }) {
    const [across, down] = this.size.map((length) => length / 2 / this.scale);
    return left >= this.x - across && right <= this.x + across && top >= this.y - down && bottom <= this.y + down;
  }

  // Centres the box, but wastes no room beyond the edge of the drawing.
  centre(box, scale) {
    const middle = (low, high, least, most, length) => {
      const half = (length / 2 - 30) / scale;
      return most - least < 2 * half ? (least + most) / 2 : Math.max(least + half, Math.min(most - half, (low + high) / 2));
    };
    const { left, top, right, bottom } = boxAround([this.bounds, box]);
    this.move(middle(box.left, box.right, left, right, this.size[0]), middle(box.top, box.bottom, top, bottom, this.size[1]), scale);
  }

  fit() {
    this.centre(this.bounds, this.scaleFor(this.bounds));
    this.wish = () => this.fit();
  }

  // Shows as many of the boxes, from the first on, as can be read at once.
  focus(boxes) {
    const clearOfMap = (box) => ({ ...box, bottom: box.bottom + this.map.clientHeight / BARELY_READABLE });
    let shown = boxes[0];
    for (const box of boxes) if (this.scaleFor(clearOfMap(boxAround([shown, box]))) >= BARELY_READABLE) shown = boxAround([shown, box]);
    if (this.scaleFor(this.bounds) >= BARELY_READABLE) this.fit();
    else this.centre(clearOfMap(shown), Math.min(READABLE, this.scaleFor(clearOfMap(shown))));
    this.wish = () => this.focus(boxes);
  }

  // Moves only if it has to, and keeps the zoom.
  reveal(box) {
    if (!this.shows(box)) this.centre(box, this.scale);
  }

  // The point under `at` stays where it is.
  zoom(factor, at) {
    const scale = Math.max(this.scaleFor(this.bounds) / 2, Math.min(4, this.scale * factor));
    const area = this.canvas.getBoundingClientRect();
    const [dx, dy] = at ? [at.clientX - area.left - area.width / 2, at.clientY - area.top - area.height / 2] : [0, 0];
    const change = 1 / this.scale - 1 / scale;
    this.move(this.x + dx * change, this.y + dy * change, scale);
  }

  press(event) {
    this.canvas.setPointerCapture(event.pointerId);
    this.pointers.set(event.pointerId, event);
  }

  drag(event) {
    const last = this.pointers.get(event.pointerId);
    if (!last) return;
    this.pointers.set(event.pointerId, event);
    const other = [...this.pointers.values()].find((pointer) => pointer !== event);
    const gap = (pointer) => Math.hypot(pointer.clientX - other.clientX, pointer.clientY - other.clientY) || 1;
    if (other) this.zoom(gap(event) / gap(last), other);
    else this.move(this.x - (event.clientX - last.clientX) / this.scale, this.y - (event.clientY - last.clientY) / this.scale);
  }

  key(event) {
    const pan = (dx, dy) => () => this.move(this.x + (80 * dx) / this.scale, this.y + (80 * dy) / this.scale);
    const action = { ArrowLeft: pan(-1, 0), ArrowRight: pan(1, 0), ArrowUp: pan(0, -1), ArrowDown: pan(0, 1),
      "+": () => this.zoom(1.3), "=": () => this.zoom(1.3), "-": () => this.zoom(1 / 1.3), 0: () => this.fit() }[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }

  jump(event) {
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(this.map.getScreenCTM().inverse());
    this.move(x, y);
  }
}
