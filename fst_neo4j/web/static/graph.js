// The answer as a graph. A row that is a triple is an edge; any other links its first term to the rest.
import { degreeText } from "./answer.js";
import { Camera } from "./camera.js";
import { counted, grouped, svgElement } from "./dom.js";
import { layOut } from "./layout.js";

const MOST_EDGES = 250;

export class GraphView {
  /** The dataset's predicates, as the table writes them. */
  predicates = new Set();
  #svg = document.querySelector("#graph svg");
  #caption = document.querySelector("#graph .caption");
  #places = new Map();
  #all = [];
  #laidOut = "";
  #answer;

  constructor(changed) {
    this.camera = new Camera(this.#svg, changed);
  }

  lacks(answer) {
    if (answer.rows.some((row) => this.#linksOf(answer, row).length)) return null;
    return "This answer has nothing to link.\nSelect two terms or more, such as ?s ?p ?o.";
  }

  draw(answer, rows, palette) {
    if (answer !== this.#answer) this.#begin(answer);
    const shown = new Set(rows);
    const passing = [];
    for (const edge of this.#all) {
      edge.row = edge.rows.find((row) => shown.has(row));
      if (edge.row) passing.push(edge);
    }
    // A small graph keeps its shape, and what the sliders leave out only fades.
    const edges = this.#all.length <= MOST_EDGES ? this.#all : passing.slice(0, MOST_EDGES);
    this.#caption.hidden = passing.length <= MOST_EDGES;
    this.#caption.textContent = `The strongest ${MOST_EDGES} of ${counted(passing.length, "edge")}`;
    const key = edges.map((edge) => edge.key).join();
    if (key !== this.#laidOut) [this.#places, this.#laidOut] = [layOut(edges, this.#places), key];
    this.camera.frame([...this.#places.values()], 56, 1.4);

    const lit = new Set(edges.flatMap(({ row, from, to }) => (row ? [from, to] : [])));
    const labels = this.#labels(edges);
    this.#svg.replaceChildren(
      ...edges.map((edge) => this.#edge(edge, palette)),
      ...[...labels].map(([term, label]) => this.#vertex(term, lit.has(term), label)).reverse(),
    );
  }

  /** A name goes on the side with fewer edges. Where names collide, the busier vertex wins. */
  #labels(edges) {
    const ends = edges.flatMap(({ from, to }) => [
      [from, to],
      [to, from],
    ]);
    const busiestFirst = [...grouped(ends, ([term]) => term)].sort(
      (a, b) => b[1].length - a[1].length,
    );
    const [labels, taken] = [new Map(), []];
    for (const [term, links] of busiestFirst) {
      const [x, middle] = this.#onScreen(term);
      const drop = links.reduce((sum, [, other]) => sum + this.#onScreen(other)[1] - middle, 0);
      const y = drop > 0 ? middle - this.#radius - 5 : middle + this.#radius + 13;
      const text = shortened(term.label ?? term.text);
      const half = text.length * 3.7 + 2;
      const crowded = taken.some(
        (it) => Math.abs(it.x - x) < it.half + half && Math.abs(it.y - y) < 15,
      );
      if (!crowded) taken.push({ x, y, half });
      labels.set(term, { text, x, y, crowded });
    }
    return labels;
  }

  #begin(answer) {
    [this.#answer, this.#places, this.#laidOut] = [answer, new Map(), ""];
    const [edges, numbers, parallel] = [new Map(), new Map(), new Map()];
    const numberOf = (term) => numbers.get(term) ?? numbers.set(term, numbers.size).get(term);
    for (const row of answer.rows.toSorted((a, b) => b.degree - a.degree)) {
      for (const [from, label, to] of this.#linksOf(answer, row)) {
        const ends = [from, to].map(numberOf);
        const key = `${ends} ${label}`;
        if (!edges.has(key)) {
          const pair = String(ends.toSorted());
          const bend = parallel.get(pair) ?? 0;
          parallel.set(pair, bend + 1);
          edges.set(key, { key, from, label, to, bend, rows: [] });
        }
        edges.get(key).rows.push(row);
      }
    }
    this.#all = [...edges.values()];
  }

  #linksOf({ form, variables }, { cells }) {
    const [subject, predicate, object] = cells;
    const isTriple =
      form === "CONSTRUCT" || (predicate?.label && this.predicates.has(predicate.text));
    if (isTriple && subject && object) return [[subject, predicate.label, object]];
    const [first, ...rest] = [...cells.entries()].filter(
      ([, term]) => term && !term.shape && !term.ends,
    );
    return rest.map(([column, term]) => [first[1], variables[column], term]);
  }

  #onScreen(term) {
    const [x, y] = this.#places.get(term);
    return [this.camera.screenX(x), this.camera.screenY(y)];
  }

  get #isRoomy() {
    return this.camera.scale > (this.#places.size > 40 ? 1.5 : 0.6);
  }

  get #radius() {
    return this.#isRoomy ? 8 : 5;
  }

  #edge({ from, to, label, bend, row, rows }, palette) {
    const [[x1, y1], [x2, y2]] = [from, to].map((term) => this.#onScreen(term));
    const { degree, shade } = row ?? rows[0];
    const length = Math.hypot(x2 - x1, y2 - y1) || 1;
    const loop = 46 + 18 * bend;
    const [x, y] =
      from === to
        ? [x1, y1 - 0.75 * loop]
        : [
            (x1 + x2) / 2 + (18 * bend * (y2 - y1)) / length,
            (y1 + y2) / 2 - (18 * bend * (x2 - x1)) / length,
          ];
    const control = [2 * x - (x1 + x2) / 2, 2 * y - (y1 + y2) / 2];
    const angle = Math.atan2(control[1] - y2, control[0] - x2);
    const back = (distance, turn = 0) => [
      x2 + distance * Math.cos(angle + turn),
      y2 + distance * Math.sin(angle + turn),
    ];
    const tip = back(this.#radius + 2);
    const d =
      from === to
        ? `M${x1},${y1} c${-loop},${-loop} ${loop},${-loop} 0,0`
        : `M${x1},${y1} Q${control} ${tip} M${back(this.#radius + 9, 0.22)} L${tip} L${back(this.#radius + 9, -0.22)}`;
    const text = degree < 1 ? `${label} ${degreeText(degree)}` : label;
    return svgElement(
      "g",
      { class: classes({ edge: true, faded: !row, crowded: !this.#isRoomy }) },
      svgElement("path", {
        d,
        stroke: palette[shade],
        "stroke-width": (0.8 + 0.9 * degree) * (this.#isRoomy ? 1 : 0.45),
      }),
      svgElement("text", { x, y: y + 3 }, shortened(text)),
    );
  }

  #vertex(term, isLit, { text, x, y, crowded }) {
    const [cx, cy] = this.#onScreen(term);
    const resource = term.kind === "name";
    return svgElement(
      "g",
      { class: classes({ vertex: true, resource, faded: !isLit, crowded }) },
      svgElement("title", {}, term.text.slice(0, 500)),
      svgElement("circle", { cx, cy, r: this.#radius * (resource ? 1 : 0.7) }),
      svgElement("text", { x, y }, text),
    );
  }
}

const classes = (flags) =>
  Object.keys(flags)
    .filter((name) => flags[name])
    .join(" ");
const shortened = (text) => (text.length > 28 ? `${text.slice(0, 27)}…` : text);
