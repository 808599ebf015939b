// Brings the page in line with a new copy of it. Only what differs is touched, so what the reader has open, typed,
// focused or scrolled stays as it is, and a link stays the same element while it is being clicked.

// Elements are matched by id, and those without one in their order.
const keyOf = (node) => `${node.nodeName}#${node.id ?? ""}`;

function patchChildren(old, fresh) {
  const spare = new Map();
  for (const child of [...old.childNodes].reverse()) {
    if (!spare.has(keyOf(child))) spare.set(keyOf(child), []);
    spare.get(keyOf(child)).push(child);
  }
  const pairs = [...fresh.childNodes].map((child) => [spare.get(keyOf(child))?.pop(), child]);
  for (const child of [...spare.values()].flat()) child.remove();

  // A node that is moved loses its focus and its scrolling. So those with an id stay, and the others move around them.
  let next = old.firstChild;
  for (const [match, child] of pairs) {
    if (match?.id && next && next.compareDocumentPosition(match) & Node.DOCUMENT_POSITION_FOLLOWING) next = match;
    if (match === next) next = next.nextSibling;
    else old.insertBefore(match ?? child, next);
    if (match) patch(match, child);
  }
}

function patch(old, fresh) {
  if (old.isEqualNode(fresh) || old.classList?.contains("scripted")) return; // the chart's script owns those
  if (old.nodeType !== Node.ELEMENT_NODE) {
    old.nodeValue = fresh.nodeValue;
    return;
  }
  for (const name of new Set([...old.getAttributeNames(), ...fresh.getAttributeNames()])) {
    const value = fresh.getAttribute(name);
    if (name === "open" || value === old.getAttribute(name)) continue;
    if (value === null) old.removeAttribute(name);
    else old.setAttribute(name, value);
  }
  patchChildren(old, fresh);
}

// Makes a change, and scrolls so that what the reader was looking at stays where it was.
function keepingPlace(change) {
  const inView = (element) => {
    const { top, height } = element.getBoundingClientRect();
    return height > 0 && top >= 0 && top < innerHeight;
  };
  const marks = scrollY > 0 ? [...document.querySelectorAll("main [id]")].filter(inView) : [];
  const focused = marks.indexOf(document.activeElement);
  // The middle of the window is likelier to be read than its top.
  marks.unshift(...marks.splice(focused >= 0 ? focused : marks.length >> 1));
  const tops = marks.map((mark) => mark.getBoundingClientRect().top);
  change();
  const kept = marks.findIndex((mark) => mark.isConnected);
  if (kept >= 0) scrollBy(0, marks[kept].getBoundingClientRect().top - tops[kept]);
}
