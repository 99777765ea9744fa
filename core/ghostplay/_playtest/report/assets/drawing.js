// One picture of a scene and a clip, painted from far to near.

const [ARROW_BOX, DOT_BOX, SPHERE] = [1, 2, 3];
const ARROW = [[-0.36, 0.36], [0.36, 0.36], [0, 0.02]];
const DOT = Array.from({ length: 12 }, (_, i) => [0.17 * Math.cos((i * Math.PI) / 6), 0.17 * Math.sin((i * Math.PI) / 6)]);
const FACE_LIGHT = [0.62, 0.8, 1];
const [TRAIL_S, TRAIL_PIECES, LABEL_S, FARTHEST_M] = [0.14, 20, 0.4, 60];
const [MARKED, TROUBLE, RISKY] = ["#ffe066", "#ff7b82", "#ff9a5c"];

const css = ([red, green, blue, opacity = 255], light = 1, fade = 1) =>
  `rgb(${red * light} ${green * light} ${blue * light} / ${(fade * opacity) / 255})`;

function centreOf({ position, velocity, acceleration, time_s: due_s }, time_s) {
  const since_s = time_s - due_s;
  return add(position, scale(add(velocity, scale(acceleration, since_s / 2)), since_s));
}

class Picture {
  /** `yaw` is how far the lanes have turned. */
  constructor(context, camera, yaw) {
    Object.assign(this, { context, camera, ahead: (point) => rotated(point, [0, yaw, 0]), layers: [], line: camera.height / 350 });
  }

  /** `marked` is the span of the chosen finding, if any, and `risks` has the targets whose risk stands out. */
  paint(scene, clip, time_s, marked, risks, showsHead) {
    this.context.clearRect(0, 0, this.camera.width, this.camera.height);
    this.context.lineCap = this.context.lineJoin = "round";
    this.floor();
    for (const shape of scene.shapes.concat(clip?.shapes ?? [])) {
      if (time_s < shape.start_s || time_s > shape.end_s + LABEL_S) continue;
      const fate = clip?.fate(shape.target);
      const isGone = time_s > shape.end_s || (fate && fate.judgement !== "miss" && time_s > fate.judged_s);
      const isMarked = marked && marked[0] - 0.01 <= shape.time_s && shape.time_s <= marked[1] + 0.01;
      if (!isGone) this.shape(shape, centreOf(shape, time_s), isMarked);
      if (!isGone && time_s < shape.time_s + 0.02 && shape.target in risks) this.risk(shape, centreOf(shape, time_s), risks[shape.target]);
      if (fate) this.verdict(shape, fate, time_s - fate.judged_s);
    }
    if (clip) this.player(scene, clip, time_s, showsHead);
    this.layers.sort((a, b) => b.distance - a.distance).forEach((layer) => layer.paint());
  }

  later(point, paint) {
    this.layers.push({ distance: point ? this.camera.distance(point) : 0, paint });
  }

  polygon(points, fill, stroke, width = 1) {
    const { context } = this;
    context.beginPath();
    this.camera.outline(points).forEach(([x, y]) => context.lineTo(x, y));
    context.closePath();
    Object.assign(context, { fillStyle: fill ?? "transparent", strokeStyle: stroke ?? "transparent" });
    context.lineWidth = width * this.line;
    context.fill();
    context.stroke();
  }

  ball(centre, radius_m, fill, stroke, width = 1) {
    const [right, up] = this.camera.axes;
    const rim = Array.from({ length: 24 }, (_, i) => turned([radius_m, 0], 0, 1, 15 * i));
    this.polygon(rim.map(([x, y]) => add(centre, add(scale(right, x), scale(up, y)))), fill, stroke, width);
  }

  text(words, [x, y], colour, size) {
    Object.assign(this.context, { font: `600 ${size * this.line}px system-ui`, textAlign: "center", fillStyle: colour });
    this.context.fillText(words, x, y);
  }

  floor() {
    for (let x = -1.2; x < 1.3; x += 0.6) this.polygon([[x, 0, 1], [x, 0, FARTHEST_M]].map(this.ahead), null, "#232838");
    this.polygon([[-1.5, 0, -1], [1.5, 0, -1], [1.5, 0, 1], [-1.5, 0, 1]], "#11141d", "#2f364a");
  }

  shape(shape, centre, isMarked) {
    const isSolid = shape.colour[3] > 254;
    // What is solid fades as it nears the camera, so that things that have passed hide nothing.
    const fade = isSolid ? clamp(this.camera.seen(centre)[2] / this.camera.seen(this.ahead([0, 1, 0.3]))[2] / 0.3 - 2.3, 0, 1) : 1;
    const edge = isMarked ? [MARKED, 2] : [isSolid ? css([8, 8, 12], 1, fade) : css(shape.colour.slice(0, 3), 1, 0.6), 1];
    if (fade === 0) return;
    if (shape.form === SPHERE) this.later(centre, () => this.ball(centre, shape.size_m[0] / 2, css(shape.colour, 1, fade), ...edge));
    else this.box(shape, centre, isSolid ? fade : 0.5, edge);
  }

  box(shape, centre, fade, edge) {
    const place = (local) => add(centre, rotated(local.map((value, axis) => value * shape.size_m[axis]), shape.rotation_deg));
    for (const [axis, side] of [0, 1, 2].flatMap((axis) => [[axis, -0.5], [axis, 0.5]])) {
      const onFace = ([u, v]) => place([0, 1, 2].map((other) => [side, u, v][(other - axis + 3) % 3]));
      const middle = onFace([0, 0]);
      if (shape.colour[3] > 254 && dot(sub(middle, centre), sub(middle, this.camera.eye)) > 0) continue;
      const mark = axis === 2 && side < 0 && { [ARROW_BOX]: ARROW, [DOT_BOX]: DOT }[shape.form];
      this.later(middle, () => {
        const corners = [[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]].map(onFace);
        this.polygon(corners, css(shape.colour, FACE_LIGHT[axis], fade), ...edge);
        if (mark) this.polygon(mark.map(onFace), css([255, 255, 255], 1, fade));
      });
    }
  }

  risk(shape, centre, chance) {
    const radius_m = 0.85 * Math.max(...shape.size_m);
    const seen = this.camera.seen(add(centre, [0, 1.15 * radius_m, 0]));
    if (seen[2] < NEAREST_M) return;
    this.later(centre, () => {
      this.ball(centre, radius_m, null, RISKY, clamp(20 * chance, 1, 3));
      this.text(`${Math.round(100 * chance)}%`, this.camera.pixel(seen), RISKY, 11);
    });
  }

  verdict(shape, { judgement, points }, age_s) {
    const seen = this.camera.seen(add(shape.position, [0, age_s / 2, 0]));
    if (age_s < 0 || age_s > LABEL_S || seen[2] < NEAREST_M) return;
    const label = judgement === "good" ? [`${points}`, "#ffffffb0", 11] : [judgement.toUpperCase(), TROUBLE, 17];
    this.later(null, () => this.text(label[0], this.camera.pixel(seen), ...label.slice(1)));
  }

  limb({ ends, radius_m, colour }) {
    const middle = mix(...ends, 0.5);
    const width = (2 * radius_m * this.camera.focal) / Math.max(this.camera.seen(middle)[2], NEAREST_M) / this.line;
    this.later(middle, () => {
      this.polygon(ends, null, css(colour, 0.45), width + 2);
      this.polygon(ends, null, css(colour), width);
    });
  }

  player(scene, clip, time_s, showsHead) {
    for (const bone of clip.bones(time_s)) if (showsHead || !bone.is_player) this.limb(bone);
    const moments = Array.from({ length: TRAIL_PIECES + 1 }, (_, i) => clip.parts(time_s - (TRAIL_S * i) / TRAIL_PIECES));
    const head = moments[0][0].place;
    if (showsHead) this.later(head, () => this.ball(head, 0.1, "#dfe5f530", "#dfe5f5a0"));
    scene.colours.forEach((colour, hand) => {
      const along = (moment, share) => add(moment[1 + hand].place, scale(moment[1 + hand].direction, share * scene.tool_m));
      const [hilt, tip] = [along(moments[0], 0), along(moments[0], 1)];
      moments.slice(1).forEach((earlier, i) => {
        const piece = [along(earlier, 0.35), along(earlier, 1), along(moments[i], 1), along(moments[i], 0.35)];
        this.later(piece[0], () => this.polygon(piece, css(colour, 1, 0.5 * (1 - i / TRAIL_PIECES))));
      });
      this.later(hilt, () => {
        this.polygon([hilt, tip], null, css(colour), 5);
        this.polygon([hilt, tip], null, "#ffffff", 1.5);
        this.ball(hilt, 0.04, "#dfe5f5", css(colour));
      });
    });
    const now = clip.incidents.filter(([, start_s, end_s]) => start_s <= time_s && time_s <= end_s + LABEL_S);
    const kinds = [...new Set(now.map(([kind]) => kind.toUpperCase()))].join(" · ");
    this.later(null, () => this.text(kinds, [this.camera.width / 2, 30 * this.line], TROUBLE, 20));
  }
}
