// Joins the editor, the server and the results.
import { Answer } from "./answer.js";
import { Completion } from "./completion.js";
import { byId, counted, element, grouped } from "./dom.js";
import { Editor } from "./editor.js";
import { ALGEBRA, CYPHER, highlighted } from "./highlight.js";
import { readLink, writeLink } from "./link.js";
import { Results } from "./results.js";
import { ask, update } from "./server.js";
import { copyOnClick, offerDownloads, save } from "./sharing.js";
import { Tabs } from "./tabs.js";

const editor = new Editor();
const completion = new Completion(editor);
const results = new Results(debounced(keepLink, 300));
let examples = [];
let running = null;
let lastRun = null;
let copiedCypher = "";

function debounced(action, milliseconds) {
  let timer;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(action, milliseconds);
  };
}

function keepLink() {
  if (results.answer && !running) writeLink({ query: results.answer.text, ...results.state });
}

async function learnDataset() {
  const overview = await ask("overview");
  ({ examples } = completion.known = overview);
  results.learn(overview);
  byId("dataset").textContent = `dataset ${overview.dataset}`;
  const option = ([index, { title }]) => new Option(title, index);
  const groups = [...grouped(examples.entries(), ([, example]) => example.graph)];
  byId("examples").replaceChildren(
    new Option("Examples", ""),
    ...groups.map(([label, members]) => element("optgroup", { label }, ...members.map(option))),
  );
}

/** Shows the algebra and Cypher of the editor's text, which is not run. Gives its error, if any. */
async function explain() {
  const { text } = editor;
  const {
    algebra = "",
    cypher = "",
    steps = [],
    warnings = [],
    error,
  } = await ask("explain", text).catch((error) => ({ error }));
  if (text !== editor.text) return null;
  const comments = steps.map(
    (step, i) => `// $step${i + 1} comes from Python: ${step.replace(/\s+/g, " ")}\n`,
  );
  comments.unshift(...warnings.map((warning) => `// ${warning.replace(/\s+/g, " ")}\n`));
  byId("algebra").replaceChildren(highlighted(algebra, ALGEBRA));
  byId("cypher").replaceChildren(highlighted(comments.join("") + cypher, CYPHER));
  copiedCypher = cypher;
  return error ?? null;
}

/** An update runs only when the user asks, and never because a link was opened. */
async function run({ state = {}, mayWrite = false } = {}) {
  running?.abort();
  const { signal } = (running = new AbortController());
  const { text } = editor;
  lastRun = text;
  completion.close();
  editor.report(null);
  byId("results").ariaBusy = true;
  explain();
  let failure = null;
  try {
    const answer = await ask("answer", text, signal);
    if (answer.form !== "UPDATE") {
      const cut = `Only the first ${counted(answer.rows.length, "row")} are shown. A download has all.`;
      results.show(
        new Answer(answer, text),
        [...answer.notes, ...(answer.cut ? [cut] : [])],
        state,
      );
    } else if (mayWrite) {
      results.tell("The update is done.", await update(text));
      await learnDataset();
    } else {
      results.tell("This is an update, which changes the data.\nRead it before you run it.");
    }
  } catch (error) {
    failure = error;
  }
  if (signal.aborted) return;
  running = null;
  if (failure) editor.report(text === editor.text ? failure : { message: failure.message });
  byId("results").classList.toggle("stale", Boolean(failure));
  byId("results").ariaBusy = false;
  offerDownloads(results.answer);
}

/** While the user types. What running the same text reported is worth more, and stays. */
async function check() {
  const { text } = editor;
  if (!text.trim() || !byId("completions").hidden) return;
  const error = await explain();
  if (text === editor.text && text !== lastRun) editor.report(error);
}

function followLink() {
  const { query, ...state } = readLink();
  editor.text = query ?? examples[0].text;
  return run({ state });
}

new Tabs(byId("explanation-tabs"));
offerDownloads(null);
copyOnClick(byId("copy-cypher"), () => copiedCypher);
copyOnClick(byId("share"), () => {
  keepLink();
  return location.href;
});
byId("run").onclick = () => run({ mayWrite: true });
byId("save").onclick = () => save(results.answer).catch((error) => editor.report(error));
byId("examples").onchange = ({ target }) => {
  if (!target.value) return;
  editor.type(examples[target.value].text, 0, editor.text.length);
  target.focus();
  run();
};
addEventListener("hashchange", followLink);
addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey) || byId("login").open) return;
  event.preventDefault();
  run({ mayWrite: true });
});
editor.input.addEventListener("keydown", (event) => {
  if (event.isComposing || (event.key === "Enter" && (event.ctrlKey || event.metaKey))) return;
  if (completion.takes(event)) event.preventDefault();
  else if (event.key === "Enter") {
    event.preventDefault();
    editor.breakLine();
  }
});
editor.input.addEventListener("beforeinput", () => (byId("examples").value = ""));
editor.input.addEventListener("input", () => (lastRun = null));
editor.input.addEventListener("input", debounced(check, 900));

learnDataset().then(followLink, (error) => editor.report(error));
