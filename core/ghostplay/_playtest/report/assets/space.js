// Vectors and the camera. x is right, y is up and z is forward, in metres.

const add = (a, b) => a.map((value, axis) => value + b[axis]);
const sub = (a, b) => a.map((value, axis) => value - b[axis]);
const scale = (a, factor) => a.map((value) => value * factor);
const mix = (a, b, share) => a.map((value, axis) => value + (b[axis] - value) * share);
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** Turn a point so that axis `from` moves towards axis `to`. */
function turned(point, from, to, degrees) {
  const [sine, cosine] = [Math.sin((degrees * Math.PI) / 180), Math.cos((degrees * Math.PI) / 180)];
  const result = [...point];
  result[from] = cosine * point[from] - sine * point[to];
  result[to] = sine * point[from] + cosine * point[to];
  return result;
}

/** About z, then x, then y. A positive x pitches down, and a positive y turns right. */
const rotated = (point, [x, y, z]) => turned(turned(turned(point, 0, 1, z), 1, 2, x), 2, 0, y);

const NEAREST_M = 0.1;

class Camera {
  constructor(pivot, { pitch, yaw, distance_m, zoom }, width, height) {
    this.axes = [[1, 0, 0], [0, 1, 0], [0, 0, 1]].map((axis) => rotated(axis, [pitch, yaw, 0]));
    this.eye = sub(pivot, scale(this.axes[2], distance_m));
    Object.assign(this, { width, height, focal: zoom * height });
  }

  seen(point) {
    const offset = sub(point, this.eye);
    return this.axes.map((axis) => dot(axis, offset));
  }

  distance(point) {
    return Math.hypot(...sub(point, this.eye));
  }

  pixel([x, y, z]) {
    return [this.width / 2 + (this.focal * x) / z, this.height / 2 - (this.focal * y) / z];
  }

  /** A polygon's or a line's pixels, less the part behind the camera. */
  outline(points) {
    const seen = points.map((point) => this.seen(point));
    const kept = seen.flatMap((point, index) => {
      const next = seen[(index + 1) % seen.length];
      const crosses = point[2] < NEAREST_M !== next[2] < NEAREST_M;
      const crossing = crosses ? [mix(point, next, (NEAREST_M - point[2]) / (next[2] - point[2]))] : [];
      return point[2] < NEAREST_M ? crossing : [point, ...crossing];
    });
    return kept.map((point) => this.pixel(point));
  }
}
