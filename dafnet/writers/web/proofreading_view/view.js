// The view. It draws only the few proofs around the current one, however many there are.

const PROOFS_BEFORE = 1, PROOFS_AFTER = 3, PAGE_STEP = 10, PICTURES_KEPT = 8;
// The height that text is shown at, and the surroundings that are shown with it, in its heights.
const TEXT_HEIGHT = 50, ROOM_ALONG = 0.7, ROOM_ACROSS = 0.22, MAX_WIDTH = 3000;
const VERDICTS = {accepted: "accepted", nothing: "no text", rejected: "rejected", typed: "not yet accepted"};

const folders = entries("folders")[0];
// They are made when the view is first opened.
const sheets = [];
const labels = new Labels(sheets, folders.home);
const placeKey = `dafnet place ${JSON.stringify([location.pathname, pictures.length])}`;
const queues = {}, rows = new Map(), images = new Map();
let unit, proofs, at, unsaved = false;

function imageOf(sheet) {
  const loading = images.get(sheet) ?? new Promise((resolve, reject) => {
    const image = make("img", {onload: () => resolve(image), onerror: reject, src: sheet.preview});
  });
  images.delete(sheet);
  images.set(sheet, loading);
  if (images.size > PICTURES_KEPT) images.delete(images.keys().next().value);
  return loading;
}

// The place, straightened, with its surroundings in shade.
function cut(proof) {
  const polygon = proof.polygon, [a, b, c, d] = polygon;
  const [width, height] = sides(polygon).map(side => Math.max(side, 1));
  const zoom = Math.min(TEXT_HEIGHT / height, MAX_WIDTH / width), sharpness = Math.max(2, devicePixelRatio);
  const size = [zoom * (width + 2 * ROOM_ALONG * height), zoom * height * (1 + 2 * ROOM_ACROSS)];
  const canvas = make("canvas", {width: size[0] * sharpness, height: size[1] * sharpness});
  canvas.style.width = `${size[0]}px`;
  const pen = canvas.getContext("2d"), [x, y] = centre(polygon);
  pen.translate(canvas.width / 2, canvas.height / 2);
  pen.scale(zoom * sharpness, zoom * sharpness);
  pen.rotate(-Math.atan2(b[1] - a[1] + c[1] - d[1], b[0] - a[0] + c[0] - d[0]));
  pen.translate(-x, -y);
  imageOf(proof.sheet).then(image => {
    const whole = [0, 0, ...proof.sheet.picture.size], outline = new Path2D(`M${polygon.join("L")}Z`);
    pen.imageSmoothingQuality = "high";
    pen.drawImage(image, ...whole);
    const shade = new Path2D(outline);
    shade.rect(...whole);
    pen.fillStyle = "#80889699";
    pen.fill(shade, "evenodd");
    canvas.dataset.drawn = "";
  }, () => canvas.replaceWith("The picture is missing: keep index.files beside this report."));
  return canvas;
}

function rowOf(proof) {
  const unread = proof.confidence === null;
  const input = make("input", {lang: "bn", spellcheck: false, autocomplete: "off", autocapitalize: "off",
    ariaLabel: "Text", placeholder: unread ? `${proof.script}, not read` : "no text"});
  input.onfocus = () => proof === proofs[at] || moveTo(proofs.indexOf(proof));
  input.oninput = () => {
    // A draft must not take the place of a decision.
    if (!isDecided(proof.check)) proof.sheet.set(proof.polygon, {verdict: "typed", text: input.value});
    describe(proof);
  };
  const buttons = make("span", {}, make("button", {tabIndex: -1, onclick: accept}, "Accept"), " ",
    make("button", {tabIndex: -1, onclick: reject}, "Reject"));
  const row = make("div", {}, make("div", {className: "cut"}, cut(proof)), input, buttons, make("small"));
  input.value = proof.check?.text ?? proof.reading;
  return row;
}

const inputOf = proof => rows.get(proof).querySelector("input");
const tidy = text => text.normalize("NFC").replace(/\s+/g, " ").trim();

function describe(proof) {
  const row = rows.get(proof), check = proof.check;
  const verdict = check && tidy(inputOf(proof).value) !== tidy(check.text) ? "typed" : check?.verdict;
  const confidence = proof.confidence === null ? "" : `confidence ${percent(proof.confidence)}`;
  row.className = `proof ${verdict ?? ""} ${proof === proofs[at] ? "current" : ""}`;
  row.querySelector("small").textContent = [VERDICTS[verdict], confidence, proof.sheet.picture.name].filter(Boolean).join(" · ");
  find("#unkept").hidden = !storage.failed;
}

function moveTo(place) {
  at = Math.max(0, Math.min(place, proofs.length - 1));
  const shown = proofs.slice(Math.max(0, at - PROOFS_BEFORE), at + PROOFS_AFTER + 1);
  for (const [proof, row] of rows) if (!shown.includes(proof) && rows.delete(proof)) row.remove();
  // Rows that stay are not moved, which would take the focus from them.
  shown.forEach((proof, n) => {
    if (!rows.has(proof)) find("#proofs").insertBefore(rows.set(proof, rowOf(proof)).get(proof), find("#proofs").children[n] ?? null);
    describe(proof);
  });
  const done = sheets.reduce((sum, sheet) => sum + sheet.checks.filter(isDecided).length, 0);
  find("#checked").textContent = proofs.length ? `${at + 1} of ${proofs.length}, the most doubtful first · ${done} checked`
    : `There are no ${unit} to check`;
  if (!proofs.length) return;
  storage.write(placeKey, {unit, at, rank: proofs[at].rank});
  inputOf(proofs[at]).focus({preventScroll: true});
  rows.get(proofs[at]).scrollIntoView({block: "nearest"});
}

const firstOpen = from => proofs.findIndex((proof, n) => n >= from && !isDecided(proof.check));

function decided() {
  const proof = proofs[at], next = firstOpen(at + 1);
  inputOf(proof).value = proof.check?.text ?? proof.reading;
  unsaved = true;
  const left = next < 0 ? firstOpen(0) : next;
  tell(left < 0 ? `All ${unit} are checked. Save them with Ctrl+S.` : "");
  moveTo(left < 0 ? at : left);
}

function accept() {
  proofs[at].accept(tidy(inputOf(proofs[at]).value));
  decided();
}

function reject() {
  proofs[at].reject();
  decided();
}

// First what was typed over a decision goes, and then the decision.
function undo() {
  const proof = proofs[at], input = inputOf(proof);
  if (!isDecided(proof.check) || input.value === proof.check.text) proof.sheet.set(proof.polygon);
  input.value = proof.check?.text ?? proof.reading;
  unsaved = true;
  moveTo(at);
}

function tell(message, bad = false) {
  Object.assign(find("#notice"), {textContent: message, className: bad ? "bad" : ""});
}

function showUnit(name, place = {}) {
  unit = name;
  queues[unit] ??= sheets.flatMap(sheet => sheet[unit]()).sort((a, b) => a.rank - b.rank);
  proofs = queues[unit].filter(proof => !proof.isCovered);
  rows.clear();
  find("#proofs").replaceChildren();
  for (const each of ["words", "lines"]) find(`#to-${each}`).ariaPressed = each === unit;
  // The place that was left holds only as long as the report is the same.
  moveTo(proofs[place.at] && proofs[place.at].rank === place.rank ? place.at : firstOpen(0));
}

// One argument, as it is typed into this system's shell.
function quoted(path) {
  if (!navigator.userAgent.includes("Windows")) {
    return /^[\w./:-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;
  }
  // Backslashes before the closing quote are doubled, or they would escape it.
  return /^[\w./:\\-]+$/.test(path) ? path : `"${path.replace(/\\+$/, "$&$&")}"`;
}

function save() {
  const saved = labels.rows();
  if (!saved.length) return tell("Nothing is checked yet. Accept a word with Enter.", true);
  const file = new Blob(saved.map(row => `${JSON.stringify(row)}\n`), {type: "application/jsonl"});
  const link = make("a", {href: URL.createObjectURL(file), download: "labels.jsonl"});
  link.click();
  setTimeout(URL.revokeObjectURL, 60000, link.href);
  unsaved = false;
  const home = quoted(folders.home.replace(/^-/, "./-"));
  tell(`Saved labels.jsonl, for ${counted(saved.length, "picture")}, to your downloads. ` +
    `Move it into the folder ${folders.home} under that name, and run:\ndafnet tune ${home} --out models\n` +
    "If that folder has labels from other work, take them in first with “Open labels…” and save again.");
  if (proofs.length) inputOf(proofs[at]).focus();
}

async function openLabels() {
  const chooser = find("#labels-file"), [file] = chooser.files;
  if (!file) return;
  try {
    const added = labels.open(new TextDecoder("utf-8", {fatal: true}).decode(await file.arrayBuffer()));
    showUnit(unit);
    tell(`Took ${counted(added, "check")} from ${file.name}. Its rows for other pictures will be saved too.`);
  } catch (error) {
    tell(`${file.name}: ${error instanceof TypeError ? "not UTF-8 text" : error.message}`, true);
  }
  chooser.value = "";
}

function showView() {
  const open = location.hash === "#proofread";
  document.body.classList.toggle("proofreading", open);
  find("#proofreading").hidden = !open;
  find("#to-proofreading").ariaPressed = open;
  find("#to-pictures").ariaPressed = !open;
  if (!open) return;
  if (!sheets.length) for (const picture of pictures) if (picture.proofreading) sheets.push(new Sheet(picture, folders));
  const place = storage.read(placeKey, {});
  showUnit(place.unit === "lines" ? "lines" : "words", place);
}

// Under a Bangla layout a key gives another letter, so its place on the keyboard counts too.
const isKey = (event, letter) => /^[a-z]$/i.test(event.key) ? event.key.toLowerCase() === letter : event.code === `Key${letter.toUpperCase()}`;

function actionOf(event) {
  const control = event.ctrlKey || event.metaKey, typing = event.target.matches("input");
  if (event.altKey) return;
  if (find("#proofreading").hidden) return !control && !typing && isKey(event, "p") && (() => location.hash = "proofread");
  if (control && isKey(event, "s")) return save;
  if (event.key === "F2") return () => showUnit(unit === "words" ? "lines" : "words");
  if (!proofs.length || event.target.matches("button")) return;
  const step = {ArrowUp: -1, ArrowDown: 1, PageUp: -PAGE_STEP, PageDown: PAGE_STEP}[event.key];
  if (step) return () => moveTo(at + step);
  // A key that is held down would decide on words that nobody has seen.
  if (!event.repeat) return {Enter: control ? reject : accept, Escape: undo}[event.key];
}

addEventListener("keydown", event => {
  // Those keys belong to the input method. Safari ends the composition before it reports the key.
  if (event.isComposing || event.keyCode === 229) return;
  const action = actionOf(event);
  if (!action) return;
  event.preventDefault();
  action();
});
// Another tab of this report has changed something.
addEventListener("storage", event => {
  const changed = sheets.filter(sheet => sheet.key === event.key);
  changed.forEach(sheet => sheet.load());
  for (const proof of rows.keys()) {
    if (!changed.includes(proof.sheet)) continue;
    inputOf(proof).value = proof.check?.text ?? proof.reading;
    describe(proof);
  }
});
addEventListener("beforeunload", event => storage.failed && unsaved && event.preventDefault());
addEventListener("hashchange", showView);
find("#to-pictures").onclick = () => location.hash = "";
find("#to-proofreading").onclick = () => location.hash = "proofread";
for (const each of ["words", "lines"]) find(`#to-${each}`).onclick = () => showUnit(each);
find("#save-labels").onclick = save;
find("#open-labels").onclick = () => find("#labels-file").click();
find("#labels-file").onchange = openLabels;
find("h1").after(find("#views"));
showView();
