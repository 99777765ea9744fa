// Draws the timeline's rows of phases for the clip being watched (all or part of one simulated attempt at a level).
// A phase is [name, start_s, end_s], such as an opponent's wind-up in a duel.

const HUE_COUNT = 8; // the classes hue0 to hue7 in report.css

function fillElement(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

const createHtml = (tag, attributes, ...children) => fillElement(document.createElement(tag), attributes, children);
const createSvg = (tag, attributes, ...children) =>
  fillElement(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** Draw one row's bars into an SVG group if the clip has changed, and mark the current phase in its legend. */
function showPhases(group, level, clip, time_s) {
  const phasesOf = (anyClip) => anyClip?.phases[group.dataset.phases] ?? [];
  const legend = group.closest(".chart").querySelector(".legend");
  if (!group.childElementCount || group.drawnClip !== clip) {
    // The names come from all of the level's clips, so that a phase has the same colour in each.
    const names = [...new Set(level.clips.flatMap(phasesOf).map(([name]) => name))].sort();
    const hueClass = (name) => `hue${(3 * names.indexOf(name)) % HUE_COUNT}`; // skips neighbours, which look alike
    const [levelStart_s, levelEnd_s] = level.span_s;
    const size = group.ownerSVGElement.viewBox.baseVal.width;
    const toWidth = (duration_s) => (size * duration_s) / (levelEnd_s - levelStart_s);
    const createBar = ([name, start_s, end_s]) => {
      const bounds = { x: toWidth(start_s - levelStart_s), width: toWidth(end_s - start_s), height: size };
      return createSvg("rect", { ...bounds, class: hueClass(name) }, createSvg("title", {}, name));
    };
    const createEntry = (name) => createHtml("span", {}, createHtml("span", { class: `swatch ${hueClass(name)}` }), name);
    group.drawnClip = clip;
    group.replaceChildren(...phasesOf(clip).map(createBar));
    legend.replaceChildren(...names.map(createEntry));
  }
  const [currentName] = phasesOf(clip).find(([, start_s, end_s]) => start_s <= time_s && time_s < end_s) ?? [];
  for (const entry of legend.children) entry.classList.toggle("now", entry.textContent === currentName);
}
