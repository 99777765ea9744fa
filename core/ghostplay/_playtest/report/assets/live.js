// A report that `ghostplay watch` writes loads itself again after each save, and keeps its place.

const POLL_MS = 250;
const KEPT = ["player", "speed", "camera"];

function reload() {
  const values = KEPT.map((id) => byId(id).selectedIndex);
  const place = { id: all("[data-row] bdi")[opened].textContent, time_s: viewer.time_s, values, scrollY };
  history.replaceState(null, "", `#${encodeURIComponent(JSON.stringify(place))}`);
  location.reload();
}

function restore({ id, time_s, values, scrollY }) {
  const index = all("[data-row] bdi").findIndex((name) => name.textContent === id);
  if (index < 0) return;
  openLevel(index);
  KEPT.forEach((id, at) => choose(byId(id), values[at]));
  scrub(time_s);
  scrollTo(0, scrollY);
}

function poll({ revision, revisionFile }) {
  const image = new Image();
  const again = () => setTimeout(poll, POLL_MS, { revision, revisionFile });
  image.onload = () => (image.naturalWidth === Number(revision) ? again() : reload());
  image.onerror = again;
  image.src = `${revisionFile}?${Date.now()}`;
}

if (document.body.dataset.revision) {
  poll(document.body.dataset);
  if (location.hash) restore(JSON.parse(decodeURIComponent(location.hash.slice(1))));
}
