// Tracing a weld on a photograph. Clicks are kept in the photograph's pixels, and become joint.shapes.

import { ask } from "./api.js";
import { byId, onFile, png } from "./dom.js";
import { drawForm, setValue } from "./form.js";
import { keep, state } from "./state.js";

const HINTS = {
  scale: "Click two points a known distance apart, such as the fin's two faces, and type that distance.",
  axes: "Click where the fin's centre line meets the tube's surface, then a point further out on that line.",
  weld: "Click round the weld metal, then close the outline. Outlines lie over the joint in the form, the later on top.",
  gap: "Click round a pore, a crack or an unfused gap, then close the outline.",
  gas: "Click round metal that is missing at the surface, then close the outline.",
};
const BLANK = { tool: "scale", length: "1", unit: "mm", scale: [], axes: [], outlines: [], open: [], history: [] };
let overlays = null;

// From the section's millimetres to pixels, or null until the scale and the axes are set.
function sectionToPhoto() {
  const { scale, axes, length, unit } = state.tracing;
  const millimetres = Number(length.replace(",", ".")) * (unit === "in" ? 25.4 : 1);
  if (scale.length < 2 || axes.length < 2 || !(millimetres > 0)) return null;
  const size = Math.hypot(scale[1][0] - scale[0][0], scale[1][1] - scale[0][1]) / millimetres;
  const angle = Math.atan2(axes[1][1] - axes[0][1], axes[1][0] - axes[0][0]);
  const [along, across] = [size * Math.cos(angle), size * Math.sin(angle)];
  return size > 0 ? new DOMMatrix([along, across, across, -along, ...axes[0]]) : null;
}

function inSection(points) {
  const matrix = sectionToPhoto().inverse();
  return points.map(([x, y]) => matrix.transformPoint({ x, y })).map(({ x, y }) => [x, y].map((size) => Number(size.toFixed(4))));
}

function shapesText() {
  const shape = ({ fill, points }) => `{ fill = "${fill}", unit = "mm", points = ${JSON.stringify(inSection(points))} }`;
  const { outlines } = state.tracing;
  return outlines.length && sectionToPhoto() ? `[${outlines.map(shape).join(", ")}]` : undefined;
}

function change(changes) {
  const before = shapesText();
  keep({ tracing: { ...state.tracing, ...changes } });
  if (shapesText() !== before) {
    overlays = null;
    setValue("joint.shapes", shapesText());
    drawForm();
  }
  render();
}

function step(changes) {
  const { history, ...now } = state.tracing;
  change({ ...changes, history: [...history, now] });
}

function click(event) {
  const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(byId("drawing").getScreenCTM().inverse());
  const { tool, open } = state.tracing;
  if (tool !== "scale" && tool !== "axes") return step({ open: [...open, [x, y]] });
  const points = state.tracing[tool].length === 1 ? [state.tracing[tool][0], [x, y]] : [[x, y]];
  const next = tool === "scale" ? "axes" : "weld";
  step({ [tool]: points, tool: points.length === 2 ? next : tool });
}

function closeOutline() {
  const { tool, open, outlines } = state.tracing;
  if (open.length > 2) step({ outlines: [...outlines, { fill: tool, points: open }], open: [] });
}

function undo() {
  const { history } = state.tracing;
  if (history.length) change({ ...history.at(-1), history: history.slice(0, -1) });
}

function svg(tag, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

function overlay() {
  const pair = overlays?.[byId("overlay").value];
  byId("colour-scale").hidden = !pair;
  if (!pair) return [];
  byId("colour-scale").src = png(pair[1]);
  const [left, right, bottom, top] = overlays.window;
  const place = { x: left, y: -top, width: right - left, height: top - bottom, transform: overlays.matrix.flipY() };
  return [svg("image", { id: "field-overlay", href: png(pair[0]), preserveAspectRatio: "none", opacity: 0.6, ...place })];
}

function render() {
  byId("tracer").hidden = !state.photo;
  if (!state.photo) return;
  const { url, width, height } = state.photo;
  const { tool, scale, axes, outlines, open, history } = state.tracing;
  const radius = (0.5 * width) / byId("zoom").value;
  const path = (tag, kind, points) => [
    svg(tag, { class: kind, points: points.join(" ") }),
    ...points.map(([cx, cy]) => svg("circle", { class: kind, cx, cy, r: radius })),
  ];
  const drawing = byId("drawing");
  drawing.setAttribute("viewBox", `0 0 ${width} ${height}`);
  drawing.style.width = `${byId("zoom").value}%`;
  const photo = drawing.querySelector("#photo") ?? svg("image", { id: "photo", href: url, width, height });
  drawing.replaceChildren(photo, ...overlay(), ...path("polyline", "scale", scale), ...path("polyline", "axes", axes));
  drawing.append(...outlines.flatMap(({ fill, points }) => path("polygon", fill, points)), ...path("polyline", tool, open));
  for (const button of document.querySelectorAll("[data-tool]")) button.ariaPressed = button.dataset.tool === tool;
  const needsAxes = outlines.length && !sectionToPhoto();
  byId("trace-hint").textContent = needsAxes ? "The outlines count once the scale, its length and the axes are set." : HINTS[tool];
  byId("scale-length").value = state.tracing.length;
  byId("scale-unit").value = state.tracing.unit;
  byId("close-outline").disabled = open.length < 3;
  byId("undo").disabled = !history.length;
}

export async function drawOverlays(isOutdated) {
  if (!state.photo || !shapesText() || state.values["joint.shapes"] !== shapesText()) return;
  const { width, height } = state.photo;
  const corners = inSection([[0, 0], [width, 0], [0, height], [width, height]]);
  const window = [0, 1].flatMap((axis) => [Math.min, Math.max].map((end) => end(...corners.map((corner) => corner[axis]))));
  const matrix = sectionToPhoto();
  const reply = await ask("overlays", { window });
  if (isOutdated()) return;
  byId("trace-faults").textContent = (reply.faults ?? []).join("\n");
  overlays = { ...reply, window, matrix };
  render();
}

export function forgetOverlays() {
  overlays = null;
  render();
}

export function startTracing() {
  const refuse = (text) => (byId("header-status").textContent = text);
  onFile(byId("photo-upload"), 25, refuse, (name, url) => {
    const image = Object.assign(new Image(), { src: url });
    image.onerror = () => refuse(`${name} is not a picture that the browser can show. Save it as JPEG or PNG.`);
    image.onload = () => {
      byId("drawing").replaceChildren();
      keep({ photo: { url, width: image.naturalWidth, height: image.naturalHeight }, tracing: BLANK });
      forgetOverlays();
    };
  });
  for (const button of document.querySelectorAll("[data-tool]")) {
    button.onclick = () => {
      closeOutline();
      change({ tool: button.dataset.tool, open: [] });
    };
  }
  byId("drawing").onclick = click;
  byId("close-outline").onclick = closeOutline;
  byId("undo").onclick = undo;
  byId("scale-length").oninput = (event) => change({ length: event.target.value });
  byId("scale-unit").onchange = (event) => change({ unit: event.target.value });
  byId("overlay").onchange = byId("zoom").oninput = render;
  render();
}
