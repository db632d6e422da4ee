// The view as the fragment of the page's address, which browsers send to no server.

const NUMBERS = ["degree", "from", "until", "x", "y", "scale"];

export function readLink() {
  const state = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  for (const name of NUMBERS) {
    const number = parseFloat(state[name]);
    if (Number.isFinite(number)) state[name] = number;
    else delete state[name];
  }
  return state;
}

export function writeLink(state) {
  const isSet = ([name, value]) => (NUMBERS.includes(name) ? Number.isFinite(value) : value);
  history.replaceState(null, "", `#${new URLSearchParams(Object.entries(state).filter(isSet))}`);
}
