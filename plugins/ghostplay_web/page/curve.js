// A curve whose points can be dragged. A point is a share of the song and a value, both from 0 to 1.

const [WIDTH, HEIGHT, KEY_STEP] = [240, 100, 0.05];
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

const within = (value) => Math.round(100 * Math.min(Math.max(value, 0), 1)) / 100;
const shape = (name) => document.createElementNS("http://www.w3.org/2000/svg", name);
const drawn = ([share, value]) => [share * WIDTH, (1 - value) * HEIGHT];

export class Curve {
  figure = document.createElement("figure");
  #svg = shape("svg");
  #line = shape("polyline");
  #handles = new Map(); // each circle's point

  constructor(name, label, points) {
    this.figure.append(Object.assign(document.createElement("figcaption"), { textContent: label }), this.#svg);
    this.figure.dataset.curve = name;
    this.#svg.setAttribute("viewBox", `0 0 ${WIDTH} ${HEIGHT}`);
    this.#svg.append(this.#line);
    this.#svg.onpointerdown = (event) => {
      const handle = this.#handles.has(event.target) ? event.target : this.#add(this.#pointAt(event));
      handle.setPointerCapture(event.pointerId);
    };
    points.forEach((point) => this.#add(point));
  }

  get points() {
    return [...this.#handles.values()].sort(([a], [b]) => a - b);
  }

  #pointAt({ clientX, clientY }) {
    const { left, bottom, width, height } = this.#svg.getBoundingClientRect();
    return [(clientX - left) / width, (bottom - clientY) / height];
  }

  #add(point) {
    const handle = this.#svg.appendChild(shape("circle"));
    handle.setAttribute("r", 6);
    handle.setAttribute("tabindex", 0);
    handle.onpointermove = (event) => handle.hasPointerCapture(event.pointerId) && this.#move(handle, this.#pointAt(event));
    handle.ondblclick = () => this.#remove(handle);
    handle.onkeydown = (event) => {
      const way = ARROWS[event.key];
      if (way) this.#move(handle, this.#handles.get(handle).map((value, axis) => value + KEY_STEP * way[axis]));
      else if (event.key === "Delete") this.#remove(handle);
      else return;
      event.preventDefault();
    };
    this.#move(handle, point);
    return handle;
  }

  #move(handle, point) {
    const [share, value] = point.map(within);
    this.#handles.set(handle, [share, value]);
    drawn([share, value]).forEach((at, axis) => handle.setAttribute(["cx", "cy"][axis], at));
    handle.setAttribute("aria-label", `${value} at ${Math.round(100 * share)}% of the song`);
    this.#draw();
  }

  #remove(handle) {
    if (this.#handles.size === 1) return;
    this.#handles.delete(handle);
    handle.remove();
    this.#draw();
  }

  #draw() {
    const { points } = this;
    this.#line.setAttribute("points", [[0, points[0][1]], ...points, [1, points.at(-1)[1]]].map(drawn).join(" "));
  }
}
