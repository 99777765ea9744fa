// The page's buttons, keys and charts, tied to the viewer.

const byId = (id) => document.getElementById(id);
const all = (selector) => [...document.querySelectorAll(selector)];
const levels = JSON.parse(byId("stage").textContent);
const viewer = new Viewer(byId("view"), reflect);
const song = byId("song") && new Song(byId("song"), byId("song-data").textContent);
const own = (selector) => all(`[data-level="${opened}"] ${selector}`);
let opened = 0; // the level on the page; the viewer shows that, or a passage of it before or after a fix

function clock({ time_s, level: { beats } }) {
  const hundredths = Math.round(Math.abs(time_s) * 100);
  const seconds = ((hundredths % 6000) / 100).toFixed(2).padStart(5, "0");
  const time = `${time_s < 0 ? "-" : ""}${Math.floor(hundredths / 6000)}:${seconds}`;
  if (!beats.length) return time;
  const index = clamp(beats.findLastIndex(([at_s]) => at_s <= time_s), 0, beats.length - 2);
  const [from, to] = beats.slice(index);
  return `${time}, beat ${mix(from, to, (time_s - from[0]) / (to[0] - from[0]))[1].toFixed(2)}`;
}

function reflect({ level, time_s, clip }) {
  const [start_s, end_s] = level.span_s;
  Object.assign(byId("time"), { min: start_s, max: end_s, value: time_s });
  byId("clock").textContent = clock(viewer);
  byId("play").textContent = viewer.isPlaying ? "Pause" : "Play";
  const isFix = level !== levels[opened];
  Object.assign(byId("player"), { selectedIndex: isFix ? level.player : viewer.player, disabled: isFix });
  const side = levels[opened].fixes.some(([before]) => before === level) ? "Before the fix" : "After the fix";
  byId("clip").textContent = isFix ? side : clip ? `Run ${clip.run + 1}` : "The report has no room for this motion.";
  song?.follow(viewer, byId("sound").checked);
  for (const cursor of own(".cursor")) {
    const x = (cursor.ownerSVGElement.viewBox.baseVal.width * (time_s - start_s)) / (end_s - start_s);
    cursor.setAttribute("transform", `translate(${x})`);
  }
  for (const group of own("[data-phases]")) showPhases(group, level, clip, time_s);
  for (const button of own("[data-finding]")) button.ariaCurrent = level.findings[button.dataset.finding] === viewer.finding;
  for (const button of own("[data-fix]")) button.ariaCurrent = sideOf(button) === level;
}

const sideOf = ({ dataset }) => levels[opened].fixes[dataset.fix][dataset.side];

function leaveFix() {
  if (viewer.level && viewer.level !== levels[opened]) viewer.open(levels[opened], viewer.level.player);
}

function openLevel(index) {
  leaveFix();
  opened = index;
  all("[data-level]").forEach((section) => (section.hidden = Number(section.dataset.level) !== index));
  all("[data-row]").forEach((row, other) => (row.ariaCurrent = other === index));
  viewer.open(levels[index]);
}

function watchFix(side) {
  viewer.open(side, 0);
  viewer.watch(side.findings[0]);
  byId("view").focus();
}

function watch(finding) {
  leaveFix();
  viewer.watch(finding);
  byId("view").focus();
}

function stepFinding(by) {
  leaveFix();
  const findings = own("[data-finding]").map(({ dataset }) => viewer.level.findings[dataset.finding]);
  const index = findings.includes(viewer.finding) ? findings.indexOf(viewer.finding) + by : Math.min(by, 0);
  if (findings.length) watch(findings.at(index % findings.length));
}

function choose(select, index) {
  if (select.disabled) return;
  select.selectedIndex = index % select.length;
  select.dispatchEvent(new Event("change"));
}

const cycle = (select) => choose(select, select.selectedIndex + 1);

function togglePlay() {
  if (viewer.time_s >= viewer.level.span_s[1]) viewer.seek(viewer.level.span_s[0]);
  viewer.change({ isPlaying: !viewer.isPlaying });
}

function scrub(time_s) {
  if (viewer.clip && (time_s < viewer.clip.start_s || time_s > viewer.clip.end_s)) leaveFix();
  viewer.isPlaying = false;
  viewer.seek(time_s);
}

function onDrag(element, handle) {
  element.onpointerdown = (event) => {
    element.setPointerCapture(event.pointerId);
    handle(event);
  };
  element.onpointermove = (event) => element.hasPointerCapture(event.pointerId) && handle(event);
}

const KEYS = {
  " ": togglePlay,
  arrowleft: () => viewer.seek(viewer.time_s - 1),
  arrowright: () => viewer.seek(viewer.time_s + 1),
  ",": () => scrub(viewer.time_s - 1 / 60),
  ".": () => scrub(viewer.time_s + 1 / 60),
  n: () => stepFinding(1),
  b: () => stepFinding(-1),
  p: () => cycle(byId("player")),
  s: () => cycle(byId("speed")),
  c: () => cycle(byId("camera")),
  l: () => openLevel((opened + 1) % levels.length),
  m: () => byId("sound")?.click(),
};

document.onkeydown = (event) => {
  const isTaken = event.target.matches(event.key === " " ? "button, select, summary, #sound" : "select");
  const action = KEYS[event.key.toLowerCase()];
  if (!action || isTaken || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
};

byId("player").append(...levels[0].players.map(({ name }) => new Option(name)));
byId("play").onclick = togglePlay;
byId("time").oninput = ({ target }) => scrub(target.valueAsNumber);
byId("player").onchange = ({ target }) => viewer.change({ player: target.selectedIndex });
byId("speed").onchange = ({ target }) => viewer.change({ speed: Number(target.value) });
byId("camera").onchange = ({ target }) => viewer.change({ view: { ...VIEWS[target.value] } });
window.onresize = () => viewer.change({});
all("[data-row]").forEach((row, index) => (row.onclick = () => openLevel(index)));
all("[data-finding]").forEach((button) => (button.onclick = () => watch(levels[opened].findings[button.dataset.finding])));
all("[data-fix]").forEach((button) => (button.onclick = () => watchFix(sideOf(button))));
for (const button of all("[data-at]")) {
  button.onclick = () => watch({ span_s: [Number(button.dataset.at), Number(button.dataset.at)], runs_showing: [] });
}
for (const chart of all(".chart svg")) {
  onDrag(chart, ({ clientX }) => {
    const [{ left, width }, [start_s, end_s]] = [chart.getBoundingClientRect(), viewer.level.span_s];
    scrub(start_s + ((end_s - start_s) * (clientX - left)) / width);
  });
}
onDrag(byId("view"), ({ movementX, movementY }) => {
  const { pitch, yaw } = viewer.view;
  viewer.change({ view: { ...viewer.view, yaw: yaw + movementX / 3, pitch: clamp(pitch + movementY / 3, -15, 89) } });
});

// The page opens on the gravest finding, paused.
const rows = all("[data-row]");
const gravest = [".error", ".warning"].map((kind) => rows.findIndex((row) => row.querySelector(kind))).find((at) => at >= 0);
Object.assign(viewer, { speed: Number(byId("speed").value), player: byId("player").length - 1 });
openLevel(gravest ?? levels.length - 1);
choose(byId("camera"), Math.max(Object.keys(VIEWS).indexOf(levels[0].scenes[0].camera), 0));
if (viewer.level.findings.length) {
  viewer.watch(viewer.level.findings[0]);
  scrub(viewer.finding.span_s[0] - 0.1);
}
