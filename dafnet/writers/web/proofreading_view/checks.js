// What the user has decided. A check belongs to a place in a picture and not to a word of this
// report, so it outlasts reading the pictures again with another model.
// It is {polygon, verdict, text, script, line}, and its verdict is "accepted", "nothing" (no text
// there), "rejected", or "typed" for a text that was left without Enter.

// Two places are the same if no corner differs by more than this share of their shorter side.
const SAME_PLACE = 0.3;
const LETTERS = {bangla: /\p{sc=Bengali}/gu, latin: /[\p{sc=Latin}0-9]/gu, devanagari: /\p{sc=Devanagari}/gu,
  korean: /\p{sc=Hangul}/gu, chinese: /\p{sc=Han}/gu, arabic: /\p{sc=Arabic}/gu};
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const sides = ([a, b, c, d]) => [(distance(a, b) + distance(d, c)) / 2, (distance(a, d) + distance(b, c)) / 2];
const centre = polygon => [0, 1].map(axis => polygon.reduce((sum, p) => sum + p[axis], 0) / polygon.length);
const isDecided = check => check !== undefined && check.verdict !== "typed";
// A rejected line says nothing of its words, which can still be checked one by one.
const isLabel = check => isDecided(check) && !(check.line && check.verdict === "rejected");
const isFinal = check => isDecided(check) && check.verdict !== "rejected";

function samePlace(a, b) {
  if (a.length !== 4 || b.length !== 4) return false;
  const slack = SAME_PLACE * Math.min(...sides(a));
  return a.every((corner, n) => distance(corner, b[n]) <= slack);
}

function holds(polygon, [x, y]) {
  let inside = false;
  polygon.forEach(([ax, ay], n) => {
    const [bx, by] = polygon.at(n - 1);
    if (ay > y !== by > y && x < ax + (bx - ax) * (y - ay) / (by - ay)) inside = !inside;
  });
  return inside;
}

const overlap = (a, b) => holds(a, centre(b)) || holds(b, centre(a));

// The script that was named, unless the corrected text has more letters of another.
function scriptOf(text, named) {
  if (named && !Object.hasOwn(LETTERS, named)) return named;
  const count = script => text.match(LETTERS[script])?.length ?? 0;
  const most = Object.keys(LETTERS).reduce((a, b) => count(b) > count(a) ? b : a, named ?? "bangla");
  return count(most) ? most : /\p{L}/u.test(text) ? undefined : named;
}

const storage = {
  failed: false,
  read(key, otherwise) {
    try {
      return JSON.parse(localStorage.getItem(key)) ?? otherwise;
    } catch {
      return otherwise;
    }
  },
  write(key, value) {
    try {
      localStorage.setItem(key, JSON.stringify(value));
    } catch {
      this.failed = true;
    }
  },
};

// One picture, or one page of a document.
class Sheet {
  constructor(picture, folders) {
    const {image, page, folder, bytes, preview} = picture.proofreading;
    Object.assign(this, {picture, page, preview, image: folders.ways[folder] + image});
    this.key = `dafnet checks ${JSON.stringify([image, page, bytes, picture.size])}`;
    this.load();
  }

  load() {
    this.checks = storage.read(this.key, []);
  }

  store(checks) {
    this.checks = checks;
    storage.write(this.key, checks);
  }

  checkAt(polygon) {
    return this.checks.find(check => samePlace(polygon, check.polygon));
  }

  // Whether a larger or otherwise cut place has dealt with this one. A rejected cut has not.
  covers(polygon) {
    return this.checks.some(check => isFinal(check) && overlap(polygon, check.polygon));
  }

  // A text takes the place of a rejected cut, and a line's that of its words' too.
  // Without `check`, the place is unchecked again.
  set(polygon, check) {
    const beneath = other => isFinal(check) && (check.line || isLabel(other) && !isFinal(other))
      && overlap(polygon, other.polygon);
    const others = this.checks.filter(other => !samePlace(polygon, other.polygon) && !beneath(other));
    this.store(check ? [...others, {...check, polygon}] : others);
  }

  words() {
    return this.picture.lines.flatMap(line => line.map(word => new WordProof(this, word)));
  }

  // A line with a word that was not read has no whole text to correct.
  lines() {
    return this.picture.lines.flatMap((line, n) =>
      line.every(word => word[0] !== null) ? [new LineProof(this, n)] : []);
  }
}

// A word to check. There may be a million, so it takes from the report's entry only when asked.
class WordProof {
  constructor(sheet, word) {
    this.sheet = sheet;
    this.word = word;
    // Words that were not read come last: the reader learns nothing from them.
    this.rank = word[3] ?? 1 + word[2];
  }

  get reading() { return this.word[0] ?? ""; }
  get script() { return this.word[1]; }
  get confidence() { return this.word[3]; }
  get polygon() { return this.word[4].split(" ").map(point => point.split(",").map(Number)); }
  get check() { return this.sheet.checks.length ? this.sheet.checkAt(this.polygon) : undefined; }
  get isCovered() { return this.sheet.checks.length > 0 && !this.check && this.sheet.covers(this.polygon); }

  accept(text) {
    const named = text || this.confidence === null;
    const script = text === this.reading ? this.script : scriptOf(text, this.script);
    this.sheet.set(this.polygon, named ? {verdict: "accepted", text, script} : {verdict: "nothing", text});
  }

  reject() {
    this.sheet.set(this.polygon, {verdict: "rejected", text: this.reading});
  }
}

class LineProof {
  constructor(sheet, number) {
    this.sheet = sheet;
    this.words = sheet.picture.lines[number];
    this.polygon = sheet.picture.proofreading.lines[number];
    this.rank = this.confidence = this.words.reduce((product, word) => product * (word[3] ?? 1), 1);
    this.isCovered = false;
  }

  get parts() { return this.words.map(word => new WordProof(this.sheet, word)); }
  get check() { return this.sheet.checks.length ? this.sheet.checkAt(this.polygon) : undefined; }

  // With the corrections that its words have had.
  get reading() {
    return this.parts.map(word => isDecided(word.check) ? word.check.text : word.reading).filter(Boolean).join(" ");
  }

  accept(text) {
    if (this.words.length === 1) return this.parts[0].accept(text);
    this.sheet.set(this.polygon, {verdict: text ? "accepted" : "nothing", text, line: true});
  }

  reject() {
    this.sheet.set(this.polygon, {verdict: "rejected", text: this.reading, line: this.words.length > 1});
  }
}

