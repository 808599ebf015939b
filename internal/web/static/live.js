// Keeps the page up to date, says so when it is not, and steps through a solve's history without leaving the page.

const POLL_EVERY = 1000;
const SILENT_AFTER = 5000; // without an answer for so long, the page is out of date
const GIVE_UP_AFTER = 30000; // a connection may be dead without a sign, and another do better
const LONGEST_CLICK = 2000;

const live = {
  tag: null, // the ETag of what is shown
  confirmed: Date.now(), // when the daemon last answered
  trouble: "", // what was wrong with the last try
  held: false, // there is news, but selected text holds it back
  asked: false, // the reader has asked for another address, which is not shown yet
  pressed: 0, // when a button of the pointer went down, while it is down
  request: null,
  timer: 0,
};

const main = () => document.querySelector("main");

function say(id, text) {
  const element = document.getElementById(id);
  if (element && element.textContent !== text) element.textContent = text;
}

// This goes by the clock, and not by a request's end: that of a daemon that hangs never comes.
function showContact() {
  const silent = Date.now() - live.confirmed > SILENT_AFTER;
  const trouble = live.trouble || (silent ? "the daemon does not answer" : "");
  const since = new Date(live.confirmed).toLocaleString("en-GB",
    { weekday: "short", day: "2-digit", month: "short", hour: "2-digit", minute: "2-digit", timeZoneName: "short" });
  say("offline", trouble && `Not up to date: ${trouble}. This is how things stood on ${since}.`);
  say("paused", live.held ? "Paused while text is selected. Click elsewhere to see the latest." : "");
  say("live", trouble || live.held ? "" : " · live");
  document.body.classList.toggle("stale", Boolean(trouble));
}

function show(text) {
  const page = new DOMParser().parseFromString(text, "text/html");
  keepingPlace(() => {
    document.title = page.title;
    patch(main(), page.querySelector("main"));
    showPlan();
  });
}

// A work list is never held back: nobody may be there to let go.
function textIsSelected() {
  const selection = getSelection();
  return !selection.isCollapsed && main().contains(selection.anchorNode) && !main().matches(".floor");
}

// Fetches the page, and returns what stands in the way of showing it, if anything.
async function refresh(signal) {
  // An address with a password in it cannot be fetched, and the browser has the password by now.
  const address = location.origin + location.pathname + location.search;
  const response = await fetch(address, { signal, headers: live.tag ? { "If-None-Match": live.tag } : {} });
  if (response.status === 401) return "the daemon wants its token; load the page again";
  if (response.status === 503) return "the daemon cannot read the database, or is too busy";
  if (response.status !== 304) {
    const text = await response.text();
    if (response.status >= 500 || !text.includes("<main")) return "the daemon cannot be reached";
    live.held = live.tag !== null && textIsSelected();
    if (!live.asked && (live.held || Date.now() - live.pressed < LONGEST_CLICK)) return "";
    show(text);
    live.tag = response.headers.get("ETag") ?? "";
  }
  live.held = live.asked = false;
  return "";
}

// Refreshes now, in place of any try that is under way, and then again and again.
async function poll() {
  clearTimeout(live.timer);
  live.request?.abort();
  const request = (live.request = new AbortController());
  if (document.hidden) return;
  const limit = setTimeout(() => request.abort(), GIVE_UP_AFTER);
  const trouble = await refresh(request.signal).catch(() => "the daemon does not answer");
  clearTimeout(limit);
  if (live.request !== request) return;
  live.trouble = trouble;
  if (!trouble) live.confirmed = Date.now();
  showContact();
  live.timer = setTimeout(poll, POLL_EVERY);
}

// Shows the page at the address in the address bar. The chart stays, and so keeps its zoom and selection.
function follow() {
  live.tag = null;
  live.asked = true;
  poll();
}

function stepTo(address) {
  history.pushState(null, "", address);
  follow();
}

const hasModifier = (event) => event.altKey || event.ctrlKey || event.metaKey || event.shiftKey;

document.addEventListener("click", (event) => {
  const link = event.target.closest?.("main[data-steps] a[href]");
  if (!link || link.pathname !== location.pathname || hasModifier(event)) return;
  event.preventDefault();
  stepTo(link.pathname + link.search);
});
document.addEventListener("submit", (event) => {
  if (event.target.id !== "compare") return;
  event.preventDefault();
  stepTo(`${event.target.getAttribute("action")}?${new URLSearchParams(new FormData(event.target))}`);
});
document.addEventListener("keydown", (event) => {
  const id = { ArrowLeft: "previous", ArrowRight: "next" }[event.key];
  if (id && !hasModifier(event) && !event.target.closest?.(".scroll, .scripted, form")) document.getElementById(id)?.click();
});
document.addEventListener("change", ({ target }) => target.id === "state" && target.form.requestSubmit());
addEventListener("popstate", () => {
  document.getElementById("compare")?.reset();
  follow();
});

// Nothing moves under the pointer between a press and its release, or the click would be lost.
document.addEventListener("pointerdown", () => (live.pressed = Date.now()));
for (const type of ["pointerup", "pointercancel"]) document.addEventListener(type, () => (live.pressed = 0));

// What is open stays open when the page is loaded again.
addEventListener("pagehide", () => {
  const open = [...document.querySelectorAll("details[id][open]")].map(({ id }) => id);
  sessionStorage.setItem(location.pathname, open.join(" "));
});
for (const id of sessionStorage.getItem(location.pathname)?.split(" ") ?? []) {
  document.getElementById(id)?.setAttribute("open", "");
}

document.addEventListener("visibilitychange", poll);
setInterval(showContact, 500);
showContact();
live.timer = setTimeout(poll, POLL_EVERY);
