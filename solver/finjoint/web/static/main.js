// Starts the page, and runs its header and tabs.

import { ask, askWithProgress } from "./api.js";
import { byId, contentOf, download, make, onFile } from "./dom.js";
import { drawForm, startForm } from "./form.js";
import { keep, restore, state } from "./state.js";
import { showStudies, startStudies } from "./studies.js";
import { forgetOverlays, startTracing } from "./trace.js";
import { draw, follow } from "./tube.js";

const TYPING_MS = 120;
const tell = (text) => (byId("header-status").textContent = text);
let timer = null;

function changed() {
  clearTimeout(timer);
  timer = setTimeout(follow, TYPING_MS);
  forgetOverlays();
  showStudies();
}

function useCase(values) {
  keep({ values, previous: state.values });
  byId("undo-open").hidden = !state.previous;
  drawForm();
  changed();
}

async function open(source) {
  const reply = await ask("open", source);
  tell((reply.faults ?? []).join(" "));
  if (reply.values) useCase(reply.values);
}

function save(reply) {
  if (reply.faults) tell(reply.faults.join(" "));
  for (const [name, content] of Object.entries(reply.files ?? {})) download(name, content);
}

function showTab(tab) {
  keep({ tab });
  for (const button of document.querySelectorAll("[data-tab]")) button.ariaPressed = button.dataset.tab === tab;
  for (const panel of document.querySelectorAll("[data-panel]")) panel.hidden = panel.dataset.panel !== tab;
  byId("answer").hidden = tab === "rate" || tab === "judge";
}

if (!(await restore())) tell("This browser keeps nothing between reloads; download your case.");
showTab(state.tab);
const { fields, templates } = await (await fetch("/api/form")).json();
startForm(fields, changed);
startTracing();
startStudies();

byId("template").append(...templates.map((name) => make("option", {}, name)));
byId("template").onchange = ({ target }) => {
  open({ template: target.value });
  target.value = "";
};
onFile(byId("case-upload"), 1, tell, (name, url) => open({ name, file: contentOf(url) }));
byId("undo-open").onclick = () => useCase(state.previous);
byId("undo-open").hidden = !state.previous;
byId("save-case").onclick = async () => save(await ask("case"));
byId("save-report").onclick = async () => save(await askWithProgress("report", byId("header-status")));
byId("units").value = state.units;
byId("units").onchange = ({ target }) => {
  keep({ units: target.value });
  changed();
};
for (const button of document.querySelectorAll("[data-tab]")) {
  button.onclick = () => {
    showTab(button.dataset.tab);
    draw();
  };
}

if (state.values) {
  drawForm();
  changed();
} else {
  await open({ template: "welded" });
}
