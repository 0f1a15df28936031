// The offline report: its pages are elements of this file, and its checks are in the browser's storage.

const entries = kind => Array.from(document.querySelectorAll(`script[data-kind=${kind}]`), node => JSON.parse(node.text));
const [folders] = entries("folders"), failures = entries("failure"), sheetsOfKey = new Map();
let proofreader, unsaved = false;

// Browsers may share one storage among all reports. The first key is the one that is written, and
// the last is that of release 0.2.0, which told pictures apart by their sizes alone.
function storageKeys({size, proofreading: {image, page, bytes, sha256}}) {
  const key = `dafnet checks ${JSON.stringify([image, page, bytes, size])}`;
  return sha256 ? [`${key} ${sha256}`, key] : [key];
}

function sheetOf(picture) {
  if (!picture.proofreading) return new Sheet(picture);
  const keys = storageKeys(picture), {folder, image} = picture.proofreading;
  const sheet = new Sheet(picture, folders.ways[folder] + image, storage.read(keys[0]) ?? storage.read(keys.at(-1)));
  sheetsOfKey.set(keys[0], sheet);
  return sheet;
}

// One argument, as it is typed into this system's shell.
function quoted(path) {
  if (!navigator.userAgent.includes("Windows")) {
    return /^[\w./:-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;
  }
  // Backslashes before the closing quote are doubled, or they would escape it.
  return /^[\w./:\\-]+$/.test(path) ? path : `"${path.replace(/\\+$/, "$&$&")}"`;
}

const sheets = entries("picture").map(sheetOf);
const host = {
  colours: entries("colours")[0],
  rowsKey: `dafnet other rows ${JSON.stringify([folders?.home, location.pathname])}`,
  placeKey: `dafnet place ${JSON.stringify([location.pathname, sheets.length])}`,
  save(sheet) {
    storage.write(storageKeys(sheet.picture)[0], sheet.checks);
    unsaved = true;
    if (storage.failed) proofreader.warn(t("unkept"));
  },
  savedMessage(rows) {
    const home = folders.home.replace(/^-/, "./-"), labels = quoted(`${home.replace(/[\\/]$/, "")}/labels.jsonl`);
    unsaved = false;
    return t("saved", {n: rows.length, home: folders.home, tune: `dafnet tune ${quoted(home)} --out models`,
      infer: `dafnet infer ${quoted(home)} --corrections ${labels} --out corrected --formats docx`});
  },
  // A reload in the middle of a walk goes on with it.
  onWalk(isWalking) {
    if (isWalking !== (location.hash === "#proofread")) history.replaceState(null, "", isWalking ? "#proofread" : location.pathname);
  },
};

function draw() {
  proofreader?.remove();
  proofreader = new Proofreader(host);
  const failed = make("details", {id: "failures", open: true, hidden: !failures.length},
    make("summary", {}, t("failures", {n: failures.length})), make("ul"));
  for (const failure of failures) failed.lastChild.append(make("li", {}, failure));
  proofreader.main.prepend(failed);
  find("#app").replaceChildren(
    make("header", {className: "row"}, make("h1", {}, "dafnet"), ...proofreader.labelButtons, languageButton(draw)), proofreader.node);
  proofreader.add(sheets);
}

addEventListener("storage", ({key}) => sheetsOfKey.has(key) && proofreader.reload(sheetsOfKey.get(key), storage.read(key, [])));
addEventListener("beforeunload", event => storage.failed && unsaved && event.preventDefault());
draw();
if (location.hash === "#proofread") proofreader.start();
