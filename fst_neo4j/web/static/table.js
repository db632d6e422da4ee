// The table, which grows as it is scrolled.
import { degreeText } from "./answer.js";
import { ramp } from "./colours.js";
import { byId, element } from "./dom.js";

const PAGE = 100;
const LONGEST_CELL = 1000;
const DEGREE = -1;
const collator = new Intl.Collator(undefined, { numeric: true });

export class TableView {
  #panel = byId("table");
  #body = element("tbody", {});
  #head = element("tr", {});
  #order = null;
  #rows = [];
  #answer;
  #changed;

  constructor(changed) {
    this.#changed = changed;
    this.#panel.append(element("table", {}, element("thead", {}, this.#head), this.#body));
    this.#panel.onscroll = () => {
      const { scrollTop, clientHeight, scrollHeight } = this.#panel;
      if (scrollTop + 2 * clientHeight > scrollHeight) this.#grow();
    };
  }

  lacks() {
    return null;
  }

  draw(answer, rows) {
    if (answer !== this.#answer) this.#begin(answer);
    this.#rows = this.#order ? rows.toSorted(this.#order) : rows;
    this.#body.replaceChildren();
    this.#grow();
  }

  #begin(answer) {
    [this.#answer, this.#order] = [answer, null];
    const heading = (name, column) => {
      const cell = element("th", { class: answer.kinds[column] === "number" ? "numeric" : null });
      cell.append(element("button", { onclick: () => this.#sort(cell, column) }, name));
      return cell;
    };
    this.#head.replaceChildren(...answer.variables.map(heading));
    if (answer.graded) this.#head.prepend(heading("degree", DEGREE));
  }

  #sort(cell, column) {
    const sign = cell.ariaSort === "ascending" ? -1 : 1;
    for (const other of this.#head.children) other.ariaSort = null;
    cell.ariaSort = sign > 0 ? "ascending" : "descending";
    this.#order = (a, b) =>
      sign * (column === DEGREE ? a.degree - b.degree : compare(a.cells[column], b.cells[column]));
    this.#changed();
  }

  #grow() {
    const first = this.#body.childElementCount;
    for (const { cells, degree } of this.#rows.slice(first, first + PAGE)) {
      const line = element(
        "tr",
        {},
        ...cells.map((term, i) => termCell(term, this.#answer.kinds[i])),
      );
      if (this.#answer.graded) line.prepend(degreeCell(degree));
      this.#body.append(line);
    }
  }
}

function compare(a, b) {
  if (a?.kind !== b?.kind || !a) return collator.compare(a?.kind ?? "", b?.kind ?? "");
  if (a.kind === "number") return a.number - b.number;
  if (a.kind === "time") return (a.ends[0] ?? -Infinity) - (b.ends[0] ?? -Infinity) || 0;
  return collator.compare(a.text, b.text);
}

function termCell(term, columnKind) {
  if (!term) return element("td", {});
  const text = term.text.length > LONGEST_CELL ? `${term.text.slice(0, LONGEST_CELL)}…` : term.text;
  const title = term.kind === "text" ? `${text}\n${term.title}` : (term.title ?? text);
  return element(
    "td",
    { class: columnKind === "number" ? "numeric" : `${term.kind}-term`, title, dir: term.dir },
    text,
  );
}

function degreeCell(degree) {
  const bar = element("span", { style: { width: `${degree * 100}%`, background: ramp(degree) } });
  const meter = element("span", { class: "meter" }, bar);
  return element("td", { class: "degree", title: degree }, meter, degreeText(degree));
}
