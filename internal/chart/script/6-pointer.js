// The pointer on the board. A press that stays put selects, one that moves drags the view, and two fingers zoom time.

function listenToPointer(board) {
  const { canvas } = board;
  const presses = new Map(); // by pointer: where it last was
  let dragged = false;

  canvas.addEventListener("pointerdown", ({ clientX, clientY, pointerId, button }) => {
    if (button !== 0) return;
    presses.set(pointerId, { x: clientX, y: clientY });
    dragged = presses.size > 1;
    canvas.setPointerCapture(pointerId);
  });

  canvas.addEventListener("pointermove", (event) => {
    const was = presses.get(event.pointerId);
    const now = { x: event.clientX, y: event.clientY };
    if (!was) {
      const bar = board.barAt(event);
      canvas.title = bar ? describe(board.plan, bar.operation) : "";
      canvas.style.cursor = bar ? "pointer" : "";
      return;
    }
    dragged ||= Math.hypot(now.x - was.x, now.y - was.y) > 4;
    if (!dragged) return;
    const other = [...presses.values()].find((press) => press !== was);
    if (other) {
      // The time under the other finger stays there. Fingers above each other would make the ratio jump.
      const apart = ({ x }) => Math.max(Math.abs(x - other.x), 24);
      board.axis.zoom(apart(now) / apart(was), other.x - canvas.getBoundingClientRect().left);
    } else {
      board.axis.pan(was.x - now.x);
      board.view.scrollTop += was.y - now.y;
    }
    presses.set(event.pointerId, now);
    board.redraw();
  });

  canvas.addEventListener("pointerup", (event) => {
    if (presses.delete(event.pointerId) && !dragged) board.pick(board.barAt(event));
  });
  canvas.addEventListener("pointercancel", ({ pointerId }) => presses.delete(pointerId));
}
