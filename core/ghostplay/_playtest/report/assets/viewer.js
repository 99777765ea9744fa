// What is being watched, and the clock that moves it.

const VIEWS = {
  behind: { pitch: 13, yaw: -14, distance_m: 3.6, zoom: 1.1 },
  eyes: { pitch: 8, yaw: 0, distance_m: 0, zoom: 0.45 },
  side: { pitch: 8, yaw: -68, distance_m: 4.2, zoom: 1.2 },
  above: { pitch: 62, yaw: 0, distance_m: 4.6, zoom: 1.1 },
};
const PIVOT = [0, 1.25, 0.9];
const [LEAD_S, LINGER_S, LONGEST_TICK_S] = [0.8, 0.6, 0.1];

const TURN_S = 0.6;

/** How far the lanes have turned. Each turn takes a moment, and ends at its time. */
function facingAt(facings, time_s) {
  const share = (due_s) => clamp(1 + (time_s - due_s) / TURN_S, 0, 1);
  return facings.reduce((yaw, [due_s, to], index) => yaw + (to - (facings[index - 1]?.[1] ?? 0)) * share(due_s), 0);
}

class Viewer {
  time_s = 0;
  speed = 1;
  player = 0;
  isPlaying = false;
  finding = null; // while one is chosen, its moment plays in a loop
  view = { ...VIEWS.behind };
  #unpacked = new Map();
  #frame = 0;
  #tickedAt = 0;

  constructor(canvas, onChange) {
    Object.assign(this, { canvas, onChange });
  }

  open(level, player = this.player) {
    this.#unpacked.clear();
    this.change({ level, player, finding: null, isPlaying: false, time_s: clamp(this.time_s, ...level.span_s) });
  }

  watch(finding) {
    const player = finding.runs_showing[0]?.[0] ?? this.player;
    this.change({ finding, player, time_s: finding.span_s[0] - LEAD_S, isPlaying: true });
  }

  seek(time_s) {
    const [start_s, end_s] = this.finding?.span_s ?? [];
    const isNear = start_s - 2 * LEAD_S <= time_s && time_s <= end_s + 2 * LINGER_S;
    this.change({ time_s: clamp(time_s, ...this.level.span_s), finding: isNear ? this.finding : null });
  }

  change(values) {
    if (!this.isPlaying) this.#tickedAt = performance.now();
    Object.assign(this, values);
    this.onChange(this);
    this.#frame ||= requestAnimationFrame((now) => this.#tick(now));
  }

  /** The run that shows the chosen finding, or else the player's first. */
  get clip() {
    const wanted = new Map(this.finding?.runs_showing).get(this.player) ?? 0;
    const own = this.level.clips.filter((one) => one.player === this.player);
    const covering = own.filter((one) => one.start_s <= this.time_s && this.time_s <= one.end_s + LINGER_S);
    return covering.findLast((one) => one.run === wanted) ?? covering.find((one) => one.run === 0);
  }

  #tick(now) {
    this.#frame = 0;
    this.#paint();
    if (!this.isPlaying) return;
    const time_s = this.time_s + this.speed * clamp((now - this.#tickedAt) / 1000, 0, LONGEST_TICK_S);
    this.#tickedAt = now;
    if (this.finding && time_s > this.finding.span_s[1] + LINGER_S) this.change({ time_s: this.finding.span_s[0] - LEAD_S });
    else this.change({ time_s, isPlaying: Boolean(this.finding) || time_s < this.level.span_s[1] });
  }

  /** Unpacking takes a moment, so this gives nothing at first and paints again when it is done. */
  #ready(packed, unpacker) {
    if (packed && !this.#unpacked.has(packed)) {
      this.#unpacked.set(packed, undefined);
      unpacker(packed).then((value) => {
        this.#unpacked.set(packed, value);
        this.change({});
      });
    }
    return this.#unpacked.get(packed);
  }

  #paint() {
    const { canvas, level, time_s, view } = this;
    const scene = this.#ready(level.scenes[level.players[this.player].scene], unpackScene);
    const clip = this.#ready(this.clip, Clip.of);
    canvas.setAttribute("aria-busy", !scene || Boolean(this.clip && !clip));
    if (!scene) return;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((size) => Math.round(size * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const isOutside = view.distance_m > 0;
    const yaw = facingAt(scene.facings, time_s);
    const pivot = isOutside ? rotated(PIVOT, [0, yaw, 0]) : (clip?.parts(time_s)[0].place ?? [0, 1.65, 0]);
    const picture = new Picture(canvas.getContext("2d"), new Camera(pivot, { ...view, yaw: view.yaw + yaw }, width, height), yaw);
    picture.paint(scene, clip, time_s, this.finding?.span_s, level.risks, isOutside);
  }
}
