// The list of cards, and the search through it. It draws only a stretch, however many there are.

const CARDS_AT_ONCE = 4;

class Gallery {
  sheets = [];
  terms = [];
  #cards = new Map();
  #matching = [];
  #first = 0;

  // `actions` has the script `colours`, `choose(proof)` and `copy(sheets)`.
  constructor(actions) {
    Object.assign(this, actions);
    this.search = make("input", {id: "search", type: "search", placeholder: t("search"), ariaLabel: t("search")});
    this.search.oninput = () => {
      this.#filter();
      this.#drawFrom(0);
      const hit = this.list.querySelector("mark");
      if (hit) hit.scrollIntoView({block: "center"});
      else scrollTo(0, 0);
    };
    this.count = make("span", {id: "count", role: "status"});
    this.tip = make("div", {id: "tip", role: "tooltip", hidden: true});
    this.list = make("div", {id: "pictures"});
    this.earlier = button(t("earlier"), () => this.#drawFrom(Math.max(0, this.#first - CARDS_AT_ONCE)), {id: "earlier", hidden: true});
    this.more = button(t("more"), () => this.#drawMore(), {id: "more", hidden: true});
    this.observer = new IntersectionObserver(seen => seen.at(-1).isIntersecting && this.#drawMore(), {rootMargin: "800px"});
    this.nodes = [this.earlier, this.list, this.more, this.tip];
  }

  add(sheets) {
    this.sheets = this.sheets.concat(sheets);
    // Cards that are drawn stay, though a correction may have taken their hit away.
    this.#matching = this.#matching.concat(sheets.filter(sheet => this.#matches(sheet)));
    this.#drawMore(Math.max(0, CARDS_AT_ONCE - this.#cards.size));
  }

  #matches(sheet) { return this.terms.every(term => sheet.searched.includes(term)); }

  #filter() {
    this.terms = folded(this.search.value).split(/\s+/).filter(Boolean);
    this.#matching = this.sheets.filter(sheet => this.#matches(sheet));
  }

  #drawFrom(first, count) {
    this.#first = first;
    this.#cards.clear();
    this.list.replaceChildren();
    this.tip.hidden = true;
    this.#drawMore(count);
  }

  #drawMore(count = CARDS_AT_ONCE) {
    const start = this.#first + this.#cards.size, n = this.sheets.length;
    for (const sheet of this.#matching.slice(start, start + count)) this.list.append(this.#cards.set(sheet, new Card(sheet, this)).get(sheet).node);
    this.count.textContent = t(this.terms.length ? "somePictures" : "pictures", {n, some: this.#matching.length});
    this.earlier.hidden = !this.#first;
    this.more.hidden = start + count >= this.#matching.length;
    // Observing anew reports the button again if it is still in sight.
    this.observer.disconnect();
    this.observer.observe(this.more);
  }

  get hits() {
    return this.#matching.flatMap(sheet => sheet.editable ? sheet.runs : [])
      .filter(proof => this.terms.some(term => folded(proof.text).includes(term)));
  }

  refresh(sheet) { this.#cards.get(sheet)?.refresh(); }

  // Marks the proof that is being edited, or none. With `band`, the top and bottom of the room
  // that the window has for it, it is also brought into sight.
  select(proof, band) {
    if (proof && band && !this.#cards.has(proof.sheet)) {
      if (!this.#matching.includes(proof.sheet)) {
        this.search.value = "";
        this.#filter();
      }
      this.#drawFrom(this.#matching.indexOf(proof.sheet), 1);
    }
    for (const [sheet, card] of this.#cards) {
      const span = card.select(sheet === proof?.sheet ? proof : undefined, band);
      if (!span || !band) continue;
      const {top, bottom} = span.getBoundingClientRect();
      if (top < band[0] || bottom > band[1]) scrollBy(0, top - (band[0] + band[1]) / 2);
      span.closest(".table")?.scrollBy(span.getBoundingClientRect().left - span.closest(".table").getBoundingClientRect().left - 40, 0);
    }
  }

  focus(sheet) { this.#cards.get(sheet)?.node.querySelector(".text").focus({preventScroll: true}); }
}
