// What the page says, in English and Bangla. {n} is a value, and {n:word} a count of words.

const STRINGS = {
  search: ["Search text and file names", "লেখা বা ফাইলের নাম খুঁজুন"],
  pictures: ["{n:picture}", "{n}টি ছবি"],
  somePictures: ["{some} of {n:picture}", "{n}টি ছবির মধ্যে {some}টি"],
  wordCount: ["{n:word}", "{n}টি শব্দ"],
  failures: ["{n:failure}", "{n}টি ত্রুটি"],
  proofread: ["Check doubtful words", "সন্দেহজনক শব্দ দেখুন"],
  hint: ["Click or tap any word to correct it.", "যে শব্দ ঠিক করতে চান, তাতে ক্লিক করুন বা চাপ দিন।"],
  doubtful: ["doubtful", "সন্দেহজনক"],
  checked: ["checked", "যাচাই করা"],
  undo: ["Undo", "ফিরিয়ে নিন"],
  redo: ["Redo", "আবার করুন"],
  undone: ["The last action was undone.", "শেষ কাজটি ফিরিয়ে নেওয়া হয়েছে।"],
  copy: ["Copy", "কপি"],
  copyAll: ["Copy all", "সব কপি"],
  copied: ["The text is copied.", "লেখা কপি হয়েছে।"],
  notCopied: ["This browser does not let the page copy.", "এই ব্রাউজার কপি করতে দিচ্ছে না।"],
  earlier: ["Show earlier ones", "আগেরগুলো দেখুন"],
  more: ["Show more", "আরও দেখুন"],
  scan: ["Scan", "স্ক্যান"],
  overlay: ["Overlay", "চিহ্নিত"],
  mask: ["Mask", "মাস্ক"],
  zoomIn: ["Zoom in", "বড় করুন"],
  zoomOut: ["Zoom out", "ছোট করুন"],
  textPane: ["The text. Enter corrects it word by word.", "লেখা। Enter চাপলে শব্দ ধরে ঠিক করা যাবে।"],
  noTextFound: ["No text found", "কোনো লেখা পাওয়া যায়নি"],
  heading: ["heading", "শিরোনাম"],
  paragraph: ["paragraph", "অনুচ্ছেদ"],
  list_item: ["list item", "তালিকা"],
  table: ["table", "সারণি"],
  figure: ["figure", "চিত্র"],
  caption: ["caption", "ক্যাপশন"],
  formula: ["formula", "সূত্র"],
  header: ["header", "হেডার"],
  footer: ["footer", "ফুটার"],
  added: ["added", "যোগ করা"],
  editor: ["Correction", "সংশোধন"],
  text: ["Text", "লেখা"],
  words: ["Words", "শব্দ"],
  lines: ["Lines", "লাইন"],
  accept: ["Accept", "ঠিক আছে"],
  reject: ["Unreadable", "পড়া যায় না"],
  reset: ["As read", "যেমন ছিল"],
  previous: ["Previous", "আগেরটি"],
  next: ["Next", "পরেরটি"],
  close: ["Close", "বন্ধ করুন"],
  accepted: ["accepted", "গৃহীত"],
  nothing: ["no text", "লেখা নেই"],
  rejected: ["rejected", "পড়া যায় না"],
  notRead: ["not read", "পড়া হয়নি"],
  confidence: ["confidence {n}%", "আস্থা {n}%"],
  position: ["{at} of {n}", "{at} / {n}"],
  progress: [", the most doubtful first · {left} doubtful left · {done} checked",
    ", বেশি সন্দেহজনক আগে · সন্দেহজনক বাকি {left}টি · যাচাই হয়েছে {done}টি"],
  nothingToCheck: ["There is nothing to check.", "যাচাই করার মতো কিছু নেই।"],
  doubtfulChecked: ["The doubtful ones are all checked. The surer ones follow.",
    "সন্দেহজনক সবগুলো যাচাই হয়েছে। চাইলে বাকিগুলোও দেখতে পারেন।"],
  allChecked: ["All are checked.", "সব যাচাই হয়েছে।"],
  keys: ["Enter accept, or no text if empty|Ctrl+Enter unreadable|Esc undo|↑↓ move|F2 words or lines|F4 close",
    "Enter ঠিক আছে, ফাঁকা হলে লেখা নেই|Ctrl+Enter পড়া যায় না|Esc ফিরিয়ে নিন|↑↓ আগে-পরে|F2 শব্দ বা লাইন|F4 বন্ধ"],
  pictureMissing: ["The picture cannot be loaded.", "ছবিটি খোলা যাচ্ছে না।"],
  openLabels: ["Open labels…", "লেবেল খুলুন…"],
  saveLabels: ["Save labels.jsonl", "labels.jsonl সংরক্ষণ"],
  nothingChecked: ["Nothing is checked yet. Correct or accept a word first.", "এখনো কিছু যাচাই হয়নি। আগে একটি শব্দ ঠিক করুন।"],
  took: ["Took {n:check} from {file}.", "{file} থেকে {n}টি সংশোধন নেওয়া হয়েছে।"],
  replaced: ["They replace {n:decision} made here.", "এতে এখানকার {n}টি সিদ্ধান্ত বদলে গেছে।"],
  kept: ["Kept {n:newer decision} made here.", "এখানকার {n}টি নতুন সিদ্ধান্ত রাখা হয়েছে।"],
  takeAll: ["Take the file's instead", "ফাইলেরগুলোই নিন"],
  strangers: ["Not taken, as their labels are of other pictures with the same names: {names}.",
    "একই নামের অন্য ছবির লেবেল বলে নেওয়া হয়নি: {names}।"],
  otherRows: ["The {n:row} for other pictures will be saved too.", "অন্য ছবির {n}টি সারিও সংরক্ষিত হবে।"],
  badRow: ["line {n} is not a row of labels", "{n} নম্বর লাইনটি লেবেলের সারি নয়"],
  notText: ["not UTF-8 text", "UTF-8 লেখা নয়"],
  unkept: ["This browser does not keep your work over a reload. Save it before you leave.",
    "পাতা আবার খুললে এই ব্রাউজারে কাজ থাকবে না। যাওয়ার আগে সংরক্ষণ করুন।"],
  saved: ["Saved labels.jsonl, for {n:picture}, to your downloads. Move it into the folder {home} under that name.\n" +
    "To get the corrections in any format: {infer}\nTo teach them to the models: {tune}\n" +
    "If that folder has labels from other work, take them in first with “Open labels…” and save again.",
    "{n}টি ছবির labels.jsonl ডাউনলোড হয়েছে। ফাইলটি এই নামেই {home} ফোল্ডারে রাখুন।\n" +
    "যেকোনো ফরম্যাটে সংশোধন পেতে: {infer}\nমডেলকে শেখাতে: {tune}\n" +
    "ওই ফোল্ডারে আগের লেবেল থাকলে “লেবেল খুলুন…” দিয়ে সেগুলো নিয়ে আবার সংরক্ষণ করুন।"],
};

const LANGUAGE_KEY = "dafnet language";
let isBangla = storage.read(LANGUAGE_KEY, navigator.language).startsWith("bn");
document.documentElement.lang = isBangla ? "bn" : "en";

function t(key, values = {}) {
  return (STRINGS[key]?.[+isBangla] ?? key).replace(/\{(\w+)(?::([\w ]+))?\}/g, (_, name, noun) => {
    const value = values[name], shown = isBangla && typeof value === "number" ? value.toLocaleString("bn") : value;
    return noun ? `${shown} ${noun}${value === 1 ? "" : "s"}` : shown;
  });
}

// `redraw` makes the page anew, in the other language.
function languageButton(redraw) {
  return button(isBangla ? "English" : "বাংলা", () => {
    isBangla = !isBangla;
    storage.write(LANGUAGE_KEY, document.documentElement.lang = isBangla ? "bn" : "en");
    redraw();
    find("#language").focus();
  }, {id: "language", lang: isBangla ? "en" : "bn"});
}
