// Making nodes. Text only ever enters the page through these, as text.

const find = selector => document.querySelector(selector);

function make(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function makeSvg(tag, attributes = {}, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

const button = (label, onclick, properties = {}) => make("button", {type: "button", onclick, ...properties}, label);
const symbolButton = (symbol, label, onclick, properties = {}) =>
  button(symbol, onclick, {className: "symbol", title: label, ariaLabel: label, ...properties});

function download(blob, name) {
  const link = make("a", {href: URL.createObjectURL(blob), download: name});
  link.click();
  setTimeout(URL.revokeObjectURL, 60000, link.href);
}

// `navigator.clipboard` is missing in a page that comes over plain HTTP, as on a phone.
function copyText(text) {
  const fill = event => {
    event.clipboardData.setData("text/plain", text);
    event.preventDefault();
  };
  document.addEventListener("copy", fill);
  const copied = document.execCommand("copy");
  document.removeEventListener("copy", fill);
  return copied;
}

const storage = {
  failed: false,
  read(key, otherwise) {
    try {
      return JSON.parse(localStorage.getItem(key)) ?? otherwise;
    } catch {
      return otherwise;
    }
  },
  // Without a value, the key is removed.
  write(key, value) {
    try {
      if (value === undefined) localStorage.removeItem(key);
      else localStorage.setItem(key, JSON.stringify(value));
    } catch {
      this.failed = true;
    }
  },
};
