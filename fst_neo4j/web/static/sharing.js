// Downloads, and copying to the clipboard.
import { byId, element } from "./dom.js";
import { download } from "./server.js";

const ROWS = [
  ["CSV", "csv"],
  ["TSV", "tsv"],
  ["JSON", "json"],
  ["XML", "xml"],
];
const FORMATS = {
  SELECT: ROWS,
  ASK: ROWS.slice(2),
  CONSTRUCT: [
    ["Turtle", "turtle"],
    ["N-Triples", "ntriples"],
    ["RDF/XML", "rdfxml"],
  ],
};
const EXTENSIONS = { turtle: "ttl", ntriples: "nt", rdfxml: "rdf" };

export function offerDownloads(answer) {
  const formats = [...FORMATS[answer?.form ?? "SELECT"]];
  if (answer?.form === "SELECT" && answer.crs) formats.push(["GeoJSON", "geojson"]);
  byId("download").replaceChildren(...formats.map(([title, value]) => new Option(title, value)));
  byId("download").disabled = byId("save").disabled = !answer;
}

/** Asks the query again, so the file has every row, whatever the sliders say. */
export async function save(answer) {
  const format = byId("download").value;
  const href = URL.createObjectURL(await download(answer.text, format));
  element("a", { href, download: `answer.${EXTENSIONS[format] ?? format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

export function copyOnClick(button, textOf) {
  const label = button.textContent;
  button.onclick = () => {
    // Unlike navigator.clipboard, this also works on a server that is reached without TLS.
    const fill = (event) => {
      event.clipboardData.setData("text/plain", textOf());
      event.preventDefault();
    };
    document.addEventListener("copy", fill);
    button.textContent = document.execCommand("copy") ? "Copied" : "Could not copy";
    document.removeEventListener("copy", fill);
    setTimeout(() => (button.textContent = label), 1500);
  };
}
