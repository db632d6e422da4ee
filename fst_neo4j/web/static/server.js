// Talks to the server, and asks for a token when it wants one. The token is kept in memory only.
import { byId } from "./dom.js";

let token = null;
let pendingLogin = null;

export async function ask(action, text = "", signal = null) {
  return (await post(`workbench/${action}`, text, "text/plain", signal)).json();
}

export async function download(text, format) {
  return (await post(`workbench/download?format=${format}`, text, "text/plain")).blob();
}

/** Gives the update's notes. */
export async function update(text) {
  const response = await post("sparql", text, "application/sparql-update");
  const note = response.headers.get("Fst-Note");
  return note ? [decodeURIComponent(note)] : [];
}

async function post(path, body, type, signal) {
  for (;;) {
    const headers = { "Content-Type": type, Accept: "application/json" };
    if (token) headers.Authorization = `Basic ${base64(`:${token}`)}`;
    const response = await fetch(path, { method: "POST", body, headers, signal }).catch(() => {
      throw failure({
        message: "the server does not answer",
        hint: "Is `fst-neo4j serve` running?",
      });
    });
    if (response.ok) return response;
    const details = await response.json().catch(() => ({ message: response.statusText }));
    if (response.status !== 401 || !(await logIn(details.message))) throw failure(details);
  }
}

const failure = (details) => Object.assign(new Error(), details);
const base64 = (text) => btoa(String.fromCharCode(...new TextEncoder().encode(text)));

function logIn(reason) {
  pendingLogin ??= new Promise((resolve) => {
    const dialog = byId("login");
    byId("login-reason").textContent = `${reason}.`;
    dialog.returnValue = "";
    dialog.onclose = () => {
      if (dialog.returnValue) token = byId("token").value.trim();
      byId("token").value = "";
      pendingLogin = null;
      resolve(Boolean(dialog.returnValue));
    };
    dialog.showModal();
  });
  return pendingLogin;
}
