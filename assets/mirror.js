// Keeps the workspace in this browser's IndexedDB, and tells the server how much room a chart has.
//
// A record is a short head that names its parts. Each page load writes a record of its own, so no
// two tabs ever write the same one; the record that it was opened from is then hidden from the list.
const LISTED = 8;
const HIDDEN = 30; // kept for other tabs that are still open on them
const OWN = "yearclass:record";
const OLD = ["yearclass:stocks", "yearclass:state"]; // release 1 kept its workspace in the tab

const tab = (window.yearclassMirror ??= { queue: Promise.resolve(), pending: new Map() });

// Streamlit asks a user whose server has stopped about the internet, which we never need.
const STOPPED = "Yearclass has stopped running. Start it again, and this page carries on. Your work is kept in this browser.";
tab.watch ??= setInterval(() => {
  for (const words of document.querySelectorAll('[role="dialog"] div')) {
    if (!words.childElementCount && /connected to the internet|Is Streamlit still running/.test(words.textContent)) {
      words.firstChild.nodeValue = STOPPED;
      words.closest('[role="dialog"]').classList.add("yc-stopped");
    }
  }
}, 250);

const done = (request) => new Promise((resolve, reject) => {
  request.onsuccess = () => resolve(request.result);
  request.onerror = () => reject(request.error);
});

// One transaction: if anything in it fails, the browser leaves the last good copy as it was.
async function withStores(mode, work) {
  const opening = indexedDB.open("yearclass", 1);
  opening.onupgradeneeded = () => {
    opening.result.createObjectStore("records", { keyPath: "id" });
    opening.result.createObjectStore("parts");
  };
  const database = await done(opening);
  const transaction = database.transaction(["records", "parts"], mode);
  const ended = new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
  });
  const working = work(transaction.objectStore("records"), transaction.objectStore("parts"));
  working.catch(() => transaction.abort()).catch(() => {});
  try {
    return (await Promise.all([working, ended]))[0];
  } finally {
    database.close();
  }
}

const newestFirst = async (records) => (await done(records.getAll())).sort((a, b) => b.time - a.time);
const listed = (all) => all
  .filter((record) => !record.hidden)
  .filter((record, at, shown) => shown.findIndex((each) => each.present === record.present) === at)
  .slice(0, LISTED);
const fromTab = (key) => { try { return sessionStorage.getItem(key); } catch { return null; } };

async function fetchRecord(wanted, origin) {
  return withStores("readonly", async (records, parts) => {
    const all = await newestFirst(records);
    const record = all.find((each) => each.id === wanted)
      ?? (origin === undefined ? null : all.find((each) => !origin || each.origin === origin));
    if (!record) return {};
    const texts = await Promise.all(record.names.map((name) => done(parts.get(name))));
    tab.opened = record;
    const found = Object.fromEntries(record.names.map((name, at) => [name, texts[at]]));
    return { id: record.id, head: record.head, parts: found };
  });
}

// Resolves to the names of the parts that the server must send again.
async function keep({ record, continues }) {
  const missing = await withStores("readwrite", async (records, parts) => {
    const stored = new Set(await done(parts.getAllKeys()));
    const wanted = record.names.filter((name) => !stored.has(name));
    const lacking = wanted.filter((name) => !tab.pending.has(name));
    if (lacking.length) return lacking;
    wanted.forEach((name) => parts.put(tab.pending.get(name), name));
    const others = (await newestFirst(records)).filter((each) => each.id !== record.id);
    const source = others.find((each) => each.id === continues && each.head === tab.opened?.head);
    if (source) records.put(Object.assign(source, { hidden: true }));
    const all = [{ ...record, time: Date.now() }, ...others];
    records.put(all[0]);
    const shown = listed(all);
    const kept = [...shown, ...all.filter((each) => !shown.includes(each)).slice(0, HIDDEN)];
    all.filter((each) => !kept.includes(each)).forEach((each) => records.delete(each.id));
    const needed = new Set(kept.flatMap((each) => each.names));
    stored.forEach((name) => needed.has(name) || parts.delete(name));
    return [];
  });
  if (!missing.length) {
    record.names.forEach((name) => tab.pending.delete(name));
    sessionStorage.setItem(OWN, record.id);
    if (continues === "old tab") OLD.forEach((key) => sessionStorage.removeItem(key));
  }
  return missing;
}

async function forget() {
  await withStores("readwrite", async (records, parts) => { records.clear(); parts.clear(); });
  [OWN, ...OLD].forEach((key) => sessionStorage.removeItem(key));
}

function screen() {
  const main = document.querySelector('[data-testid="stMainBlockContainer"]');
  const style = getComputedStyle(main);
  const width = main.clientWidth - parseFloat(style.paddingLeft) - parseFloat(style.paddingRight);
  return [Math.floor(width), window.innerWidth, window.innerHeight];
}

function watchScreen(known, report) {
  let timer;
  const check = () => screen().some((size, at) => Math.abs(size - known[at]) > 24) && report(screen());
  const later = () => { clearTimeout(timer); timer = setTimeout(check, 250); };
  const observer = new ResizeObserver(later);
  observer.observe(document.querySelector('[data-testid="stMainBlockContainer"]'));
  window.addEventListener("resize", later);
  return () => { clearTimeout(timer); observer.disconnect(); window.removeEventListener("resize", later); };
}

export default ({ data, setStateValue }) => {
  const answer = (value) => setStateValue("answer", value);
  const inTurn = (work) => { tab.queue = tab.queue.then(work).catch(console.error); };

  if (data.task === "measure") return watchScreen(data.screen, answer);
  if (data.task === "start") {
    inTurn(async () => {
      const [own, stocks, state] = [OWN, ...OLD].map(fromTab);
      const found = state && !own ? { stocks, state } : await fetchRecord(own, data.origin).catch(() => ({}));
      answer({ ...found, screen: screen() });
    });
  } else if (data.task === "open") {
    inTurn(async () => answer(await fetchRecord(data.id).catch(() => ({}))));
  } else if (data.task === "list") {
    inTurn(async () => {
      const all = await withStores("readonly", newestFirst).catch(() => []);
      const when = (time) => new Date(time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
      answer(listed(all).map(({ id, title, present, time }) => [id, title, present, when(time)]));
    });
  } else {
    Object.entries(data.parts).forEach(([name, text]) => tab.pending.set(name, text));
    const version = JSON.stringify([data.record.id, data.record.head, data.attempt]);
    if (version === tab.version) return;
    tab.version = version;
    inTurn(async () => {
      try {
        if (data.forget && tab.forgot !== data.forget) await forget();
        tab.forgot = data.forget;
        const missing = await keep(data);
        if (missing.length || data.failed) answer({ missing, attempt: data.attempt });
      } catch {
        if (!data.failed) answer({ failed: true, attempt: data.attempt });
      }
    });
  }
};
