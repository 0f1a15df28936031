// What the user has decided. A check belongs to a region of a picture and not to a word of this
// reading, so it outlasts reading the picture again with another model. The rules by which checks
// replace words are those of `corrections/replacement.py`.
//
// A check is {polygon, verdict, text, script, line, time}, and is never changed, only replaced. Its
// verdict is "accepted", "nothing" (no text there) or "rejected". One from an opened file also has
// its `label` there, and `complete` if that file labels all of the picture's text.

const DOUBTFUL_BELOW = 0.6;
// Checks that are cut otherwise replace a word only if they cover this share of its length.
const MIN_COVER = 0.6;
const LETTERS = {bangla: /\p{sc=Bengali}/gu, latin: /[\p{sc=Latin}0-9]/gu, devanagari: /\p{sc=Devanagari}/gu,
  korean: /\p{sc=Hangul}/gu, chinese: /\p{sc=Han}/gu, arabic: /\p{sc=Arabic}/gu};
const replaces = check => check?.verdict === "nothing" || check?.verdict === "accepted" && check.text !== "";
const tidy = text => text.normalize("NFC").replace(/\p{Cs}/gu, "").replace(/[\s\p{Cc}]+/gu, " ").trim();
// Keyboards differ in how they compose Bangla letters, and in the joiners that they add.
const folded = text => text.replace(/[\u200c\u200d]/g, "").normalize("NFC").toLowerCase();
const textOf = proofs => proofs.map(proof => proof.text).filter(Boolean).join(" ");

// The script that was named, unless the corrected text has more letters of another.
function scriptOf(text, named) {
  if (named && named !== "other" && !Object.hasOwn(LETTERS, named)) return named;
  const count = script => text.match(LETTERS[script])?.length ?? 0;
  const most = Object.keys(LETTERS).reduce((a, b) => count(b) > count(a) ? b : a, LETTERS[named] ? named : "bangla");
  return count(most) ? most : /\p{L}/u.test(text) && named !== "other" ? undefined : named;
}

// One picture, or one page of a document. There may be thousands, so it unpacks only when asked.
class Sheet {
  #lines; #state; #searched;
  #targets = new Map();
  #regions = new Map();

  // `picture` is a `page_entry`, and `image` its path in the labels.
  constructor(picture, image, checks = []) {
    Object.assign(this, {picture, image, editable: "proofreading" in picture});
    this.setChecks(checks);
  }

  setChecks(checks) {
    // Release 0.2.0 stored a text that was left without Enter as "typed".
    this.checks = checks.filter(check => check.verdict !== "typed" || tidy(check.text))
      .map(check => check.verdict === "typed" ? {...check, verdict: "accepted", text: tidy(check.text)} : check);
    this.#state = this.#searched = undefined;
  }

  get lines() { return this.#lines ??= this.picture.lines.map((words, n) => new LineProof(this, words, n)); }
  get words() { return this.lines.flatMap(line => line.words); }

  // The word or line that a check is about, or else a region of its own.
  targetOf({polygon, line: isLine}) {
    const key = `${Boolean(isLine)} ${polygon}`;
    if (!this.#targets.has(key)) {
      const word = sameRegion(this.words, polygon), line = sameRegion(this.lines, polygon)?.whole;
      this.#targets.set(key, (isLine ? line ?? word : word ?? line) ?? this.#regionAt(polygon));
    }
    return this.#targets.get(key);
  }

  #regionAt(polygon) {
    if (!this.#regions.has(`${polygon}`)) this.#regions.set(`${polygon}`, new RegionProof(this, polygon));
    return this.#regions.get(`${polygon}`);
  }

  // `checkOf` each proof; `claims`, the regions that stand in a word's place; `added`, those in none.
  get state() {
    if (this.#state) return this.#state;
    const checkOf = new Map(this.checks.map(check => [this.targetOf(check), check])), claims = new Map();
    const regions = [...checkOf.keys()].filter(proof => proof instanceof RegionProof && replaces(checkOf.get(proof)));
    for (const region of regions) for (const word of region.words) claims.set(word, [...claims.get(word) ?? [], region]);
    for (const [word, members] of claims) {
      const span = region => spanWithin(region.polygon, word.polygon);
      const cover = members.map(span).reduce((sum, [start, end]) => sum + end - start, 0);
      if (replaces(checkOf.get(word)) || cover < MIN_COVER) claims.delete(word);
      else members.sort((a, b) => span(a)[0] - span(b)[0]);
    }
    return this.#state = {checkOf, claims, added: regions.filter(region => !region.words.length && checkOf.get(region).text)};
  }

  // The checks once `proof` has this one, or none. Those of a line's words stay, hidden by the line's.
  checksWith(proof, check) {
    const isBadCut = other => other instanceof RegionProof && !replaces(other.check)
      && other.words.length === 1 && other.words[0] === proof;
    const others = this.checks.filter(old => this.targetOf(old) !== proof && !(replaces(check) && isBadCut(this.targetOf(old))));
    return check ? [...others, check] : others;
  }

  // What is shown, in reading order.
  get runs() { return [...this.lines.flatMap(line => line.runs), ...this.state.added]; }

  get searched() {
    return this.#searched ??= folded(`${this.picture.name} ${this.checks.length ? textOf(this.runs)
      : this.picture.lines.flat().map(word => word[0] ?? "").join(" ")}`);
  }

  // A row of text for each block, or for each line where there are none. Tabs part a table's cells.
  get text() {
    const joined = numbers => textOf(numbers.flatMap(number => this.lines[number].runs));
    const table = rows => {
      const grid = rows.map(() => []);
      rows.forEach((cells, row) => cells.forEach(([rowSpan, columnSpan, numbers]) => {
        let column = 0;
        while (column in grid[row]) column++;
        for (const spanned of grid.slice(row, row + rowSpan)) for (let n = 0; n < columnSpan; n++) spanned[column + n] = "";
        grid[row][column] = joined(numbers);
      }));
      return grid.map(cells => cells.join("\t")).join("\n");
    };
    const texts = this.picture.blocks.length
      ? this.picture.blocks.map(([, numbers, rows]) => rows.length ? table(rows) : joined(numbers))
      : this.lines.map(line => textOf(line.runs));
    return [...texts, textOf(this.state.added)].filter(Boolean).join("\n");
  }
}

// Something to check: a `polygon` in a `sheet`, with its `words`, `reading` and `confidence`.
class Proof {
  get check() { return this.sheet.checks.length ? this.sheet.state.checkOf.get(this) : undefined; }
  get text() { return replaces(this.check) ? this.check.text : this.reading; }
  get isDoubtful() { return this.confidence !== null && this.confidence < DOUBTFUL_BELOW; }

  // A label without a text says nothing of a reading.
  get isDecided() {
    const check = this.check;
    return check !== undefined && (check.verdict !== "accepted" || check.text !== "" || !this.reading);
  }

  // Whether the text of its whole line stands in its place.
  get isHidden() { return this.words.length > 0 && this.words.every(word => replaces(word.line.check)); }

  accepted(text) {
    // Accepting a word that was not read, without a text, confirms its script.
    const verdict = text || this.confidence === null && this instanceof WordProof ? "accepted" : "nothing";
    const named = this.check?.script ?? this.script;
    const script = this instanceof LineProof ? undefined : text === this.reading ? named : scriptOf(text, named);
    return this.#decided({verdict, text, script});
  }

  rejected() { return this.#decided({verdict: "rejected", text: this.reading}); }

  #decided(decision) {
    const line = this instanceof LineProof || undefined;
    return {polygon: this.polygon, line, ...this.check, ...decision, time: Date.now(), edited: true};
  }
}

class WordProof extends Proof {
  #polygon;

  constructor(line, entry) {
    super();
    this.sheet = line.sheet;
    this.line = line;
    this.entry = entry;
    // Words that were not read come last: the reader learns nothing from them.
    this.rank = entry[3] ?? 1 + entry[2];
  }

  get reading() { return this.entry[0] ?? ""; }
  get script() { return this.entry[1]; }
  get confidence() { return this.entry[3]; }
  get polygon() { return this.#polygon ??= this.entry[4].split(" ").map(point => point.split(",").map(Number)); }
  get words() { return [this]; }
  get isCovered() { return this.sheet.checks.length > 0 && (this.isHidden || this.sheet.state.claims.has(this)); }
}

class LineProof extends Proof {
  constructor(sheet, entries, number) {
    super();
    this.sheet = sheet;
    this.polygon = sheet.picture.proofreading?.lines[number];
    this.words = entries.map(entry => new WordProof(this, entry));
    this.rank = this.confidence = entries.reduce((product, entry) => product * (entry[3] ?? 1), 1);
  }

  get isHidden() { return false; }
  get isCovered() { return false; }
  // A line of one word is that word.
  get whole() { return this.words.length === 1 ? this.words[0] : this; }
  // A line with a word that was not read has no whole text to correct.
  get isRead() { return this.words.every(word => word.confidence !== null || replaces(word.check)); }

  // Its words, and the regions that stand in their places. A region is listed at its first word.
  get parts() {
    const {claims} = this.sheet.state;
    const isFirst = (word, region) => region.words.find(each => claims.has(each)) === word;
    return this.words.flatMap(word => claims.get(word)?.filter(region => isFirst(word, region)) ?? [word]);
  }

  get runs() { return replaces(this.check) ? [this] : this.parts; }
  get reading() { return textOf(this.parts); }
}

// A check's region that is no word or line of this reading.
class RegionProof extends Proof {
  confidence = null;

  constructor(sheet, polygon) {
    super();
    Object.assign(this, {sheet, polygon, words: sheet.words.filter(word => touches(polygon, word.polygon))});
  }

  get reading() { return this.words.map(word => word.reading).filter(Boolean).join(" "); }
}
