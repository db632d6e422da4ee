// A tab list that arrow keys move through.
import { byId } from "./dom.js";

export class Tabs {
  /** The id of the panel that shows. */
  current;
  #tabs;
  #changed;

  constructor(list, changed = () => {}) {
    this.#tabs = new Map([...list.children].map((tab) => [tab.getAttribute("aria-controls"), tab]));
    this.#changed = changed;
    const names = [...this.#tabs.keys()];
    for (const [name, tab] of this.#tabs) {
      byId(name).ariaLabel = tab.textContent;
      tab.onclick = () => this.select(name);
    }
    list.onkeydown = ({ key }) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
      if (!step) return;
      this.select(names.at((names.indexOf(this.current) + step) % names.length));
      this.#tabs.get(this.current).focus();
    };
    this.select(names[0]);
  }

  select(chosen) {
    if (!this.#tabs.has(chosen)) return;
    this.current = chosen;
    for (const [name, tab] of this.#tabs) {
      tab.ariaSelected = name === chosen;
      tab.tabIndex = name === chosen ? 0 : -1;
      byId(name).hidden = name !== chosen;
    }
    this.#changed();
  }
}
