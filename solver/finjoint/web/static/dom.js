// Helpers that build the page's elements. Text only ever goes in as text, never as markup.

export const byId = (id) => document.getElementById(id);

export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export const paragraphs = (texts, className) => texts.map((text) => make("p", { className }, text));

export const png = (encoded) => `data:image/png;base64,${encoded}`;

export function table(header, rows) {
  const line = (tag, cells) => make("tr", {}, ...cells.map((cell) => make(tag, {}, cell)));
  return make("table", {}, line("th", header), ...rows.map((row) => line("td", row)));
}

export function download(name, encoded) {
  const bytes = Uint8Array.from(atob(encoded), (letter) => letter.charCodeAt(0));
  make("a", { href: URL.createObjectURL(new Blob([bytes])), download: name }).click();
}

// Hands `take` each file that is chosen or dropped, with its content as a data URL.
export function onFile(input, megabytes, refuse, take) {
  function read(file) {
    if (!file) return;
    if (file.size > megabytes * 1e6) return refuse(`${file.name} is larger than the limit of ${megabytes} MB.`);
    const reader = new FileReader();
    reader.onload = () => take(file.name, reader.result);
    reader.readAsDataURL(file);
  }
  input.onchange = () => {
    read(input.files[0]);
    input.value = "";
  };
  input.parentElement.ondragover = (event) => event.preventDefault();
  input.parentElement.ondrop = (event) => {
    event.preventDefault();
    read(event.dataTransfer.files[0]);
  };
}

export const contentOf = (dataUrl) => dataUrl.split(",")[1] ?? "";
