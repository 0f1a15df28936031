// The first screen: where files are dropped, and the list of documents.

function progressOf(job) {
  const text = make("span", {role: "status"}, t(job.status, {done: job.pages_done, n: job.pages}));
  // A bar without a value moves, which tells that a long first page is being worked on.
  const bar = make("progress", {max: job.pages, ariaLabel: job.name, ...job.pages_done && {value: job.pages_done}});
  return make("div", {className: "progress"}, text, ...job.status === "reading" ? [bar] : []);
}

const faultList = job => make("ul", {className: "faults"}, ...job.faults.map(fault => make("li", {}, fault)));

class Home {
  #isShown = true;
  #rows = new Map();
  #jobs = [];
  #timer;

  // `app` has `uploads`, `outbox` and `failed(error)`.
  constructor(app) {
    this.app = app;
    const chooser = (id, properties) => {
      const input = make("input", {id, type: "file", hidden: true, ...properties});
      input.onchange = () => {
        app.uploads.add(input.files);
        input.value = "";
      };
      return input;
    };
    const files = chooser("files", {multiple: true, accept: "image/*,.pdf,.tif,.tiff,.heic,.heif,.jp2"});
    const camera = chooser("camera", {accept: "image/*"});
    camera.setAttribute("capture", "environment");
    this.list = make("ul", {id: "documents"});
    this.heading = make("h2", {hidden: true}, t("documents"));
    this.problem = make("p", {className: "faults", role: "alert"});
    this.header = [];
    this.node = make("main", {id: "home"}, make("p", {id: "tagline"}, t("tagline")),
      make("section", {id: "drop"},
        makeSvg("svg", {viewBox: "0 0 48 48", "aria-hidden": true}, makeSvg("path", {d: "M12 4h17l9 9v31H12zM29 4v9h9M25 36V21m-6 6 6-6 6 6"})),
        make("strong", {}, t("drop")),
        make("div", {className: "row"}, button(t("pick"), () => files.click(), {id: "pick", className: "primary"}),
          button(t("photo"), () => camera.click(), {id: "photo"})),
        make("small", {}, t("privacy")), files, camera),
      this.problem, this.heading, this.list);
    this.poll();
  }

  remove() { this.#isShown = false; }

  async poll() {
    try {
      this.#jobs = (await requestJson("v1/jobs")).filter(job => job.keep);
      this.problem.textContent = "";
    } catch (error) {
      if (this.#isShown) this.problem.textContent = this.app.failed(error);
    }
    if (!this.#isShown) return;
    this.draw();
    clearTimeout(this.#timer);
    if (this.problem.textContent) this.#timer = setTimeout(() => this.poll(), RETRY_MILLISECONDS);
    else if (this.#jobs.some(job => job.status === "reading")) this.#timer = setTimeout(() => this.poll(), POLL_MILLISECONDS);
  }

  // Rows are changed and not replaced, which would take the focus from their buttons.
  draw() {
    const rows = new Map([...this.app.uploads.items.map(item => [item, this.#uploadRow(item)]),
      ...this.#jobs.map(job => [job.id, this.#jobRow(job)])]);
    for (const [key, row] of this.#rows) if (!rows.has(key)) row.remove();
    [...rows.values()].forEach((row, n) => this.list.children[n] === row || this.list.insertBefore(row, this.list.children[n] ?? null));
    this.#rows = rows;
    this.heading.hidden = !rows.size;
  }

  #row(key, name, details, label, act) {
    const row = this.#rows.get(key) ?? make("li", {}, make("div", {}, name, make("div")), button(""));
    row.firstChild.lastChild.replaceChildren(...details);
    Object.assign(row.lastChild, {textContent: label, onclick: act});
    return row;
  }

  #uploadRow(item) {
    const state = item.error ? make("p", {className: "faults", role: "alert"}, item.error)
      : make("div", {className: "progress"}, item.share ? t("sending", {n: percent(item.share)}) : t("waiting"));
    const remove = event => event.detail > 1 || this.app.uploads.remove(item);
    return this.#row(item, make("b", {}, item.file.name), [state], t(item.error ? "close" : "cancel"), remove);
  }

  #jobRow(job) {
    const isReading = job.status === "reading", state = progressOf(job);
    if (!isReading) state.append(` · ${new Date(job.created).toLocaleString(isBangla ? "bn" : undefined, {dateStyle: "medium", timeStyle: "short"})}`);
    return this.#row(job.id, make("a", {href: `#${job.id}`}, job.name), [state, faultList(job)], t(isReading ? "cancel" : "remove"), async () => {
      try {
        if (isReading) await request(`v1/jobs/${job.id}/cancel`, {method: "POST"});
        else if (confirm(t("confirmRemoval", {name: job.name}))) {
          await request(`v1/jobs/${job.id}`, {method: "DELETE"});
          this.app.outbox.forget(job.id);
        }
      } finally {
        this.poll();
      }
    });
  }
}
