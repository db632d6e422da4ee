// An answer as the views use it: rows that know their degree, time, places and owner.
import { extent } from "./dom.js";

export class Answer {
  constructor({ form, variables, terms, rows, degrees, graded }, text) {
    Object.assign(this, { form, variables, graded, text });
    /** For each column, the kind of its first term. */
    this.kinds = variables.map((_, i) => terms[rows.find((row) => row[i])?.[i]]?.kind);
    this.crs = terms.find((term) => term?.crs)?.crs;
    const firstTime = terms.find((term) => term?.ends);
    this.ticks = firstTime?.ticks ?? false;
    // A statement's time follows its object, which may be a date of its own.
    const isTime = (term) => term?.ends && term.ticks === this.ticks;
    this.rows = rows.map((numbers, i) => {
      const cells = numbers.map((number) => terms[number]);
      const time = form === "CONSTRUCT" ? cells.findLast(isTime) : cells.find(isTime);
      return {
        cells,
        degree: degrees[i],
        owner: cells.find((term) => term?.kind === "name" || term?.kind === "text"),
        places: cells.filter((term) => term?.shape && term.crs === this.crs),
        timed: Boolean(time),
        start: time?.ends[0] ?? -Infinity,
        end: time?.ends[1] ?? Infinity,
      };
    });
    const span = extent(this.rows.flatMap((row) => [row.start, row.end]));
    /** From the first to the last end of a time, or null if there is none. */
    this.span = span[0] <= span[1] ? span : null;
  }
}

export const reaches = (row, degree) => row.degree >= degree;

/** A row with no time holds at all times, as under AS OF. */
export const overlaps = (row, [from, until]) => row.start <= until && row.end >= from;

export const degreeText = (degree) =>
  degree > 0 && degree < 0.001 ? degree.toExponential(1) : String(Number(degree.toFixed(3)));
