// From checks to `labels.jsonl`, and back.

// A row without a checksum is taken for a picture's own if this share of its labels lie on words
// there, with no edge further off than that share of their height.
const MIN_FITTING = 0.3, FIT_SLACK = 0.5;
const OWN_KEYS = ["image", "page", "page_size", "sha256"];

// Whether the first side is not the one that runs most nearly to the right.
function isTurned(polygon) {
  const [dx, dy] = [0, 1].map(axis => polygon[1][axis] - polygon[0][axis]);
  return polygon.length === 4 && dx < Math.abs(dy);
}

const isoTime = time => time ? new Date(time).toISOString() : undefined;

// The key `checked` would declare that the rest of the picture is not labelled.
function checkedLabel({polygon, verdict, text, script, line, time, label, edited}, complete) {
  if (label && !edited) return {...label, polygon};
  const common = {checked: complete ? undefined : true, time: isoTime(time)};
  if (verdict === "rejected") return {...label, polygon, text: undefined, ignore: true, ...common};
  return {turned: !label && isTurned(polygon) || undefined, ...label, polygon, script, text: text || undefined,
    line: line || text.includes(" ") || label?.line, ignore: undefined, ...common};
}

// `ignore` keeps it from counting with programs that do not know `checked`.
const uncheckedLabel = word =>
  ({polygon: word.polygon, script: word.script, text: word.reading || undefined, ignore: true, checked: false});

// A rejected line says nothing of its words, which can still be checked one by one.
function labelChecks(sheet) {
  return sheet.checks.filter(check => {
    const target = sheet.targetOf(check);
    if (check.label && !check.edited) return !(target.isHidden && target.words.every(word => word.line.check.edited));
    return !target.isHidden && !(check.line && check.verdict === "rejected" && !check.label);
  });
}

// The row of a sheet's checks. Unless they label all its text, it can list the other words too.
function labelRow(sheet, withUnchecked = true) {
  const checks = labelChecks(sheet), complete = sheet.checks.some(check => check.complete);
  const {page, sha256} = sheet.picture.proofreading, empty = checks.filter(check => check.verdict === "nothing");
  const unchecked = withUnchecked && !complete ? sheet.words.filter(word => !word.check && !word.isCovered) : [];
  return {
    image: sheet.image, ...page === null ? {} : {page, page_size: sheet.picture.size}, sha256,
    words: [...checks.filter(check => check.verdict !== "nothing").map(check => checkedLabel(check, complete)),
      ...unchecked.map(uncheckedLabel)],
    no_text: empty.length ? empty.map(check => check.polygon) : undefined,
    no_text_times: empty.some(check => check.time) ? empty.map(check => isoTime(check.time)) : undefined,
  };
}

const pageOfRow = row => row.page_size || /\.pdf$/i.test(row.image) ? row.page ?? 1 : null;
const keyOfRow = row => JSON.stringify([row.image, pageOfRow(row)]);
const keyOfSheet = sheet => JSON.stringify([sheet.image, sheet.picture.proofreading.page]);
const isComplete = row => !(row.words ?? []).some(word => "checked" in word);

// The labels of the sheets, and the rows of opened files that are for other pictures.
class Labels {
  constructor(key) {
    this.key = key;
    this.otherRows = storage.read(key, []);
  }

  keep(rows) { storage.write(this.key, (this.otherRows = rows).length ? rows : undefined); }

  // A picture in which nothing was checked has no row.
  rows(sheets) {
    const own = sheets.filter(sheet => labelChecks(sheet).length), taken = new Set(own.map(keyOfSheet));
    const before = new Map(this.otherRows.map(row => [keyOfRow(row), row]));
    return [...own.map(sheet => ({...before.get(keyOfSheet(sheet)), page_size: undefined, ...labelRow(sheet)})),
      ...this.otherRows.filter(row => !taken.has(keyOfRow(row)))];
  }

  // What taking in a file would do. Of two decisions on one region the later holds, or the file's if
  // `overrules`. Returns the sheets' new checks, the rows to keep beside them, and what to tell.
  merged(sheets, text, overrules) {
    const rows = text.replace(/^\ufeff/, "").split(/\r?\n/).flatMap((line, n) => line.trim() ? [parseRow(line, n + 1)] : []);
    const byName = new Map(sheets.map(sheet => [keyOfSheet(sheet), sheet]));
    const byContent = new Map(sheets.map(sheet => [`${sheet.picture.proofreading.sha256} ${sheet.picture.proofreading.page}`, sheet]));
    const others = new Map(this.otherRows.map(row => [keyOfRow(row), row]));
    const result = {changes: new Map(), taken: 0, replaced: 0, kept: 0, foreign: 0, strangers: []};
    for (const row of rows) {
      const {words, no_text, no_text_times, ...rest} = row;
      let sheet = byName.get(keyOfRow(row));
      const isStranger = sheet && !isRowOf(sheet, row);
      if (!sheet || isStranger) sheet = row.sha256 && byContent.get(`${row.sha256} ${pageOfRow(row)}`);
      if (!sheet && isStranger) {
        result.strangers.push(row.image);
        // Labels drawn by hand may lie where no word was found, so they are not lost on a guess.
        if (!row.sha256 && isComplete(row)) others.set(keyOfRow(row), row);
      } else if (!sheet || !words?.length && !no_text) {
        others.set(keyOfRow(row), row);
        if (!sheet) result.foreign++;
      } else {
        // A mask or other key of the picture's is written back with its words.
        if (Object.keys(rest).some(key => !OWN_KEYS.includes(key))) others.set(keyOfSheet(sheet), {...rest, image: sheet.image});
        mergeChecks(sheet, checksOfRow(row, sheet), overrules, result);
      }
    }
    return {...result, otherRows: [...others.values()]};
  }
}

function mergeChecks(sheet, fresh, overrules, result) {
  const before = result.changes.get(sheet) ?? sheet.checks, gone = new Set();
  const checkOf = new Map(before.map(check => [sheet.targetOf(check), check]));
  const taken = fresh.flatMap(check => {
    const target = sheet.targetOf(check), old = checkOf.get(target);
    // A line's text and its words' contradict each other as two texts of one word do.
    const lines = new Set(target.words.map(word => word.line));
    const rivals = target instanceof LineProof ? target.words : [...lines];
    const agrees = other => other.verdict === check.verdict && (other.verdict !== "accepted" || other.text === check.text);
    const fitsLine = other => target instanceof LineProof ? check.text.includes(other.text) : other.text.includes(check.text);
    const differing = [...old && !agrees(old) ? [old] : [], ...rivals.map(rival => checkOf.get(rival))
      .filter(other => replaces(other) && replaces(check) && !fitsLine(other))];
    if (!overrules && differing.some(other => (other.time ?? 0) > (check.time ?? 0))) {
      result.kept++;
      // The file's outline and own keys stay with the decision, as does its claim to be complete.
      if (!old || !check.complete) return [];
      gone.add(old);
      return [{...old, polygon: check.polygon, label: check.label, complete: true, edited: true}];
    }
    if (old && !differing.length && !check.complete) return [];
    for (const other of [old, ...target instanceof LineProof ? [] : differing]) gone.add(other);
    result.taken += +(!old || differing.length > 0);
    result.replaced += +(differing.length > 0);
    return [check];
  });
  if (taken.length) result.changes.set(sheet, [...before.filter(check => !gone.has(check)), ...taken]);
}

function scaledTo(sheet, row) {
  const scale = sheet.picture.size.map((side, axis) => side / (row.page_size?.[axis] || side));
  return polygon => polygon.map(point => point.map((value, axis) => value * scale[axis]));
}

// Whether a row is of this picture, and not of another with its name.
function isRowOf(sheet, row) {
  const {sha256} = sheet.picture.proofreading, labels = row.words ?? [], scaled = scaledTo(sheet, row);
  if (sha256 && row.sha256) return sha256 === row.sha256;
  const found = [...sheet.words, ...sheet.lines].map(proof => [boxOf(proof.polygon), proof]);
  const fits = label => {
    const box = boxOf(scaled(label.polygon)), slack = FIT_SLACK * Math.min(box[2] - box[0], box[3] - box[1]);
    return found.some(([other, proof]) => other.every((edge, n) => Math.abs(edge - box[n]) <= slack)
      && (label.checked !== false || (label.text ?? "") === proof.reading));
  };
  return labels.filter(fits).length >= MIN_FITTING * labels.length;
}

function parseRow(line, number) {
  const isPolygon = polygon => polygon.length > 2 && polygon.every(p => p.length === 2 && p.every(Number.isFinite));
  const isWord = word => isPolygon(word.polygon) && typeof (word.text ?? "") === "string";
  try {
    const row = JSON.parse(line);
    if (typeof row.image === "string" && (row.words ?? []).every(isWord) && (row.no_text ?? []).every(isPolygon)) return row;
  } catch {
    // Whatever is wrong with the row, the message is the same.
  }
  throw new Error(t("badRow", {n: number}));
}

function checksOfRow(row, sheet) {
  const scaled = scaledTo(sheet, row), complete = isComplete(row) || undefined;
  const timeOf = text => Date.parse(text) || undefined;
  const words = (row.words ?? []).filter(label => label.checked !== false).map(label => ({
    polygon: scaled(label.polygon), verdict: label.ignore || label.text === "###" ? "rejected" : "accepted",
    text: tidy(label.text ?? ""), script: label.script ?? undefined, line: label.line === true,
    time: timeOf(label.time), label, complete}));
  const empty = (row.no_text ?? []).map((polygon, n) =>
    ({polygon: scaled(polygon), verdict: "nothing", text: "", time: timeOf(row.no_text_times?.[n])}));
  return [...words, ...empty];
}
