// Completes variables, keywords, functions, and the names that the dataset holds.
import { byId, element } from "./dom.js";
import { KEYWORDS, SPARQL, pieces } from "./highlight.js";
import { ask } from "./server.js";

const WORD = /(?:<[^\s<>]*|[?$]?[\p{L}\p{N}_:\-]*)$/u;
const PLAIN_LOCAL_NAME = /^[\p{L}\p{N}_](?:[\p{L}\p{N}_.\-]*[\p{L}\p{N}_\-])?$/u;
const LONGEST_WORD = 300;
const SHOWN = 60;

export class Completion {
  /** The server's overview of the dataset. */
  known = { graphs: [], prefixes: {}, predicates: [], functions: [] };
  #list = byId("completions");
  #editor;
  #items = [];
  #chosen = 0;
  #start = 0;
  #turn = 0;

  constructor(editor) {
    this.#editor = editor;
    editor.input.addEventListener("input", (event) =>
      event.data?.length === 1 ? this.#suggest(2) : this.close(),
    );
    editor.input.addEventListener("blur", () => this.close());
    editor.input.addEventListener("pointerdown", () => this.close());
  }

  /** Whether the key was one of the list's. */
  takes({ key, ctrlKey, shiftKey }) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[key];
    if (ctrlKey && key === " ") this.#suggest(0);
    else if (this.#list.hidden) return false;
    else if (step) this.#choose((this.#chosen + step + this.#items.length) % this.#items.length);
    else if (key === "Enter" || (key === "Tab" && !shiftKey)) this.#accept(this.#chosen);
    else {
      if (/^(Escape|Arrow|Home|End|Page)/.test(key)) this.close();
      return key === "Escape";
    }
    return true;
  }

  close() {
    this.#turn++;
    this.#list.hidden = true;
    this.#editor.input.removeAttribute("aria-activedescendant");
  }

  async #suggest(shortest) {
    const before = this.#editor.text.slice(0, this.#editor.input.selectionStart);
    const word = before.slice(-LONGEST_WORD).match(WORD)[0];
    const followsFrom = /\b(FROM|NAMED)\s+\S*$/i.test(before.slice(-LONGEST_WORD));
    const inComment = [...pieces(before, SPARQL)].findLast(([, text]) => text)?.[0] === "comment";
    if (word.length < shortest || inComment) return this.close();
    const turn = ++this.#turn;
    this.#start = before.length - word.length;
    const items = followsFrom ? of("graph", this.known.graphs) : this.#candidates(word);
    this.#show(items, word);
    const vertices = followsFrom ? [] : await this.#vertices(word).catch(() => []);
    if (turn === this.#turn && vertices.length) {
      this.#show([...items, ...of("vertex", vertices)], word, this.#list.hidden ? 0 : this.#chosen);
    }
  }

  #candidates(word) {
    if (/^[?$]/.test(word)) {
      const { text } = this.#editor;
      const others = text.slice(0, this.#start) + text.slice(this.#start + word.length);
      return of("variable", others.match(/[?$][\p{L}\p{N}_]+/gu) ?? []);
    }
    const { predicates, functions, prefixes, graphs } = this.known;
    return [
      ...of("keyword", KEYWORDS),
      ...of("predicate", predicates),
      ...of("function", functions),
      ...of(
        "prefix",
        Object.keys(prefixes).map((prefix) => `${prefix}:`),
      ),
      ...of("graph", graphs),
    ];
  }

  async #vertices(word) {
    if (word.startsWith("<")) return (await ask("names", word.slice(1))).map((iri) => `<${iri}>`);
    const [, prefix, local] = word.match(/^([^:]*):(.*)/) ?? [];
    if (prefix === undefined) return [];
    const declarations = this.#editor.text.matchAll(/PREFIX\s+([^\s:]*):\s*<([^>]*)>/gi);
    const declared = [...declarations].map((match) => match.slice(1));
    const namespace = new Map([...Object.entries(this.known.prefixes), ...declared]).get(prefix);
    if (!namespace) return [];
    return (await ask("names", namespace + local))
      .map((iri) => iri.slice(namespace.length))
      .filter((rest) => PLAIN_LOCAL_NAME.test(rest))
      .map((rest) => `${prefix}:${rest}`);
  }

  #show(candidates, word, chosen = 0) {
    const typed = word.toLowerCase();
    const fits = ({ text }) =>
      text.toLowerCase().startsWith(typed) || text.toLowerCase().includes(`:${typed}`);
    const distinct = new Map(candidates.filter(fits).map((item) => [item.text, item]));
    this.#items = [...distinct.values()].slice(0, SHOWN);
    // After a whole word, Enter should begin a new line.
    this.#list.hidden = !distinct.size || (distinct.has(word) && !word.endsWith(":"));
    if (this.#list.hidden) return;
    const option = ({ text, kind }, index) => {
      const onmousedown = (event) => {
        event.preventDefault();
        this.#accept(index);
      };
      const attributes = { id: `completion-${index}`, role: "option", onmousedown };
      return element("li", attributes, element("span", {}, text), element("small", {}, kind));
    };
    const { left, bottom } = this.#editor.boxAt(this.#start);
    Object.assign(this.#list.style, { left: `${left - 13}px`, top: `${bottom + 4}px` });
    this.#list.replaceChildren(...this.#items.map(option));
    this.#choose(chosen);
  }

  #choose(index) {
    this.#chosen = index;
    [...this.#list.children].forEach((option, i) => (option.ariaSelected = i === index));
    this.#list.children[index].scrollIntoView({ block: "nearest" });
    this.#editor.input.setAttribute("aria-activedescendant", `completion-${index}`);
  }

  #accept(index) {
    this.#editor.type(this.#items[index].text, this.#start);
  }
}

const of = (kind, texts) => texts.map((text) => ({ kind, text }));
