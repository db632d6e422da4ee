// The query editor: a textarea over a highlighted copy of its text, in which an error is marked.
import { byId, element } from "./dom.js";
import { SPARQL, pieces } from "./highlight.js";

export class Editor {
  input = byId("query");
  #copy = document.querySelector("#editor pre");

  constructor() {
    this.input.addEventListener("input", () => this.#paint());
    this.#paint();
  }

  get text() {
    return this.input.value;
  }

  set text(text) {
    this.input.value = text;
    this.#paint();
  }

  /** Replaces a range as typing would, so that Ctrl+Z undoes it. */
  type(text, start = this.input.selectionStart, end = this.input.selectionEnd) {
    this.input.focus();
    this.input.setSelectionRange(start, end);
    document.execCommand("insertText", false, text);
  }

  breakLine() {
    const line = this.text.slice(0, this.input.selectionStart).split("\n").at(-1);
    this.type(`\n${line.match(/^[ \t]*/)[0]}${/\{\s*$/.test(line) ? "  " : ""}`);
  }

  /** Shows an error of the server, or with null, none. */
  report(error) {
    const box = byId("error");
    box.hidden = !error;
    this.input.ariaInvalid = Boolean(error);
    this.#paint(error?.line ? this.#offsetOf(error) : null);
    if (!error) return;
    const where = error.where ?? (error.line && `line ${error.line}, column ${error.column}`);
    const headline = where ? `${where}: ${error.message}` : error.message;
    box.replaceChildren(element("strong", {}, headline), error.hint ?? "");
    this.#copy.querySelector(".wrong")?.scrollIntoView({ block: "nearest" });
  }

  /** The box on the screen of the character at an offset. */
  boxAt(offset) {
    const lines = this.text.slice(0, offset).split("\n");
    const line = this.#copy.children[lines.length - 1];
    const walker = document.createTreeWalker(line, NodeFilter.SHOW_TEXT);
    for (let left = lines.at(-1).length; walker.nextNode(); left -= walker.currentNode.length) {
      if (left > walker.currentNode.length) continue;
      const range = new Range();
      range.setStart(walker.currentNode, left);
      range.collapse(true);
      return range.getBoundingClientRect();
    }
    return line.getBoundingClientRect();
  }

  /** The server counts code points. An error past the end belongs to the last character. */
  #offsetOf({ line, column }) {
    const lines = this.text.split("\n").slice(0, line);
    lines.push([...lines.pop()].slice(0, column - 1).join(""));
    return Math.min(lines.join("\n").length, this.text.trimEnd().length - 1);
  }

  #paint(wrongAt = null) {
    const lines = new DocumentFragment();
    const addLine = () => lines.appendChild(element("div", { class: "line" }));
    let [line, offset] = [addLine(), 0];
    for (const [kind, piece] of pieces(this.text, SPARQL)) {
      for (const part of piece.split(kind ? /(\n)/ : /(\n|\w+|\S)/).filter(Boolean)) {
        const isWrong = wrongAt !== null && offset <= wrongAt && wrongAt < offset + part.length;
        const classes = isWrong ? `${kind} wrong` : kind;
        if (part === "\n") line = addLine();
        else line.append(classes ? element("span", { class: classes }, part) : part);
        offset += part.length;
      }
    }
    this.#copy.replaceChildren(lines);
  }
}
