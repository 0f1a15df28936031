// Chooses the screen by the address: `#ID` is a document, and none is the list.

class TokenForm {
  header = [];

  constructor() {
    const field = make("input", {id: "token", type: "password", required: true, autocomplete: "current-password"});
    const problem = make("p", {className: "faults", role: "alert"});
    this.node = make("form", {id: "gate"}, make("label", {htmlFor: "token"}, t("token")), field,
      make("button", {className: "primary"}, t("enter")), problem);
    this.node.onsubmit = async event => {
      event.preventDefault();
      try {
        // A token is plain ASCII, and a header could not carry all other text.
        await request("v1/session", {method: "POST", headers: {Authorization: `Bearer ${field.value.replace(/[^ -~]/g, "?")}`}});
        app.draw();
      } catch (error) {
        problem.textContent = error.status === 401 ? t("wrongToken") : error.message;
      }
    };
    queueMicrotask(() => field.focus());
  }

  remove() {}
}

const app = {
  uploads: new Uploads((job, isAlone) => {
    if (!(app.view instanceof Home)) return;
    if (job && isAlone && !app.uploads.items.length) location.hash = job.id;
    else if (job) app.view.poll();
    else app.view.draw();
  }),
  outbox: new Outbox(error => app.view?.proofreader?.warn(error ? t("unsent", {cause: app.failed(error)}) : ""), (url, checks) => {
    const proofreader = app.view?.proofreader, sheet = proofreader?.sheets.find(each => each.url === url);
    if (sheet) proofreader.reload(sheet, checks);
  }),

  // Returns what to tell the user.
  failed(error) {
    if (error.status === 401 && !(app.view instanceof TokenForm)) app.draw(() => new TokenForm());
    return error.message;
  },

  draw(build) {
    const id = location.hash.slice(1);
    app.view?.remove();
    document.title = "dafnet";
    app.view = build?.() ?? (/^[0-9a-f]{32}$/.test(id) ? new DocumentView(app, id) : new Home(app));
    find("#app").replaceChildren(
      make("header", {className: "row"}, make("h1", {}, "dafnet"), ...app.view.header, languageButton(() => app.draw(build))), app.view.node);
  },

  take(files) {
    if (!files.length || app.view instanceof TokenForm) return;
    location.hash = "";
    app.uploads.add(files);
  },
};

const holdsFiles = event => event.dataTransfer.types.includes("Files");
addEventListener("dragover", event => {
  if (!holdsFiles(event)) return;
  event.preventDefault();
  document.body.classList.add("dragging");
});
addEventListener("dragleave", () => document.body.classList.remove("dragging"));
addEventListener("drop", event => {
  document.body.classList.remove("dragging");
  if (!holdsFiles(event)) return;
  event.preventDefault();
  app.take(event.dataTransfer.files);
});
addEventListener("paste", event => app.view instanceof Home && app.take(event.clipboardData.files));
addEventListener("hashchange", () => app.draw());
addEventListener("beforeunload", event => (app.uploads.isBusy || storage.failed && !app.outbox.isEmpty) && event.preventDefault());
// Chromium keeps the empty boxes of a short text that it has shaped before the Bangla font arrived.
document.fonts.load('1em "Hind Siliguri"', "ক").finally(() => app.draw());
