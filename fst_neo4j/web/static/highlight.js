// Splits SPARQL, Cypher and the algebra into pieces to colour. It never judges them.
import { element } from "./dom.js";

export const KEYWORDS = `
  SELECT CONSTRUCT DESCRIBE ASK DISTINCT REDUCED FROM NAMED WHERE PREFIX BASE OPTIONAL UNION MINUS
  GRAPH FILTER BIND VALUES UNDEF AS NOT IN EXISTS GROUP ORDER BY HAVING ASC DESC LIMIT OFFSET
  COUNT SUM AVG MIN MAX SAMPLE GROUP_CONCAT SEPARATOR INSERT DELETE DATA USING CLEAR DROP CREATE
  COPY MOVE ADD TO SILENT DEFAULT ALL WITH CUT OF TIME DURING AT IS ARE VERY MORE_OR_LESS STRENGTH
  DEFINE DEFINEASC DEFINEDESC DEFINEQRELATIVEASC DEFINEQRELATIVEDESC DEFINEQABSOLUTEASC
  DEFINEQABSOLUTEDESC DEFINEQRELATIVE DEFINEQABSOLUTE ZADEH OWA COMPETITIVE LATERAL PRODUCT MEDIAN
  VERSION PERCENTILE STDEV UNDER KNOWN`
  .trim()
  .split(/\s+/);

const anyOf = (patterns) =>
  new RegExp(
    Object.entries(patterns)
      .map(([kind, pattern]) => `(?<${kind}>${pattern.source})`)
      .join("|"),
    "giu",
  );
const STRING = /"""[^]*?"""|'''[^]*?'''|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/;
const NUMBER = /\b\d+(?:\.\d+)?(?:e[+-]?\d+)?/;
const VARIABLE = /[?$][\p{L}\p{N}_]+/u;
const NAME = /<(?![\d.]+>)[^<>"{}|^`\\\s]*>|(?:\p{L}[\p{L}\p{N}_\-]{0,40})?:[\p{L}\p{N}_\-%]*/u;

export const SPARQL = anyOf({
  comment: /#.*/,
  string: STRING,
  variable: VARIABLE,
  name: NAME,
  keyword: new RegExp(`\\b(?:${KEYWORDS.join("|")})\\b|\\b[a-z]\\w{0,40}(?=\\()`),
  number: NUMBER,
});
export const ALGEBRA = anyOf({
  string: STRING,
  variable: VARIABLE,
  name: NAME,
  keyword: /[πσγτδρ⋈⟕∪∖∧∨¬]/,
  number: NUMBER,
});
export const CYPHER = anyOf({
  comment: /^\/\/.*|\n\/\/.*/,
  string: STRING,
  variable: /\$\w+/,
  name: /:(?:\w+|`[^`]*`)/,
  keyword:
    /(?<![.\w])(?:CYPHER|OPTIONAL|MATCH|WHERE|WITH|RETURN|DISTINCT|CALL|UNWIND|UNION|ORDER BY|DESC|LIMIT|SKIP|USING|INDEX|AS|AND|OR|NOT|IN|IS|NULL|CASE|WHEN|THEN|ELSE|END|EXISTS)\b/,
  number: NUMBER,
});

/** [kind, text] pairs that make up the whole text. The kind of plain text is "". */
export function* pieces(text, language) {
  let end = 0;
  for (const match of text.matchAll(language)) {
    yield ["", text.slice(end, match.index)];
    yield [Object.keys(match.groups).find((kind) => match.groups[kind]), match[0]];
    end = match.index + match[0].length;
  }
  yield ["", text.slice(end)];
}

export function highlighted(text, language) {
  const fragment = new DocumentFragment();
  for (const [kind, piece] of pieces(text, language)) {
    fragment.append(kind ? element("span", { class: kind }, piece) : piece);
  }
  return fragment;
}
