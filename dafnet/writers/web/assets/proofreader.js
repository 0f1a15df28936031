// The proofreading component, which the report and the server's page both show.

const PAGE_STEP = 10, NOTICE_MILLISECONDS = 4000, NAMES_TOLD = 5;

// Under a Bangla layout a key gives another letter, so its place on the keyboard counts too.
const isKey = (event, letter) => /^[a-z]$/i.test(event.key) ? event.key.toLowerCase() === letter : event.code === `Key${letter.toUpperCase()}`;

class Proofreader {
  unit = "words";
  // What the editor steps through: `proofs`, the index `at`, and the `order`, which is "doubt" for
  // all sheets, the most doubtful first; "reading" for one sheet; or "hits" for a search.
  #walk = {proofs: []};
  #ranked = {};
  // The action that further typing in the field is part of, and the text before it.
  #typing;
  // The history's length when the editor was opened.
  #opening = 0;
  #listeners = new AbortController();
  #noticeTimer;

  // `host` has `save(sheet)`, which keeps its checks; `savedMessage(rows)`; the storage keys
  // `rowsKey` and `placeKey`; and may have script `colours` and `onWalk(isWalking)`.
  constructor(host) {
    this.host = host;
    this.labels = new Labels(host.rowsKey);
    this.history = new History(sheet => {
      host.save(sheet);
      this.gallery.refresh(sheet);
    });
    const actions = ["accept", "reject", "reset", "typed", "undo", "step", "showUnit", "close"];
    this.editor = new Editor(Object.fromEntries(actions.map(name => [name, this[name].bind(this)])));
    this.gallery = new Gallery({colours: host.colours ?? {}, copy: sheets => this.copy(sheets),
      choose: proof => this.editor.wasJustTapped || this.choose(proof)});
    this.#build();
    addEventListener("keydown", event => this.#pressed(event), {signal: this.#listeners.signal});
  }

  #build() {
    const {gallery} = this;
    const chooser = make("input", {id: "labels-file", type: "file", accept: ".jsonl", hidden: true});
    chooser.onchange = async () => {
      if (chooser.files.length) await this.openLabels(chooser.files[0]);
      chooser.value = "";
    };
    this.labelButtons = [button(t("saveLabels"), () => this.saveLabels(), {id: "save-labels", title: "Ctrl+S"}),
      button(t("openLabels"), () => chooser.click(), {id: "open-labels"})];
    this.undoButton = symbolButton("↶", `${t("undo")} (Ctrl+Z)`, () => this.undo(), {id: "undo", disabled: true});
    this.redoButton = symbolButton("↷", `${t("redo")} (Ctrl+Y)`, () => this.redo(), {id: "redo", disabled: true});
    this.editing = [button(t("proofread"), () => this.start(), {id: "to-proofreading", className: "primary", title: "P"}),
      this.undoButton, this.redoButton];
    this.tools = make("div", {id: "tools", className: "row"}, gallery.search, gallery.count, ...this.editing,
      button(t("copyAll"), () => this.copy(this.sheets), {id: "copy-all"}));
    this.hint = make("p", {id: "hint"}, `${t("hint")} `, make("span", {className: "key for-doubtful"}, t("doubtful")), " ",
      make("span", {className: "key for-accepted"}, t("checked")));
    this.notice = make("div", {id: "notice", role: "status"});
    this.warning = make("div", {id: "unkept", role: "alert", hidden: true});
    this.dock = make("div", {id: "dock"}, this.warning, this.notice, this.editor.node);
    this.main = make("main", {}, this.hint, ...gallery.nodes);
    this.node = make("div", {id: "proofreader"}, this.tools, this.main, this.dock, chooser);
  }

  get sheets() { return this.gallery.sheets; }
  get editable() { return this.sheets.filter(sheet => sheet.editable); }
  get proof() { return this.editor.isOpen ? this.#walk.proofs[this.#walk.at] : undefined; }

  add(sheets) {
    this.gallery.add(sheets);
    this.#ranked = {};
    for (const node of [this.hint, ...this.editing, ...this.labelButtons]) node.hidden = !this.editable.length;
    if (this.proof && this.#walk.order === "doubt") this.#rewalk(this.proof);
    this.#describe();
  }

  remove() {
    this.#listeners.abort();
    this.gallery.observer.disconnect();
    this.node.remove();
  }

  // Another tab has changed a sheet.
  reload(sheet, checks) {
    sheet.setChecks(checks);
    this.gallery.refresh(sheet);
    if (this.proof?.sheet === sheet) this.editor.field.value = this.proof.text;
    this.#typing = undefined;
    this.#describe();
  }

  warn(message) { Object.assign(this.warning, {textContent: message, hidden: !message}); }

  // A `brief` message goes away by itself.
  tell(message, kind = "", ...buttons) {
    clearTimeout(this.#noticeTimer);
    const close = symbolButton("×", t("close"), () => this.tell(""));
    this.notice.className = kind;
    this.notice.replaceChildren(...message ? [make("p", {}, message), ...buttons, close] : []);
    if (kind === "brief") this.#noticeTimer = setTimeout(() => this.tell(""), NOTICE_MILLISECONDS);
  }

  copy(sheets) {
    const copied = copyText(sheets.map(sheet => sheet.text).filter(Boolean).join("\n\n"));
    this.tell(t(copied ? "copied" : "notCopied"), copied ? "brief" : "bad");
  }

  // Walking

  #inReadingOrder(sheet) {
    const lines = sheet.lines.flatMap(line => line.isRead ? [line.whole] : line.runs);
    return this.unit === "words" ? sheet.runs : [...lines, ...sheet.state.added];
  }

  #byDoubt() {
    const proofsOf = sheet => this.unit === "words" ? sheet.words : sheet.lines.filter(line => line.isRead).map(line => line.whole);
    this.#ranked[this.unit] ??= this.editable.flatMap(proofsOf).sort((a, b) => a.rank - b.rank);
    return this.#ranked[this.unit].filter(proof => !proof.isCovered);
  }

  #firstOpen(from) { return this.#walk.proofs.findIndex((proof, n) => n >= from && !proof.isDecided); }

  // Starts the walk from the most doubtful, or goes on where it was left.
  start(place = storage.read(this.host.placeKey, {})) {
    this.unit = place.unit === "lines" ? "lines" : "words";
    const proofs = this.#byDoubt();
    if (!proofs.length && this.unit === "lines") return this.start({});
    if (!proofs.length) return this.tell(t("nothingToCheck"), "brief");
    this.#walk = {proofs, order: "doubt"};
    // The place that was left holds only as long as the reading is the same.
    this.#moveTo(proofs[place.at] && proofs[place.at].rank === place.rank ? place.at : this.#firstOpen(0));
  }

  choose(proof, unit = proof instanceof LineProof ? "lines" : "words") {
    this.unit = unit;
    const proofs = this.#inReadingOrder(proof.sheet);
    const at = proofs.includes(proof) ? proofs.indexOf(proof) : proofs.findIndex(each => each.words.includes(proof.words[0]));
    if (!proofs.length) return this.close();
    this.#walk = {proofs, order: "reading"};
    this.#moveTo(at);
  }

  // The walk by doubt, as it is after other words were covered or uncovered, at this proof.
  #rewalk(proof) {
    const proofs = this.#byDoubt();
    if (proofs.includes(proof)) this.#walk = {proofs, order: "doubt", at: proofs.indexOf(proof)};
    return proofs.includes(proof);
  }

  showUnit(unit) {
    const {proof} = this;
    if (this.#walk.order === "doubt") this.start({unit});
    // Its words are hidden while a line has a text of its own, so that is what stays in the field.
    else this.choose(proof, unit);
  }

  step(count) { this.#moveTo(this.#walk.at + count); }

  #moveTo(at) {
    const walk = this.#walk;
    if (!this.editor.isOpen) this.#opening = this.history.done.length;
    const proof = walk.proofs[clamp(at, 0, walk.proofs.length - 1)];
    // What the input method still holds belongs to the word that is left.
    this.editor.field.blur();
    walk.at = walk.proofs.indexOf(proof);
    this.#typing = undefined;
    this.editor.show(proof);
    if (walk.order === "doubt") storage.write(this.host.placeKey, {unit: this.unit, at: walk.at, rank: proof.rank});
    this.host.onWalk?.(walk.order === "doubt");
    this.#describe();
    this.main.style.paddingBottom = `${this.dock.offsetHeight + 24}px`;
    this.gallery.select(proof, [Math.max(0, this.tools.getBoundingClientRect().bottom), this.dock.getBoundingClientRect().top]);
  }

  #doubtfulLeft() {
    let left = 0;
    for (const proof of this.#walk.proofs) {
      if (proof.rank >= DOUBTFUL_BELOW) break;
      left += +!proof.isDecided;
    }
    return left;
  }

  #describe() {
    const {proof, history} = this, {proofs, at, order} = this.#walk;
    this.undoButton.disabled = this.editor.undo.disabled = !history.done.length;
    this.redoButton.disabled = !history.undone.length;
    this.gallery.select(proof);
    if (!proof) return;
    const done = this.sheets.reduce((sum, sheet) => sum + sheet.checks.length, 0);
    const progress = order === "doubt" ? t("progress", {left: this.#doubtfulLeft(), done}) : "";
    this.editor.describe(proof, t("position", {at: at + 1, n: proofs.length}) + progress, this.unit);
  }

  close() {
    const {proof} = this;
    this.editor.field.blur();
    this.editor.node.hidden = true;
    this.host.onWalk?.(false);
    this.#describe();
    this.gallery.focus(proof?.sheet);
  }

  // Deciding

  #set(check) {
    const {proof} = this, changes = new Map([[proof.sheet, proof.sheet.checksWith(proof, check)]]);
    return this.history.perform(changes, {proof, unit: this.unit}, this.#typing?.action);
  }

  // What is typed counts at once, so no way of leaving the field can lose it.
  typed() {
    const {proof, editor: {text}} = this, before = this.#typing?.before ?? proof.text;
    if (text !== before) this.#typing = {before, action: this.#set(proof.accepted(text))};
    else if (this.#typing) {
      this.history.undo();
      this.history.undone.pop();
      this.#typing = undefined;
    }
    this.#describe();
  }

  accept() { this.#decide(() => this.proof.accepted(this.editor.text)); }
  reject() { this.#decide(() => this.proof.rejected()); }

  reset() {
    const {proof} = this;
    this.#typing = undefined;
    this.#set(undefined);
    this.#showAgain(proof);
  }

  #decide(checkOf) {
    const {proof} = this, {at, order, proofs} = this.#walk;
    this.editor.field.blur();
    this.#set(checkOf());
    this.#typing = undefined;
    if (order === "reading" || order === "hits" && at + 1 === proofs.length) return this.close();
    if (order === "hits") return this.step(1);
    const later = this.#firstOpen(at + 1), first = this.#firstOpen(0);
    // Doubtful ones that were skipped come again before the surer ones.
    const next = later < 0 || proofs[first].isDoubtful && !proofs[later].isDoubtful ? first : later;
    this.tell(next < 0 ? t("allChecked") : proof.isDoubtful && !proofs[next].isDoubtful ? t("doubtfulChecked") : "");
    this.#moveTo(next < 0 ? at : next);
  }

  undo() { this.#travel(this.history.undo(), t("undone")); }
  redo() { this.#travel(this.history.redo(), ""); }

  // Shows what an undo or a redo has changed.
  #travel(action, message) {
    if (!action) return;
    this.#typing = undefined;
    this.tell(message, "brief");
    this.unit = action.unit ?? this.unit;
    if (action.proof || this.proof) this.#showAgain(action.proof ?? this.proof);
    this.#opening = Math.min(this.#opening, this.history.done.length);
    this.#describe();
  }

  #showAgain(proof) {
    const {order, proofs} = this.#walk;
    if (this.editor.isOpen && order === "hits" && proofs.includes(proof)) this.#moveTo(proofs.indexOf(proof));
    else if (this.editor.isOpen && order === "doubt" && this.#rewalk(proof)) this.step(0);
    else this.choose(proof, this.unit);
  }

  // Labels

  saveLabels() {
    const rows = this.labels.rows(this.editable);
    if (!rows.length) return this.tell(t("nothingChecked"), "bad");
    download(new Blob(rows.map(row => `${JSON.stringify(row)}\n`), {type: "application/jsonl"}), "labels.jsonl");
    this.tell(this.host.savedMessage(rows));
  }

  async openLabels(file, overrules = false) {
    let text, merge;
    try {
      text = new TextDecoder("utf-8", {fatal: true}).decode(await file.arrayBuffer());
      merge = this.labels.merged(this.editable, text, overrules);
    } catch (error) {
      return this.tell(`${file.name}: ${text === undefined ? t("notText") : error.message}`, "bad");
    }
    const {labels} = this, before = labels.otherRows, {taken, replaced, kept, foreign, strangers} = merge;
    const action = this.history.perform(merge.changes, {undo: () => labels.keep(before), redo: () => labels.keep(merge.otherRows)});
    action.redo();
    this.#typing = undefined;
    const names = strangers.slice(0, NAMES_TOLD).join(", ") + (strangers.length > NAMES_TOLD ? ", …" : "");
    const told = [t("took", {n: taken, file: file.name}), replaced && t("replaced", {n: replaced}), kept && t("kept", {n: kept}),
      names && t("strangers", {names}), foreign && t("otherRows", {n: foreign})];
    const undo = () => this.history.done.at(-1) === action ? this.undo() : this.tell("");
    this.tell(told.filter(Boolean).join(" "), names ? "bad" : "", button(t("undo"), undo),
      ...kept ? [button(t("takeAll"), () => this.openLabels(file, true), {id: "overrule"})] : []);
    if (this.proof && this.#walk.order === "doubt") this.start({unit: this.unit});
    else if (this.proof) this.#showAgain(this.proof);
    this.#describe();
  }

  // Keys

  #actionOf(event) {
    const control = event.ctrlKey || event.metaKey, {key, target} = event;
    if (event.altKey || !this.editable.length || target.closest("dialog, details[open]")) return;
    if (control && isKey(event, "s")) return this.saveLabels;
    if (target === this.gallery.search) return key === "Enter" && !event.repeat && this.#walkHits;
    if (target.matches("input, select")) return;
    if (control && isKey(event, "z")) return event.shiftKey ? this.redo : this.undo;
    if (control && isKey(event, "y")) return this.redo;
    if (!this.editor.isOpen) return !control && isKey(event, "p") && (() => this.start());
    if (key === "F2") return () => this.showUnit(this.unit === "words" ? "lines" : "words");
    if (key === "F4") return this.close;
    // Esc takes back what was done since the editor was opened, and then closes it.
    if (key === "Escape") return !event.repeat && (this.history.done.length > this.#opening ? this.undo : this.close);
    if (target.matches("button, a, summary")) return;
    const count = {ArrowUp: -1, ArrowDown: 1, PageUp: -PAGE_STEP, PageDown: PAGE_STEP}[key];
    if (count) return () => this.step(count);
    // A key that is held down would decide on words that nobody has seen.
    if (key === "Enter") return event.repeat ? () => {} : control ? this.reject : this.accept;
  }

  #walkHits() {
    const proofs = this.gallery.hits;
    if (!proofs.length) return;
    this.unit = "words";
    this.#walk = {proofs, order: "hits"};
    this.#moveTo(0);
  }

  #pressed(event) {
    // Those keys belong to the input method. Safari ends the composition before it reports the key.
    if (event.isComposing || event.keyCode === 229) return;
    const action = this.#actionOf(event);
    if (!action) return;
    event.preventDefault();
    action.call(this);
  }
}
