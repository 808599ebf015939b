// Keeps the page up to date, and lets the arrow keys step through a solve's history.
"use strict";

let shown = "";

// Swaps in what a new <main> holds, keeping what the visitor had open, scrolled and focused. The board
// and the form stay in place, so that typing and dragging go on undisturbed.
function replace(main) {
  const focused = document.activeElement?.id;
  const kept = [...document.querySelectorAll("main details, main .scroll[id]")].map((e) => [e.id, e.open, e.scrollLeft]);
  const old = document.querySelector("main");
  const staying = [...old.querySelectorAll(":scope > :is(.scripted, form)")].filter(({ id }) => main.querySelector(`#${id}`));
  for (const child of [...old.childNodes]) if (!staying.includes(child)) child.remove();
  for (const child of [...main.children]) {
    if (child.id && child.id === staying[0]?.id) staying.shift();
    else old.insertBefore(child, staying[0] ?? null);
  }
  Object.assign(old.dataset, main.dataset);
  showPlan();
  for (const [id, open, scrollLeft] of kept) {
    Object.assign(document.getElementById(id) ?? {}, { open, scrollLeft });
  }
  document.getElementById(focused)?.focus({ preventScroll: true });
}

async function refresh() {
  const url = new URL(location.pathname + location.search, location.origin);
  url.searchParams.set("version", document.querySelector("main").dataset.version ?? "");
  const response = await fetch(url);
  if (!response.ok) throw new Error(response.statusText);
  const page = await response.text();
  if (page !== "" && page !== shown && getSelection().isCollapsed) {
    shown = page;
    replace(new DOMParser().parseFromString(page, "text/html").querySelector("main"));
  }
}

async function poll() {
  if (!document.hidden) {
    const problem = await refresh().then(() => "", () => "Not up to date: the daemon does not answer.");
    document.getElementById("offline").textContent = problem;
  }
  setTimeout(poll, 1000);
}
setTimeout(poll, 1000);

document.addEventListener("keydown", (event) => {
  const id = { ArrowLeft: "previous", ArrowRight: "next" }[event.key];
  if (id && !event.altKey && !event.metaKey && !event.ctrlKey && !event.target.closest?.(".scroll, .scripted, form")) {
    document.getElementById(id)?.click();
  }
});
