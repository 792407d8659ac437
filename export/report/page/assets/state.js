// The page's data, its filters and its selection. The tables, the view and the details listen for changes.
function inflated(base64) {
  const binary = atob(base64), bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return new Response(new Response(bytes).body.pipeThrough(new DecompressionStream("deflate"))).text();
}

const held = document.getElementById("data").textContent;
const data = JSON.parse(held.startsWith("{") ? held : await inflated(held));
const { items, texts } = data;
const itemCount = items.line.length;
const state = { storey: -1, system: -1, words: [], selection: null };
const listeners = { filter: [], selection: [] };
const byId = (id) => document.getElementById(id);
const announce = (change) => listeners[change].forEach((listener) => listener());
const worded = (key, values = {}) => data.words[key].replace(/\{(\w+)\}/g, (_, name) => values[name]);
const localNumber = (digits) => String(digits).replace(".", data.point);

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

function passes(item) {
  const isOnStorey = state.storey < 0 || items.storey[item] === state.storey;
  return isOnStorey && (state.system < 0 || (items.systems[item] >> state.system) & 1);
}

// A selection is a set of the view's items, and the row that stands for it, if there is one.
function select(selection) {
  state.selection = selection;
  document.documentElement.classList.toggle("selecting", selection !== null);
  announce("selection");
}

