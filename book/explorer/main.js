// Wire the explorer's page to the models. The build calls `start` with the papers' values.

import { chart } from "./chart.js";
import { fresh, fromQuery, SLIDERS, setValue, toCommand, toQuery } from "./state.js";
import { VIEWS } from "./views.js";

const SWITCHES = ["whole", "classes"];
const part = (name) => document.getElementById(`explorer-${name}`);

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function control({ name, label, min, max, step, log }, onInput) {
  const range = log
    ? { min: Math.log10(min), max: Math.log10(max), step: 0.01 }
    : { min, max, step };
  const input = element("input", { type: "range", id: `explorer-${name}`, ...range });
  input.addEventListener("input", () => {
    onInput(name, Number(log ? (10 ** input.value).toPrecision(3) : input.value));
  });
  const readout = element("span", { id: `explorer-${name}-value` });
  return element("div", {}, element("label", { htmlFor: input.id }, label), readout, input);
}

function draw(state, { presets, data }) {
  for (const { name, log } of SLIDERS[state.preset.model]) {
    const value = state.values[name];
    part(name).value = log ? Math.log10(value) : value;
    part(name).setAttribute("aria-valuetext", value);
    part(`${name}-value`).textContent = value;
  }
  const { charts, key, results } = VIEWS[state.preset.model](state, data);
  const width = Math.max(part("charts").clientWidth, 260);
  part("charts").replaceChildren(...charts.map((each) => chart(each, width)));
  part("key").textContent = `The solid line is yours, and the dashed one the paper's. ${key}`;
  part("results").replaceChildren(
    ...results.map(([name, label, value, text]) => {
      const result = element("data", { id: `explorer-result-${name}`, value }, text);
      return element("div", {}, element("dt", {}, label), element("dd", {}, result));
    }),
  );
  part("command").textContent = toCommand(state, presets);
}

export function start(published) {
  const { presets } = published;
  let state, pending;

  function update() {
    part("notice").textContent = "";
    draw(state, published);
    // Browsers limit how often the address may change, and a drag would exceed that.
    clearTimeout(pending);
    pending = setTimeout(remember, 100);
  }

  function remember() {
    clearTimeout(pending);
    history.replaceState(null, "", toQuery(state));
  }

  /** Show what the address says, when the page opens and after Back or Forward. */
  function follow() {
    clearTimeout(pending);
    const [found, refused] = fromQuery(presets, location.search);
    state = found;
    layOut();
    draw(state, published);
    const notice = `Not allowed in the address, and not used: ${refused.join(", ")}.`;
    part("notice").textContent = refused.length ? notice : "";
  }

  function layOut() {
    const onInput = (name, value) => {
      setValue(state, name, value);
      update();
    };
    part("sliders").replaceChildren(...SLIDERS[state.preset.model].map((s) => control(s, onInput)));
    part("preset").value = state.key;
    for (const name of SWITCHES) {
      part(name).checked = state[name];
      part(name).parentElement.hidden = state.preset.model !== "seir";
    }
  }

  /** A new case or a reset is a step in the history, so that Back undoes it. */
  function restart() {
    remember();
    state = { ...fresh(presets, part("preset").value), whole: state.whole, classes: state.classes };
    if (toQuery(state) !== location.search) history.pushState(null, "", toQuery(state));
    layOut();
    update();
  }

  for (const [key, { group, label }] of Object.entries(presets)) {
    part("preset").add(new Option(`${group}, ${label}`, key));
  }
  part("preset").addEventListener("change", restart);
  part("reset").addEventListener("click", restart);
  for (const name of SWITCHES) {
    part(name).addEventListener("change", () => {
      state[name] = part(name).checked;
      update();
    });
  }
  window.addEventListener("resize", () => draw(state, published));
  window.addEventListener("popstate", follow);
  follow();
}
