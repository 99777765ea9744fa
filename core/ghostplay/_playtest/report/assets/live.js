// Live reload for the report that `ghostplay watch` writes. The page's state survives in the URL's fragment.

const POLL_INTERVAL_MS = 250;
const SAVED_SELECT_IDS = ["player", "speed", "camera"];

const levelNames = () => queryAll("[data-row] bdi").map((element) => element.textContent);

/** Store the open level, the time, the menus and the scroll position in the URL, and reload. */
function saveStateAndReload() {
  const state = {
    levelName: levelNames()[openLevelIndex],
    time_s: viewer.time_s,
    selectedIndices: SAVED_SELECT_IDS.map((id) => byId(id).selectedIndex),
    scrollY,
  };
  history.replaceState(null, "", `#${encodeURIComponent(JSON.stringify(state))}`);
  location.reload();
}

/** Apply the state that was stored before a reload, unless its level no longer exists. */
function restoreState({ levelName, time_s, selectedIndices, scrollY }) {
  const levelIndex = levelNames().indexOf(levelName);
  if (levelIndex < 0) return;
  openLevel(levelIndex);
  SAVED_SELECT_IDS.forEach((id, index) => selectOption(byId(id), selectedIndices[index]));
  scrub(time_s);
  scrollTo(0, scrollY);
}

/** Reload when the report's revision number changes. It is an image's width, as a local page cannot fetch files. */
function pollRevision({ revision, revisionFile }) {
  const image = new Image();
  const pollAgain = () => setTimeout(pollRevision, POLL_INTERVAL_MS, { revision, revisionFile });
  image.onload = () => (image.naturalWidth === Number(revision) ? pollAgain() : saveStateAndReload());
  image.onerror = pollAgain;
  image.src = `${revisionFile}?${Date.now()}`;
}

if (document.body.dataset.revision) {
  pollRevision(document.body.dataset);
  if (location.hash) restoreState(JSON.parse(decodeURIComponent(location.hash.slice(1))));
}
