// One sheet on the screen: its scan beside its text.

const ZOOM_STEP = 1.5, MAX_ZOOM = 12, MAX_ENLARGEMENT = 3;
// A tap on the scan that misses every word takes the nearest within this many screen pixels.
const TAP_REACH = 20;
// The room around a formula, as a share of its height; and the most screen pixels that a figure is high.
const FORMULA_MARGIN = 0.1, MAX_FIGURE_HEIGHT = 260;
// Both are shown this much larger than on a scan as wide as the text.
const CUTOUT_SCALE = 1.3;
const percent = share => Math.round(100 * share);
const proofOfNode = new WeakMap();

class Card {
  #nodes = new Map();
  #drawn = new Map();
  #zoom = 1;

  // `view` has the search `terms`, the script `colours`, `choose(proof)` and `copy(sheets)`.
  constructor(sheet, view) {
    Object.assign(this, {sheet, view});
    const {picture} = sheet, [width, height] = picture.size;
    this.holders = [...sheet.lines, sheet].map(() => [make("span"), makeSvg("g")]);
    this.shapes = makeSvg("svg", {viewBox: `0 0 ${width} ${height}`, preserveAspectRatio: "none"}, ...this.holders.map(pair => pair[1]));
    this.image = make("img", {loading: "lazy", alt: picture.name, width, height});
    this.paper = make("div", {className: "paper"}, this.image, this.shapes);
    this.scan = make("div", {className: "scan", onclick: event => this.#tapped(event)}, this.paper);
    const text = make("div", {className: "text", lang: "bn", role: "group", ariaLabel: t("textPane")}, ...this.#blocks());
    // Dragging over words selects them, and corrects none.
    text.onclick = event => getSelection().isCollapsed && this.#choose(proofOfNode.get(event.target));
    if (sheet.editable) Object.assign(text, {tabIndex: 0, onkeydown: event => this.#pressed(event)});
    const facts = `${width} × ${height} · ${t("wordCount", {n: sheet.words.length})}`;
    const [tabs, legend] = this.#tabs();
    const zoom = make("span", {className: "zoom"}, symbolButton("−", t("zoomOut"), () => this.#zoomBy(1 / ZOOM_STEP)),
      symbolButton("+", t("zoomIn"), () => this.#zoomBy(ZOOM_STEP)));
    this.node = make("article", {},
      make("div", {className: "row"}, make("h2", {}, picture.name, make("small", {}, facts)), tabs,
        button(t("copy"), () => view.copy([sheet]), {className: "copy"})),
      make("div", {className: "panes"}, make("div", {className: "viewer"}, zoom, this.scan, legend), text));
    this.node.onpointerover = this.node.onpointerout = event => this.#point(event);
    this.#zoomBy(1);
    this.refresh();
  }

  #tabs() {
    const {overlay, mask, proofreading} = this.sheet.picture;
    const sources = Object.entries({scan: proofreading?.preview, overlay, mask}).filter(([, source]) => source);
    const scripts = new Set(this.sheet.words.map(word => word.script));
    const legend = make("div", {className: "legend"}, ...Object.entries(this.view.colours).filter(([name]) => scripts.has(name))
      .map(([name, colour]) => make("span", {}, make("i", {style: `background: rgb(${colour})`}), name)));
    const show = ([kind, source], chosen) => {
      this.image.src = source;
      legend.hidden = kind !== "overlay";
      tabs.forEach((tab, n) => tab.ariaPressed = n === chosen);
    };
    const tabs = sources.map((source, n) => button(t(source[0]), () => show(source, n)));
    show(sources[0], 0);
    return [make("span", {className: "tabs", hidden: tabs.length < 2}, ...tabs), legend];
  }

  #zoomBy(factor) {
    const {scan} = this, zoom = clamp(this.#zoom * factor, 1, MAX_ZOOM), growth = zoom / this.#zoom;
    const middle = [scan.scrollLeft + scan.clientWidth / 2, scan.scrollTop + scan.clientHeight / 2];
    this.paper.style.width = `calc(${this.#zoom = zoom} * min(100%, ${MAX_ENLARGEMENT * this.sheet.picture.size[0]}px))`;
    if (growth !== 1) scan.scrollTo(growth * middle[0] - scan.clientWidth / 2, growth * middle[1] - scan.clientHeight / 2);
  }

  #blocks() {
    const {blocks, lines} = this.sheet.picture, joined = numbers => numbers.map(number => this.holders[number][0]);
    const cell = ([rowSpan, colSpan, numbers]) => make("td", {rowSpan, colSpan}, ...joined(numbers));
    const block = (kind, label, ...content) => {
      const node = make("div", {className: `block ${kind}`}, ...content);
      node.dataset.label = label;
      return node;
    };
    const nodes = blocks.map(([kind, numbers, rows, polygon], n) => block(kind, `${t("{n}", {n: n + 1})} ${t(kind)}`,
      ...polygon && this.sheet.editable ? [this.#cutout(kind, polygon)] : [],
      rows.length ? make("table", {}, ...rows.map(row => make("tr", {}, ...row.map(cell)))) : make("p", {}, ...joined(numbers))));
    if (!blocks.length) nodes.push(...lines.map((_, n) => make("p", {}, ...joined([n]))));
    if (!nodes.length) nodes.push(make("p", {className: "empty"}, t("noTextFound")));
    return [...nodes, block("added", t("added"), this.holders.at(-1)[0])];
  }

  #cutout(kind, polygon) {
    const {size: [width, height], proofreading} = this.sheet.picture, [left, top, right, bottom] = boxOf(polygon);
    const room = kind === "formula" ? FORMULA_MARGIN * (bottom - top) : 0, across = right - left + 2 * room;
    const node = makeSvg("svg", {class: "cutout", role: "img", "aria-label": t(kind),
      viewBox: [left - room, top - room, across, bottom - top + 2 * room].join(" ")},
    makeSvg("image", {href: proofreading.preview, width, height, preserveAspectRatio: "none"}));
    node.style.width = `min(100%, ${MAX_FIGURE_HEIGHT * across / (bottom - top)}px, ${100 * CUTOUT_SCALE * across / width}%)`;
    return node;
  }

  // Draws anew the lines whose texts or marks have changed.
  refresh() {
    const {sheet, view: {terms}} = this;
    const classOf = proof => ["word", proof.isDecided ? proof.check.verdict : proof.isDoubtful && "doubtful",
      !proof.text && proof.check?.verdict !== "nothing" && "unread",
      terms.some(term => folded(proof.text).includes(term)) && "hit"].filter(Boolean).join(" ");
    [...sheet.lines.map(line => line.runs), sheet.state.added].forEach((runs, n) => {
      const look = JSON.stringify(runs.map(proof => [proof.text, classOf(proof), proof.polygon[0], proof.polygon[2]]));
      if (this.#drawn.get(n)?.look === look) return;
      for (const proof of this.#drawn.get(n)?.runs ?? []) this.#nodes.delete(proof);
      this.#drawn.set(n, {look, runs});
      const pairs = runs.map(proof => this.#pair(proof, classOf(proof)));
      this.holders[n][0].replaceChildren(...pairs.flatMap(pair => [pair[0], " "]));
      this.holders[n][1].replaceChildren(...pairs.map(pair => pair[1]));
    });
  }

  #pair(proof, className) {
    const isGone = proof.check?.verdict === "nothing";
    const span = make(className.endsWith("hit") ? "mark" : "span", {className}, isGone ? "" : proof.text || `[${proof.script}]`);
    // The style sheet shows it struck out, so that it can be clicked but is not selected or copied.
    if (isGone) span.dataset.reading = proof.reading || "×";
    const pair = [span, makeSvg("polygon", {class: className, points: proof.polygon.join(" ")})];
    for (const node of pair) proofOfNode.set(node, proof);
    this.#nodes.set(proof, pair);
    return pair;
  }

  // The spans and shapes that show a proof: its own, or those of its parts or its line.
  #pairsOf(proof) {
    const shown = this.#nodes.has(proof) ? [proof] : proof.parts ?? proof.words.flatMap(word => this.#nodes.has(word) ? word : word.line.runs);
    return shown.map(each => this.#nodes.get(each)).filter(Boolean);
  }

  // Marks the proof that is being edited, if any, and returns its first span.
  select(proof, scrolls) {
    for (const node of this.node.querySelectorAll(".selected")) node.classList.remove("selected");
    const pairs = proof ? this.#pairsOf(proof) : [];
    for (const node of pairs.flat()) node.classList.add("selected");
    if (scrolls && pairs.length) {
      const [x, y] = centre(proof.polygon), [width, height] = this.sheet.picture.size, {scan, paper} = this;
      scan.scrollTo(x / width * paper.offsetWidth - scan.clientWidth / 2, y / height * paper.offsetHeight - scan.clientHeight / 2);
    }
    return pairs[0]?.[0];
  }

  #choose(proof) {
    if (proof && this.sheet.editable) this.view.choose(proof);
  }

  #pressed(event) {
    if (event.key !== "Enter" || event.repeat) return;
    event.preventDefault();
    event.stopPropagation();
    this.#choose(this.sheet.runs[0]);
  }

  #tapped(event) {
    if (proofOfNode.has(event.target)) return this.#choose(proofOfNode.get(event.target));
    const frame = this.paper.getBoundingClientRect(), scale = this.sheet.picture.size[0] / frame.width;
    const [x, y] = [(event.clientX - frame.left) * scale, (event.clientY - frame.top) * scale];
    let nearest, least = TAP_REACH * scale;
    for (const proof of this.#nodes.keys()) {
      const [left, top, right, bottom] = boxOf(proof.polygon);
      const apart = distance([x, y], [clamp(x, left, right), clamp(y, top, bottom)]);
      if (apart < least) [nearest, least] = [proof, apart];
    }
    this.#choose(nearest);
  }

  #point(event) {
    const proof = proofOfNode.get(event.target), {tip} = this.view;
    tip.hidden = !proof || event.type === "pointerout" || event.pointerType === "touch";
    if (!proof) return;
    for (const node of this.#nodes.get(proof) ?? []) node.classList.toggle("pointed", !tip.hidden);
    const script = proof.entry ? `${proof.script} ${percent(proof.entry[2])}%` : "";
    tip.textContent = `${proof.text}\n${[script, ...factsOf(proof)].filter(Boolean).join(" · ")}`.trim();
    tip.style.left = `${Math.min(event.clientX + 12, innerWidth - tip.offsetWidth - 20)}px`;
    tip.style.top = `${Math.min(event.clientY + 18, innerHeight - tip.offsetHeight - 4)}px`;
  }
}

function factsOf(proof) {
  if (proof.isDecided) return [t(proof.check.verdict), proof.text !== proof.reading && proof.reading && `← ${proof.reading}`];
  return [proof.confidence === null ? t("notRead") : t("confidence", {n: percent(proof.confidence)})];
}
