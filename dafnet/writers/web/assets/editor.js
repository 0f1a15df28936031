// The panel in which one word or line is corrected, below its picture.

// The height that text is shown at, and the surroundings that are shown with it, in its heights.
const TEXT_HEIGHT = 50, MIN_TEXT_HEIGHT = 30, ROOM_ALONG = 0.7, ROOM_ACROSS = 0.22, PICTURES_KEPT = 8;
// A click or tap this many milliseconds after a decision is the second half of a double one.
const DOUBLE_TAP = 400;
const images = new Map();

function imageOf(sheet) {
  const source = sheet.picture.proofreading.preview;
  const loading = images.get(source) ?? new Promise((resolve, reject) => {
    const image = make("img", {onload: () => resolve(image), onerror: () => reject(images.delete(source)), src: source});
  });
  images.delete(source);
  images.set(source, loading);
  if (images.size > PICTURES_KEPT) images.delete(images.keys().next().value);
  return loading;
}

// The region, straightened, with its surroundings in shade. A long one wraps, in strips that overlap.
function strips(proof, room) {
  const polygon = proof.polygon, [a, b, c, d] = quadOf(polygon), [x, y] = centre([a, b, c, d]);
  const [width, height] = sides([a, b, c, d]).map(side => Math.max(side, 1)), margins = 2 * ROOM_ALONG * height;
  const zoom = clamp(room / (width + margins), MIN_TEXT_HEIGHT / height, TEXT_HEIGHT / height);
  const count = Math.max(1, Math.ceil(width / Math.max(room / zoom - margins, height) - 1e-6));
  const sharpness = Math.max(2, devicePixelRatio), size = [zoom * (width / count + margins), zoom * height * (1 + 2 * ROOM_ACROSS)];
  return Array.from({length: count}, (_, n) => {
    const canvas = make("canvas", {width: size[0] * sharpness, height: size[1] * sharpness, style: `width: ${size[0]}px`});
    const pen = canvas.getContext("2d");
    pen.translate(canvas.width / 2, canvas.height / 2);
    pen.scale(zoom * sharpness, zoom * sharpness);
    pen.translate(width * (0.5 - (n + 0.5) / count), 0);
    pen.rotate(-Math.atan2(b[1] - a[1] + c[1] - d[1], b[0] - a[0] + c[0] - d[0]));
    pen.translate(-x, -y);
    imageOf(proof.sheet).then(image => {
      const whole = [0, 0, ...proof.sheet.picture.size], shade = new Path2D(`M${polygon.join("L")}Z`);
      pen.imageSmoothingQuality = "high";
      pen.drawImage(image, ...whole);
      shade.rect(...whole);
      pen.fillStyle = "#80889699";
      pen.fill(shade, "evenodd");
      canvas.dataset.drawn = "";
    }, () => canvas.replaceWith(n ? "" : t("pictureMissing")));
    return canvas;
  });
}

class Editor {
  #lastTap = -Infinity;

  // `actions` are the functions behind its buttons, and `typed`.
  constructor(actions) {
    const once = action => event => {
      const byPointer = event.detail > 0, isSecond = event.detail > 1 || event.timeStamp - this.#lastTap < DOUBLE_TAP;
      if (byPointer && isSecond) return;
      if (byPointer) this.#lastTap = event.timeStamp;
      action();
    };
    this.field = make("textarea", {id: "field", rows: 1, lang: "bn", spellcheck: false, autocomplete: "off",
      autocapitalize: "off", enterKeyHint: "done", ariaLabel: t("text")});
    this.field.oninput = () => {
      this.fit();
      actions.typed();
    };
    // A phone's keyboard reports Enter only as the line break that it is about to insert.
    this.field.onbeforeinput = event => {
      if (!["insertLineBreak", "insertParagraph"].includes(event.inputType)) return;
      event.preventDefault();
      actions.accept();
    };
    this.cut = make("div", {className: "cut"});
    this.status = make("span", {id: "checked", role: "status"});
    this.facts = make("small");
    this.units = Object.fromEntries(["words", "lines"].map(unit => [unit, button(t(unit), () => actions.showUnit(unit), {id: `to-${unit}`})]));
    this.reset = button(t("reset"), actions.reset, {id: "reset"});
    this.undo = button(`↶ ${t("undo")}`, actions.undo, {id: "editor-undo"});
    const keys = t("keys").split("|").map(pair => make("span", {}, make("kbd", {}, pair.split(" ")[0]), pair.replace(/\S+/, "")));
    this.node = make("section", {id: "editor", className: "current", ariaLabel: t("editor"), hidden: true},
      make("div", {className: "row"}, make("span", {className: "tabs"}, ...Object.values(this.units)), this.status,
        symbolButton("×", t("close"), actions.close, {id: "close"})),
      this.cut, this.field, this.facts,
      make("div", {className: "row decisions"},
        button(`✓ ${t("accept")}`, once(actions.accept), {id: "accept", className: "primary"}),
        button(t("reject"), once(actions.reject), {id: "reject"}), this.reset, this.undo,
        make("span", {className: "steps"}, symbolButton("↑", t("previous"), () => actions.step(-1), {id: "previous"}),
          symbolButton("↓", t("next"), () => actions.step(1), {id: "next"}))),
      make("p", {id: "keys"}, ...keys));
    // A button that took the focus would close a phone's keyboard.
    this.node.onmousedown = event => event.target.closest("button") ? event.preventDefault() : undefined;
  }

  get isOpen() { return !this.node.hidden; }
  get text() { return tidy(this.field.value); }
  // Whether a click is the second half of one that closed the panel.
  get wasJustTapped() { return performance.now() - this.#lastTap < DOUBLE_TAP; }

  show(proof) {
    this.node.hidden = false;
    this.cut.replaceChildren(...strips(proof, this.cut.clientWidth));
    // Leaving the field ends a composition, whose text would otherwise go to the next word.
    this.field.blur();
    this.field.placeholder = proof.entry && !proof.reading ? `${proof.script}, ${t("notRead")}` : t("nothing");
    this.field.value = proof.text;
    this.fit();
    this.field.focus({preventScroll: true});
  }

  describe(proof, status, unit) {
    this.status.textContent = status;
    this.facts.textContent = [...factsOf(proof), proof.sheet.picture.name].filter(Boolean).join(" · ");
    this.node.dataset.verdict = proof.isDecided ? proof.check.verdict : "";
    this.reset.disabled = !proof.check;
    for (const [name, tab] of Object.entries(this.units)) tab.ariaPressed = name === unit;
  }

  fit() {
    this.field.style.height = "0";
    this.field.style.height = `${this.field.scrollHeight + 2}px`;
  }
}
