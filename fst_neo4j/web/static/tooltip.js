// Shows the row under the pointer.
import { degreeText } from "./answer.js";
import { byId, element } from "./dom.js";

/** `find(x, y)` gives the answer and the row at a point of the node. */
export function withTooltip(node, find) {
  const box = byId("tooltip");
  node.addEventListener("pointerleave", () => (box.hidden = true));
  node.addEventListener("pointermove", (event) => {
    const [answer, row] = event.buttons ? [] : find(event.offsetX, event.offsetY);
    box.hidden = !row;
    if (!row) return;
    const texts = row.cells.flatMap((term, i) => (term ? [answer.variables[i], term.text] : []));
    if (answer.graded) texts.push("degree", degreeText(row.degree));
    box.replaceChildren(...texts.map((text) => element("span", {}, text.slice(0, 200))));
    const beside = (at, size, room) => `${at + size + 24 < room ? at + 14 : at - size - 14}px`;
    box.style.left = beside(event.clientX, box.offsetWidth, innerWidth);
    box.style.top = beside(event.clientY, box.offsetHeight, innerHeight);
  });
}
