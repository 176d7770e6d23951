// The browser's half of browser.py: it keeps the user's data in storage, saves files, and puts clicks in order.

const SMALL = 4000; // characters; a smaller value comes with every run, which is cheaper than a receipt and its rerun
const DOUBLE_CLICK = 700; // ms
const PAUSE = 1500; // ms without a key, after which a text box is applied

export default function ({ data, setTriggerValue }) {
  const isFirst = !window.tpc;
  const page = (window.tpc ??= { savedFiles: new Set(), unkept: new Set(), tabs: new BroadcastChannel(`tpc:/${data.basePath}`) });
  if (data.forgettings > page.forgettings) page.tabs.postMessage("forget");
  page.forgettings = data.forgettings;
  page.report = (mustReport, isForgotten) => {
    const receipts = [...saveFiles(data), ...keepValues(data, page.unkept)];
    const report = { isNarrow: innerWidth <= 640, isFull: page.unkept.size > 0, isForgotten, stores: {}, receipts };
    if (!data.isHeard) report.values = storedValues(data);
    for (const [noun, request] of Object.entries(data.stores)) {
      const news = keepStore(noun, request, data.basePath);
      if (news.stamp !== request.stamp || news.problem !== request.problem) report.stores[noun] = news;
    }
    const hasNews = report.values || receipts.length || report.isFull !== data.isFull || Object.keys(report.stores).length;
    if (mustReport || hasNews || report.isNarrow !== data.isNarrow) setTriggerValue("report", report);
  };
  page.report();
  if (data.destination && page.departure !== data.run) {
    page.departure = data.run;
    const links = [...document.querySelectorAll(".st-key-navigation a")];
    links.find((link) => link.textContent.trim() === data.destination)?.click();
  }
  if (isFirst) {
    page.tabs.onmessage = () => page.report(true, true);
    addEventListener("storage", (event) => /^tpc\.(fats|trials|products|models)|^null$/.test(event.key) && page.report());
    matchMedia("(max-width: 640px)").addEventListener("change", () => page.report());
    whenConnectedAgain(() => page.report(true)); // a server that has restarted knows none of the widgets on show
    putClicksInOrder();
    applyTextBoxesSoon();
    setInterval(offerFigures, 400); // see figures.js
  }
}

function keepStore(noun, request, basePath) {
  const key = `tpc.${noun}${basePath && `:/${basePath}`}`;
  let text = "";
  let problem = "blocked";
  try {
    // Shelves of format version 1 were stored under one key, whatever the base path. Each copy starts from that shelf.
    const shared = localStorage.getItem(`tpc.${noun}`) ?? "";
    text = localStorage.getItem(key) ?? (/"format_version":1,"program_version"/.test(shared) ? shared : "");
    problem = "full";
    // If another tab has written meanwhile, nothing is written: the server merges the two lists first.
    const wanted = request.wanted !== null && stampOf(text) === request.stamp ? request.wanted : text;
    if (!wanted && !basePath) localStorage.removeItem(key);
    else if (wanted !== (localStorage.getItem(key) ?? "") || wanted !== text) localStorage.setItem(key, wanted);
    [text, problem] = [wanted, ""];
  } catch {}
  return { text, problem, stamp: stampOf(text) };
}

function stampOf(text) {
  let [first, second] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    first = Math.imul(first ^ text.charCodeAt(at), 2654435761);
    second = Math.imul(second ^ text.charCodeAt(at), 1597334677) ^ (first >>> 15);
  }
  return `${text.length} ${first} ${second}`;
}

const valueKey = (data, name) => `tpc.value:/${data.basePath}:${name}`;

function storedValues(data) {
  const values = {};
  const start = valueKey(data, "");
  for (const area of ["localStorage", "sessionStorage"]) {
    try {
      for (const [key, text] of Object.entries(window[area])) {
        if (key.startsWith(start)) values[key.slice(start.length)] = text;
      }
    } catch {}
  }
  return values;
}

function keepValues(data, unkept) {
  const receipts = [];
  for (const [name, { text, isLasting, receipt }] of Object.entries(data.values)) {
    const key = valueKey(data, name);
    try {
      if (sessionStorage.getItem(key) === text && text.length < SMALL && !unkept.has(name)) continue;
    } catch {}
    unkept.delete(name);
    for (const area of isLasting ? ["sessionStorage", "localStorage"] : ["sessionStorage"]) {
      try {
        if (text || area === "sessionStorage") window[area].setItem(key, text);
        else window[area].removeItem(key);
      } catch (error) {
        if (error.name === "QuotaExceededError") unkept.add(name); // the older value stays
      }
    }
    if (text.length >= SMALL) receipts.push(receipt);
  }
  return receipts;
}

function saveFiles(data) {
  for (const [receipt, { name, content }] of Object.entries(data.files)) {
    if (window.tpc.savedFiles.has(receipt)) continue;
    window.tpc.savedFiles.add(receipt);
    const letters = atob(content);
    const bytes = new Uint8Array(letters.length).map((_, at) => letters.charCodeAt(at));
    const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
  return Object.keys(data.files);
}

function whenConnectedAgain(report) {
  const app = document.querySelector("[data-test-connection-state]");
  const look = () => app.dataset.testConnectionState === "CONNECTED" && report();
  if (app) new MutationObserver(look).observe(app, { attributeFilter: ["data-test-connection-state"] });
}

// A press on a button would end the edit in a field. The page could then move before the press has become a click.
// So the edit ends with the click, and the click follows it. The second half of a double click is dropped.
function putClicksInOrder() {
  let last = {};
  const target = (event) => event.target.closest?.("[data-testid=stButton] button, [data-testid=stPageLink] a");
  const field = () => document.activeElement?.closest("input[type=text], textarea");
  addEventListener("mousedown", (event) => target(event) && field() && event.preventDefault(), true);
  addEventListener(
    "click",
    (event) => {
      const clicked = target(event);
      if (!clicked || !event.isTrusted || event.ctrlKey || event.metaKey || event.shiftKey) return;
      const hasMovedThere = clicked !== last.clicked && Math.hypot(event.x - last.x, event.y - last.y) < 4;
      const isSecond = event.detail > 1 || (event.detail && hasMovedThere && event.timeStamp - last.time < DOUBLE_CLICK);
      last = { clicked, x: event.x, y: event.y, time: event.timeStamp };
      if (!isSecond && !field()) return;
      event.preventDefault();
      event.stopPropagation();
      if (isSecond) return;
      field().blur();
      setTimeout(() => clicked.click(), clicked.href ? 250 : 20); // another page would not be told of the edit
    },
    true,
  );
}

// Streamlit would wait until the user leaves the box. Until then the results are old, and a reload loses the text.
function applyTextBoxesSoon() {
  let timer;
  addEventListener("input", ({ target, inputType }) => {
    if (!target.matches?.("[data-testid=stTextArea] textarea")) return;
    const apply = () => target.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter", ctrlKey: true, bubbles: true }));
    clearTimeout(timer);
    timer = setTimeout(apply, inputType === "insertFromPaste" ? 50 : PAUSE);
  });
}
