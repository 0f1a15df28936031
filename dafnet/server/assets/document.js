// One document: its pages in the proofreading component as they are read, and its downloads.

const OTHER_FORMATS = ["xlsx", "pdf", "epub", "md", "txt"];

function savedName(response) {
  const [, encoded, plain] = /filename\*=utf-8''([^;]+)|filename="([^"]+)"/i.exec(response.headers.get("Content-Disposition"));
  return plain ?? decodeURIComponent(encoded);
}

class DocumentView {
  #isShown = true;

  // `app` has `outbox` and `failed(error)`.
  constructor(app, id) {
    Object.assign(this, {app, url: `v1/jobs/${id}`});
    this.proofreader = new Proofreader({
      rowsKey: `dafnet other rows ${id}`,
      placeKey: `dafnet place ${id}`,
      save: sheet => app.outbox.add(sheet),
      savedMessage: () => t("labelsSaved", {name: this.job.name}),
    });
    const format = (name, properties) => button(t(name), () => this.#download(`result?format=${name}`), {id: `get-${name}`, disabled: true, ...properties});
    this.formats = [format("docx", {className: "primary"}), ...OTHER_FORMATS.map(name => format(name))];
    const items = make("div", {onclick: () => this.#closeMenu()}, ...this.formats.slice(1), make("hr"),
      button(t("input"), () => this.#download("input"), {id: "get-input"}), ...this.proofreader.labelButtons);
    this.menu = make("details", {id: "formats"}, make("summary", {className: "button"}, t("otherFormats")), items);
    this.menu.onkeydown = event => {
      if (event.key !== "Escape") return;
      event.stopPropagation();
      this.#closeMenu();
    };
    this.state = make("div");
    this.title = make("h2");
    this.cancel = button(t("cancel"), () => request(`${this.url}/cancel`, {method: "POST"}).catch(error => this.#tellOf(error)), {id: "cancel", hidden: true});
    this.faults = make("div", {role: "alert"});
    this.header = [make("a", {id: "back", className: "button", href: "#"}, `← ${t("back")}`)];
    this.node = make("div", {onclick: event => this.menu.contains(event.target) || (this.menu.open = false)},
      make("div", {id: "document", className: "row"}, make("div", {}, this.title, this.state), this.cancel, this.formats[0], this.menu),
      this.proofreader.node);
    this.proofreader.main.prepend(this.faults);
    this.proofreader.add([]);
    this.#load();
  }

  remove() {
    this.#isShown = false;
    this.proofreader.remove();
  }

  #closeMenu() {
    this.menu.open = false;
    this.menu.firstChild.focus();
  }

  #tellOf(error) { this.proofreader.tell(this.app.failed(error), "bad"); }

  async #load() {
    for (let start = 1; this.#isShown;) {
      try {
        const {job, pages, next} = await requestJson(`${this.url}/pages?start=${start}`);
        if (!this.#isShown) return;
        const isWhole = job.status !== "reading" && next > job.pages;
        this.#show(job, isWhole);
        if (pages.length) this.proofreader.add(pages.map(page => this.#sheetOf(page)));
        if (isWhole) return;
        if (next === start || next > job.pages) await pause(POLL_MILLISECONDS);
        start = next;
      } catch (error) {
        if (!this.#isShown) return;
        this.faults.replaceChildren(make("p", {className: "faults"}, error.status === 404 ? t("gone") : this.app.failed(error)));
        this.job = undefined;
        if (error.status === 404) return;
        await pause(RETRY_MILLISECONDS);
      }
    }
  }

  // Labels that a program has put there have no checks of the page's own.
  #sheetOf({picture, url, labels}) {
    picture.name = t("page", {n: picture.proofreading.page ?? 1});
    const sheet = Object.assign(new Sheet(picture, picture.proofreading.image), {url}), unsent = Outbox.unsent(url);
    sheet.setChecks(unsent ?? labels?.checks ?? (labels ? checksOfRow(labels, sheet) : []));
    if (unsent) this.app.outbox.add(sheet);
    return sheet;
  }

  #show(job, isWhole) {
    const hasChanged = JSON.stringify(job) !== JSON.stringify(this.job);
    this.job = job;
    for (const format of this.formats) format.disabled = !isWhole;
    if (!hasChanged) return;
    document.title = `${this.title.textContent = job.name} · dafnet`;
    this.state.replaceChildren(progressOf(job));
    this.faults.replaceChildren(faultList(job));
    this.cancel.hidden = job.status !== "reading";
  }

  async #download(path) {
    if (this.isDownloading) return;
    this.isDownloading = true;
    this.proofreader.tell(t("preparing"));
    try {
      await this.app.outbox.flush();
      const response = await request(`${this.url}/${path}`), name = savedName(response);
      download(await response.blob(), name);
      const notes = response.headers.get("X-Dafnet-Notes");
      this.proofreader.tell([t("downloaded", {name}), notes && decodeURIComponent(notes)].filter(Boolean).join("\n"), notes ? "" : "brief");
    } catch (error) {
      this.#tellOf(error);
    }
    this.isDownloading = false;
  }
}
