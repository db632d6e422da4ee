// The right half of the page: one answer, its four views, and the sliders that filter them.
import { degreeText } from "./answer.js";
import { colourings, darkness, paint } from "./colours.js";
import { byId, counted, element } from "./dom.js";
import { GraphView } from "./graph.js";
import { MapView } from "./map.js";
import { Sliders } from "./sliders.js";
import { TableView } from "./table.js";
import { Tabs } from "./tabs.js";
import { TimelineView } from "./timeline.js";

export class Results {
  answer = null;
  #message = "Run a query, or choose an example.";
  #palette = [];
  #hasLegend = false;
  #frame = null;
  #drawn;

  #redraw = () => {
    this.#frame ??= requestAnimationFrame(() => {
      this.#frame = null;
      this.#draw();
      this.#drawn();
    });
  };
  #sliders = new Sliders(this.#redraw);
  #tabs = new Tabs(byId("view-tabs"), this.#redraw);
  #views = {
    table: new TableView(this.#redraw),
    map: new MapView(this.#redraw),
    timeline: new TimelineView(),
    graph: new GraphView(this.#redraw),
  };

  constructor(drawn) {
    this.#drawn = drawn;
    byId("colour").onchange = darkness.onchange = () => this.#paint();
    new ResizeObserver(this.#redraw).observe(byId("stage"));
    this.#sliders.reset(null);
  }

  /** Takes the server's overview of the dataset. */
  learn({ tiles, predicates }) {
    this.#views.map.tiles = tiles;
    this.#views.map.forgetOutlines();
    this.#views.graph.predicates = new Set(predicates);
  }

  /** All that a link needs, beside the query. */
  get state() {
    const [from, until] = this.#sliders.period;
    const view = this.#tabs.current;
    const { isFitted = true, x, y, scale } = this.#views[view].camera ?? {};
    return {
      view,
      colour: byId("colour").value,
      tracks: byId("tracks").checked ? null : "off",
      degree: this.#sliders.degree || null,
      from,
      until,
      ...(isFitted ? {} : { x, y, scale }),
    };
  }

  show(answer, notes, state) {
    this.#begin(answer, notes, state);
    const colours = colourings(answer);
    byId("colour").replaceChildren(...colours.map((name) => new Option(name)));
    if (colours.includes(state.colour)) byId("colour").value = state.colour;
    byId("tracks").checked = state.tracks !== "off";
    if (state.view) this.#tabs.select(state.view);
    else if (this.#views[this.#tabs.current].lacks(answer)) this.#tabs.select("table");
    for (const [name, { camera }] of Object.entries(this.#views)) {
      const { x = 0, y = 0, scale } = name === state.view ? state : {};
      if (camera)
        Object.assign(camera, scale > 0 ? { x, y, scale, isFitted: false } : { isFitted: true });
    }
    this.#paint();
  }

  /** Shows a message in place of an answer. */
  tell(message, notes = []) {
    this.#message = message;
    this.#begin(null, notes, {});
  }

  #begin(answer, notes, state) {
    this.answer = answer;
    byId("notes").hidden = !notes.length;
    byId("notes").replaceChildren(...notes.map((note) => element("li", {}, note)));
    this.#sliders.reset(answer, state);
  }

  #paint() {
    if (this.answer) {
      const { palette, legend } = paint(this.answer, byId("colour").value);
      [this.#palette, this.#hasLegend] = [palette, legend.length > 0];
      byId("legend").replaceChildren(...legend);
    }
    this.#redraw();
  }

  #draw() {
    const { answer } = this;
    const rows = this.#sliders.apply();
    const view = this.#views[this.#tabs.current];
    const message = answer ? (summary(answer) ?? view.lacks(answer)) : this.#message;
    const isColoured = !message && view !== this.#views.table;
    Object.assign(byId("message"), { hidden: !message, textContent: message });
    byId(this.#tabs.current).inert = Boolean(message);
    byId("legend").hidden = !(isColoured && this.#hasLegend);
    byId("colour").parentElement.hidden = !isColoured;
    if (!message) view.draw(answer, rows, this.#palette, this.#sliders.period);
    const status = !answer || answer.form === "ASK" ? "" : tally(answer, rows);
    if (byId("status").textContent !== status) byId("status").textContent = status;
  }
}

/** The whole answer, where a few words say it. */
function summary({ form, rows: [best], graded }) {
  if (form !== "ASK") return best ? null : "Nothing matches.";
  if (!best) return "No";
  return graded ? `Yes, to the degree ${degreeText(best.degree)}` : "Yes";
}

function tally(answer, rows) {
  const all = counted(answer.rows.length, answer.form === "SELECT" ? "row" : "statement");
  return rows.length < answer.rows.length ? `${rows.length.toLocaleString("en")} of ${all}` : all;
}
