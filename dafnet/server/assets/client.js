// Talking to the server: requests, uploads, and corrections that must not be lost on the way.

const POLL_MILLISECONDS = 600, RETRY_MILLISECONDS = 3000;
const pause = milliseconds => new Promise(resolve => setTimeout(resolve, milliseconds));

// `status` is 0 if no answer came.
class RequestError extends Error {
  constructor(status, body) {
    let detail;
    try {
      ({detail} = JSON.parse(body));
    } catch {
      detail = status ? `HTTP ${status}` : t("unreachable");
    }
    super(detail);
    this.status = status;
  }
}

async function request(path, options) {
  const response = await fetch(path, options).catch(() => { throw new RequestError(0); });
  if (!response.ok) throw new RequestError(response.status, await response.text());
  return response;
}

const requestJson = async (path, options) => (await request(path, options)).json();

// Files go one at a time, and wait while the server's queue is full.
class Uploads {
  // Each is {file, share, error, request}, and stays until it is a job or is dismissed.
  items = [];
  #isSending = false;

  // `onChange` is given the job that an upload has become, if one has.
  constructor(onChange) { this.onChange = onChange; }

  get isBusy() { return this.items.some(item => !item.error); }

  async add(files) {
    this.items.push(...Array.from(files, file => ({file, isAlone: files.length === 1})));
    this.onChange();
    if (this.#isSending) return;
    this.#isSending = true;
    for (let item; (item = this.items.find(each => !each.error));) {
      try {
        const job = await this.#send(item);
        this.items = this.items.filter(other => other !== item);
        this.onChange(job, item.isAlone);
      } catch (error) {
        item.share = undefined;
        if (error.status !== 503) item.error = error.message;
        this.onChange();
        if (!item.error) await pause(RETRY_MILLISECONDS);
      }
    }
    this.#isSending = false;
  }

  remove(item) {
    this.items = this.items.filter(other => other !== item);
    item.request?.abort();
    this.onChange();
  }

  // `fetch` tells nothing of an upload's progress.
  #send(item) {
    const sending = item.request = new XMLHttpRequest(), form = new FormData();
    form.append("file", item.file);
    sending.upload.onprogress = ({loaded, total}) => {
      item.share = loaded / total;
      this.onChange();
    };
    sending.open("POST", "v1/jobs?keep=true");
    sending.send(form);
    return new Promise((resolve, reject) => sending.onloadend = () =>
      sending.status === 202 ? resolve(JSON.parse(sending.response)) : reject(new RequestError(sending.status, sending.response)));
  }
}

// A page's checks are in the browser's storage until the server has them.
class Outbox {
  #sheets = new Set();
  #sending;
  #retry;
  #channel = new BroadcastChannel("dafnet checks");

  // `onFault` is given the error of each failed try, and nothing once all is sent.
  // `onNews` is given the address and the checks of a page that another tab has changed.
  constructor(onFault, onNews) {
    this.onFault = onFault;
    this.#channel.onmessage = ({data}) => onNews(data.url, data.checks);
  }

  get isEmpty() { return !this.#sheets.size; }

  static unsent(url) { return storage.read(`dafnet unsent ${url}`); }

  // Removes all that the browser holds of a document.
  forget(id) {
    for (const sheet of this.#sheets) if (sheet.url.includes(id)) this.#sheets.delete(sheet);
    if (!storage.failed) for (const key of Object.keys(localStorage)) if (key.includes(id)) storage.write(key);
  }

  add(sheet) {
    storage.write(`dafnet unsent ${sheet.url}`, sheet.checks);
    this.#channel.postMessage({url: sheet.url, checks: sheet.checks});
    // A document that is opened again has new sheets for the same pages.
    for (const other of this.#sheets) if (other.url === sheet.url) this.#sheets.delete(other);
    this.#sheets.add(sheet);
    this.flush().catch(() => {});
  }

  // Resolves when the server has everything. After a failure it tries again by itself.
  flush() {
    return this.#sending ??= this.#sendAll().then(() => this.onFault(), error => {
      this.onFault(error);
      clearTimeout(this.#retry);
      this.#retry = setTimeout(() => this.flush().catch(() => {}), RETRY_MILLISECONDS);
      throw error;
    }).finally(() => this.#sending = undefined);
  }

  async #sendAll() {
    while (this.#sheets.size) {
      const [sheet] = this.#sheets, {checks, url} = sheet;
      const body = JSON.stringify({...labelRow(sheet, false), checks});
      await request(`${url}/labels`, {method: "PUT", body, headers: {"Content-Type": "application/json"}}).catch(error => {
        if (error.status === 404) return;
        // It goes to the back, so that a page that is refused holds up no other.
        if (this.#sheets.delete(sheet)) this.#sheets.add(sheet);
        throw error;
      });
      if (sheet.checks === checks && this.#sheets.delete(sheet)) storage.write(`dafnet unsent ${url}`);
    }
  }
}
