// The form, made from the server's table of keys. It shows the keys in use, and offers the rest.

import { byId, make } from "./dom.js";
import { keep, state } from "./state.js";

let fields = [];
let onChange = () => {};

export function startForm(known, changed) {
  fields = known;
  onChange = changed;
}

export function setValue(key, text) {
  const values = { ...state.values, [key]: text };
  if (text === undefined) delete values[key];
  keep({ values });
  onChange();
}

function row({ key, label, hint, options }) {
  const input = make("input", { id: key, value: state.values[key] ?? "", placeholder: hint, title: key, spellcheck: false });
  input.oninput = () => setValue(key, input.value);
  const choices = make("datalist", { id: `${key} options` }, ...options.map((value) => make("option", { value })));
  if (options.length) input.setAttribute("list", choices.id);
  const fault = make("div", { id: `${key} fault`, className: "fault" });
  input.setAttribute("aria-describedby", fault.id);
  return make("div", { className: "field" }, make("label", { htmlFor: key }, label), input, choices, fault);
}

function group(name, own) {
  const unused = own.filter(({ key }) => !(key in state.values));
  const add = make("select", { ariaLabel: `Add to ${name}` }, make("option", { value: "" }, "+ add…"));
  add.append(...unused.map(({ key, label }) => make("option", { value: key }, label)));
  add.onchange = () => {
    const key = add.value;
    keep({ values: { ...state.values, [key]: "" } });
    drawForm();
    byId(key).focus();
  };
  const used = own.filter(({ key }) => key in state.values);
  return make("fieldset", { id: `${name} table` }, make("legend", {}, name.replace(".", " ")), ...used.map(row), unused.length ? add : "");
}

export function drawForm() {
  // A key that is not known keeps a field too, or its fault could not be mended.
  const strangers = Object.keys(state.values).filter((key) => !fields.some((field) => field.key === key));
  const all = [...fields, ...strangers.map((key) => ({ key, table: "other", label: key, hint: "", options: [] }))];
  const groups = Map.groupBy(all, (field) => field.table || "case");
  const isLast = (name) => name === "uncertainty" || name === "limits";
  const names = [...groups.keys()].sort((a, b) => isLast(a) - isLast(b));
  byId("form").replaceChildren(...names.map((name) => group(name, groups.get(name))));
}

// Puts each fault beside the field whose key it begins with; a missing key gets a field.
export function showFaults(faults) {
  for (const place of byId("case").querySelectorAll(".fault")) place.textContent = "";
  for (const input of byId("form").querySelectorAll("input")) input.ariaInvalid = "false";
  for (const fault of faults) {
    const key = fault.match(/^[\w.]*/)[0].toLowerCase();
    const field = fields.find((known) => known.key === key);
    if (field && !byId(`${key} fault`)) {
      const owner = byId(`${field.table || "case"} table`);
      owner.insertBefore(row(field), owner.querySelector("select"));
    }
    (byId(`${key} fault`) ?? byId("faults")).textContent += `${fault}\n`;
    if (byId(`${key} fault`)) byId(`${key} fault`).parentElement.querySelector("input").ariaInvalid = "true";
  }
}
