// Requests to the server. A reply has `faults`, or is `cancelled`, or else has what was asked for.

import { make } from "./dom.js";
import { state } from "./state.js";

export async function ask(task, more = {}) {
  const body = JSON.stringify({ values: state.values, units: state.units, ...more });
  try {
    const response = await fetch(`/api/${task}`, { method: "POST", headers: { "Content-Type": "application/json" }, body });
    return await response.json();
  } catch {
    return { faults: ["The server does not answer. Start finjoint serve again; your work is kept."] };
  }
}

export const cancel = (task) => ask(`${task}/cancel`);

// Sends a request as `ask` does. If it proves slow, `status` shows its progress and a button to cancel it.
export async function askWithProgress(task, status, more = {}) {
  const text = make("span");
  const button = make("button", { onclick: () => cancel(task) }, "Cancel");
  const start = Date.now();
  let isDone = false;
  const timer = setInterval(async () => {
    const { progress } = await fetch(`/api/${task}/progress`).then((response) => response.json(), () => ({}));
    if (isDone) return;
    const seconds = Math.round((Date.now() - start) / 1000);
    text.textContent = `Working, ${progress || "waiting"}… ${seconds} s`;
    if (!button.isConnected) status.replaceChildren(text, button);
  }, 600);
  const reply = await ask(task, more);
  isDone = true;
  clearInterval(timer);
  status.replaceChildren(reply.cancelled ? "Cancelled." : "");
  return reply;
}

// Makes `work` run once at a time, and once more if it was called meanwhile.
// It is given a function that tells whether its input has since changed.
export function latestOnly(work) {
  let isRunning = false;
  let isOutdated = false;
  return async () => {
    isOutdated = true;
    if (isRunning) return;
    isRunning = true;
    try {
      while (isOutdated) {
        isOutdated = false;
        await work(() => isOutdated);
      }
    } finally {
      isRunning = false;
    }
  };
}
