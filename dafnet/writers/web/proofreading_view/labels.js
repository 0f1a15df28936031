// From checks to `labels.jsonl`, and back.

// Whether the first side is not the one that runs most nearly to the right.
function isTurned(polygon) {
  const [dx, dy] = [0, 1].map(axis => polygon[1][axis] - polygon[0][axis]);
  return polygon.length === 4 && dx < Math.abs(dy);
}

function checkedLabel({polygon, verdict, text, script, line}) {
  if (verdict === "rejected") return {polygon, ignore: true, checked: true};
  return {polygon, script, text: text || undefined, line: line || text.includes(" ") || undefined,
    turned: isTurned(polygon) || undefined, checked: true};
}

// `ignore` keeps it from counting with programs that do not know `checked`.
const uncheckedLabel = word =>
  ({polygon: word.polygon, script: word.script, text: word.reading || undefined, ignore: true, checked: false});

function labelRow(sheet) {
  const decided = sheet.checks.filter(isLabel);
  const unchecked = sheet.words().filter(word => !isDecided(word.check) && !word.isCovered);
  const words = [...decided.filter(check => check.verdict !== "nothing").map(checkedLabel), ...unchecked.map(uncheckedLabel)];
  const paged = sheet.page === null ? {} : {page: sheet.page, page_size: sheet.picture.size};
  const empty = decided.filter(check => check.verdict === "nothing").map(check => check.polygon);
  return {image: sheet.image, ...paged, words, no_text: empty.length ? empty : undefined};
}

const rowKey = (image, page) => JSON.stringify([image, page]);

// The labels of a report's pictures, and the rows of an opened file that are for other pictures.
class Labels {
  constructor(sheets, home) {
    this.sheets = sheets;
    this.key = `dafnet other rows ${JSON.stringify([home, location.pathname])}`;
    this.otherRows = storage.read(this.key, []);
  }

  // A picture in which nothing was checked has no row.
  rows() {
    const own = this.sheets.filter(sheet => sheet.checks.some(isLabel));
    const taken = new Set(own.map(sheet => rowKey(sheet.image, sheet.page)));
    const before = new Map(this.otherRows.map(row => [keyOfRow(row), row]));
    return [...own.map(sheet => ({...before.get(rowKey(sheet.image, sheet.page)), ...labelRow(sheet)})),
      ...this.otherRows.filter(row => !taken.has(keyOfRow(row)))];
  }

  // Takes in a saved file; what was decided here stays. Returns how many checks it added.
  open(text) {
    const rows = text.replace(/^\ufeff/, "").split(/\r?\n/).flatMap((line, n) => line.trim() ? [parseRow(line, n + 1)] : []);
    const sheets = new Map(this.sheets.map(sheet => [rowKey(sheet.image, sheet.page), sheet]));
    const others = new Map(this.otherRows.map(row => [keyOfRow(row), row]));
    let added = 0;
    for (const row of rows) {
      const sheet = sheets.get(keyOfRow(row));
      const {words, no_text, ...rest} = row;
      if (!sheet || !words?.length && !no_text) {
        others.set(keyOfRow(row), row);
        continue;
      }
      // A mask or other key of the picture's is written back with its words.
      if (Object.keys(rest).some(key => !["image", "page", "page_size"].includes(key))) others.set(keyOfRow(row), rest);
      const scale = row.page_size ? sheet.picture.size[0] / row.page_size[0] : 1;
      const fresh = checksOfRow(row, scale)
        .filter(check => !isDecided(sheet.checkAt(check.polygon)) && !sheet.covers(check.polygon));
      sheet.store([...sheet.checks.filter(old => !fresh.some(check => samePlace(old.polygon, check.polygon))), ...fresh]);
      added += fresh.length;
    }
    storage.write(this.key, this.otherRows = [...others.values()]);
    return added;
  }
}

const keyOfRow = row => rowKey(row.image, row.page_size ? row.page ?? 1 : null);

function parseRow(line, number) {
  const isPolygon = polygon => polygon.length > 2 && polygon.every(p => p.length === 2 && p.every(Number.isFinite));
  const isWord = word => isPolygon(word.polygon) && typeof (word.text ?? "") === "string";
  try {
    const row = JSON.parse(line);
    if (typeof row.image === "string" && (row.words ?? []).every(isWord) && (row.no_text ?? []).every(isPolygon)) return row;
  } catch {
    // Whatever is wrong with the row, the message is the same.
  }
  throw new Error(`line ${number} is not a row of labels`);
}

function checksOfRow(row, scale) {
  const scaled = polygon => polygon.map(point => point.map(value => value * scale));
  const words = (row.words ?? []).filter(word => word.checked !== false).map(word => ({
    polygon: scaled(word.polygon), verdict: word.ignore ? "rejected" : "accepted", text: word.text ?? "",
    script: word.script ?? undefined, line: word.line === true}));
  return [...words, ...(row.no_text ?? []).map(polygon => ({polygon: scaled(polygon), verdict: "nothing", text: ""}))];
}

