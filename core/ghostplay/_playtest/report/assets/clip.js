// One run, or a piece of one.

const JUDGEMENTS = ["good", "bad", "miss"];

class Clip {
  static async of(packed) {
    const [frames, fates, shapes] = await Promise.all([unpack(packed.frames), unpack(packed.fates), unpackShapes(packed.shapes)]);
    return Object.assign(new Clip(), packed, { frames, fates, shapes });
  }

  /** The head and both hands, each a place and a direction. */
  parts(time_s) {
    const row = this.#row(time_s);
    return [0, 6, 12].map((at) => ({ place: row.slice(at, at + 3), direction: row.slice(at + 3, at + 6) }));
  }

  /** The limbs of every figure: the player's body, if it has one, and any others. */
  bones(time_s) {
    const row = this.#row(time_s).slice(18);
    const endsOf = (...joints) => joints.map((at) => row.slice(3 * at, 3 * at + 3));
    return this.figures.flatMap(({ limbs, colour, is_player }) =>
      limbs.map(([from, to, radius_m]) => ({ ends: endsOf(from, to), radius_m, colour, is_player })),
    );
  }

  /** A cubic keeps a swing round in slow motion. */
  #row(time_s) {
    const last = this.frames.length - 1;
    const position = clamp((time_s - this.start_s) / this.frame_s, 0, last);
    const [index, u] = [Math.floor(position), position % 1];
    const [a, b, c, d] = [-1, 0, 1, 2].map((offset) => this.frames[clamp(index + offset, 0, last)]);
    return b.map((_, i) => {
      const cubic = 2 * a[i] - 5 * b[i] + 4 * c[i] - d[i] + u * (3 * (b[i] - c[i]) + d[i] - a[i]);
      return b[i] + 0.5 * u * (c[i] - a[i] + u * cubic);
    });
  }

  fate(target) {
    const row = target < 0 ? undefined : this.fates[target - this.first_target];
    return row && { judged_s: row[0] / 1000, judgement: JUDGEMENTS[row[1]], points: row[2] / 100 };
  }
}
