// The timeline's rows of phases, which belong to the run that is watched.

const SVG = "http://www.w3.org/2000/svg";

function element(namespace, tag, attributes, ...children) {
  const made = namespace ? document.createElementNS(namespace, tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** A name has one colour in all of a level's runs. The legend marks the phase at this time. */
function showPhases(group, level, clip, time_s) {
  const phasesOf = (one) => one?.phases[group.dataset.phases] ?? [];
  const legend = group.closest(".chart").querySelector(".legend");
  if (!group.childElementCount || group.clip !== clip) {
    const names = [...new Set(level.clips.flatMap(phasesOf).map(([name]) => name))].sort();
    const hue = (name) => `hue${(3 * names.indexOf(name)) % 8}`; // neighbours in the palette are alike
    const [[first_s, last_s], size] = [level.span_s, group.ownerSVGElement.viewBox.baseVal.width];
    const across = (seconds) => (size * seconds) / (last_s - first_s);
    const bar = ([name, start_s, end_s]) => {
      const place = { x: across(start_s - first_s), width: across(end_s - start_s), height: size };
      return element(SVG, "rect", { ...place, class: hue(name) }, element(SVG, "title", {}, name));
    };
    group.clip = clip;
    group.replaceChildren(...phasesOf(clip).map(bar));
    legend.replaceChildren(...names.map((name) => element(null, "span", {}, element(null, "span", { class: `key ${hue(name)}` }), name)));
  }
  const [now] = phasesOf(clip).find(([, start_s, end_s]) => start_s <= time_s && time_s < end_s) ?? [];
  for (const entry of legend.children) entry.classList.toggle("now", entry.textContent === now);
}
