// The degree and time sliders. Each stands on a histogram of the rows that the other lets through.
import { overlaps, reaches } from "./answer.js";
import { byId, clamp, surface } from "./dom.js";
import { sliderStep, timeText } from "./scales.js";

const ALWAYS = [-Infinity, Infinity];
const DEGREE_BINS = 25;
const PLAY_MILLISECONDS = 20000;

export class Sliders {
  #degree = byId("degree");
  #ends = [byId("from"), byId("until")];
  #answer = null;
  #origin = 0;
  #step = 1;
  #steps = 1;
  #frame = null;
  #changed;

  constructor(changed) {
    this.#changed = changed;
    this.#degree.oninput = changed;
    for (const end of this.#ends) {
      end.oninput = () => {
        const [from, until] = this.#window;
        this.#stop();
        this.#select(...(from <= until ? [from, until] : [+end.value, +end.value]));
      };
    }
    byId("play").onclick = () => (this.#frame ? this.#stop() : this.#play());
    byId("all-times").onclick = () => {
      this.#stop();
      this.#select(0, this.#steps);
    };
    this.#dragOn(document.querySelector("#time-slider canvas"));
  }

  get degree() {
    return +this.#degree.value;
  }

  /** The chosen times, both included. A thumb at its end leaves that side open. */
  get period() {
    if (!this.#answer?.span) return ALWAYS;
    const [from, until] = this.#window;
    return [
      from > 0 ? this.#timeAt(from) : -Infinity,
      until < this.#steps ? this.#timeAt(until + 1) - 1 : Infinity,
    ];
  }

  reset(answer, { degree = 0, from = -Infinity, until = Infinity } = {}) {
    this.#stop();
    this.#answer = answer;
    this.#degree.value = answer?.graded ? degree : 0;
    byId("degree-slider").disabled = !answer?.graded;
    byId("time-slider").disabled = !answer?.span;
    const [first, last] = answer?.span ?? [0, 1];
    this.#step = sliderStep(last - first, answer?.ticks ?? true);
    this.#origin = Math.floor(first / this.#step) * this.#step;
    this.#steps = Math.max(1, Math.floor(this.#stepAt(last)));
    for (const end of this.#ends) end.max = this.#steps;
    this.#select(...[from, until].map((it) => clamp(Math.floor(this.#stepAt(it)), 0, this.#steps)));
  }

  /** Redraws both, and gives the rows that pass them. */
  apply() {
    const { degree, period } = this;
    const rows = this.#answer?.rows ?? [];
    const timely = rows.filter((row) => overlaps(row, period));
    const strong = rows.filter((row) => row.timed && reaches(row, degree));
    const graded = this.#answer?.graded ? timely : [];
    const degreeText = degree ? `${degree.toFixed(2)} or more` : "any";
    this.#draw("degree", degreeText, graded, (row) => [row.degree, row.degree], [degree, 1]);

    const labels = this.#window.map((it) =>
      timeText(this.#timeAt(it), this.#step, this.#answer?.ticks),
    );
    this.#ends.forEach((end, i) => (end.ariaValueText = labels[i]));
    const fractions = (row) => [
      this.#stepAt(row.start) / this.#steps,
      this.#stepAt(row.end) / this.#steps,
    ];
    const chosen = this.#window.map((it) => it / this.#steps);
    this.#draw("time", this.#answer?.span ? labels.join(" to ") : "any", strong, fractions, chosen);
    return timely.filter((row) => reaches(row, degree));
  }

  get #window() {
    return this.#ends.map((end) => +end.value);
  }

  #timeAt = (step) => this.#origin + step * this.#step;
  #stepAt = (time) => (time - this.#origin) / this.#step;

  #select(from, until) {
    [this.#ends[0].value, this.#ends[1].value] = [from, until];
    // Where the thumbs overlap, the one that has room to move lies on top.
    this.#ends[0].style.zIndex = from > this.#steps / 2 ? 1 : 0;
    this.#changed();
  }

  /** Slides the window to the end. If it covers everything, a twentieth is taken. */
  #play() {
    const [from, until] = this.#window;
    const width = until - from === this.#steps ? Math.round(this.#steps / 20) : until - from;
    const [first, began] = [until === this.#steps ? 0 : from, performance.now()];
    const advance = () => {
      const moved = ((performance.now() - began) / PLAY_MILLISECONDS) * this.#steps;
      const start = Math.min(Math.round(first + moved), this.#steps - width);
      this.#select(start, start + width);
      if (start + width < this.#steps) this.#frame = requestAnimationFrame(advance);
      else this.#stop();
    };
    Object.assign(byId("play"), { textContent: "Pause", ariaPressed: true });
    advance();
  }

  #stop() {
    cancelAnimationFrame(this.#frame);
    this.#frame = null;
    Object.assign(byId("play"), { textContent: "Play", ariaPressed: false });
  }

  /** Dragging inside the window moves it. Elsewhere it marks a new one. */
  #dragOn(canvas) {
    const stepOf = ({ offsetX }) =>
      Math.round(clamp(offsetX / canvas.clientWidth, 0, 1) * this.#steps);
    canvas.onlostpointercapture = () => (canvas.onpointermove = null);
    canvas.onpointerdown = (down) => {
      if (!this.#answer?.span) return;
      const [[from, until], anchor] = [this.#window, stepOf(down)];
      const moves = from < anchor && anchor < until && until - from < this.#steps;
      this.#stop();
      canvas.setPointerCapture(down.pointerId);
      canvas.onpointermove = (event) => {
        const at = stepOf(event);
        const shift = clamp(at - anchor, -from, this.#steps - until);
        if (moves) this.#select(from + shift, until + shift);
        else this.#select(Math.min(anchor, at), Math.max(anchor, at));
      };
    };
  }

  #draw(name, text, rows, fractionsOf, [low, high]) {
    const slider = byId(`${name}-slider`);
    slider.querySelector("output").textContent = text;
    const { pen, width, height, theme } = surface(slider.querySelector("canvas"));
    const bins = name === "time" ? Math.max(1, Math.floor(width / 4)) : DEGREE_BINS;
    const binOf = (fraction) => clamp(Math.floor(fraction * bins), 0, bins - 1);
    const changes = new Array(bins + 1).fill(0);
    for (const row of rows) {
      const [first, last] = fractionsOf(row);
      changes[binOf(first)]++;
      changes[binOf(last) + 1]--;
    }
    let running = 0;
    const counts = changes.map((change) => (running += change));
    const [most, floor] = [Math.max(1, ...counts), height - 4];
    counts.forEach((count, bin) => {
      const isChosen = binOf(low) <= bin && bin <= binOf(high);
      const tall = count && Math.max(1.5, (count / most) * (floor - 4));
      pen.globalAlpha = isChosen ? 0.6 : 0.25;
      pen.fillStyle = theme(isChosen ? "accent" : "faint");
      pen.fillRect((bin / bins) * width, floor - tall, width / bins - 1, tall);
    });
    pen.globalAlpha = 1;
    pen.fillStyle = theme("rule");
    pen.fillRect(0, floor, width, 4);
    pen.fillStyle = theme("accent");
    pen.fillRect(low * width, floor, (high - low) * width, 4);
  }
}
