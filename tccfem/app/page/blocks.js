// The HTML that the server renders from a study's blocks, saving its figures, and following its keys.
import { download, make, showSheet } from "./dom.js";

const PNG_WIDTH = 2400;

// The server has escaped all text, and the page's policy lets no script in it run.
export function showBlocks(holder, html, name) {
  holder.innerHTML = html;
  for (const figure of holder.querySelectorAll("figure")) {
    const image = figure.querySelector("img"), file = () => `${name()}-${holder.dataset.figure ?? holder.id}`;
    const button = (kind, save) =>
      make("button", { className: "link", "aria-label": `Download as ${kind}: ${image.alt}`, onclick: save }, kind);
    figure.querySelector("figcaption").append(" · ", make("span", { className: "verb" }, "Download "),
      button("SVG", () => download(image.src, `${file()}.svg`)), " ",
      button("PNG", () => download(asPng(image), `${file()}.png`)));
  }
}

export function offerLarger(holder) {
  const image = holder.querySelector("img");
  const onclick = () => showSheet(image.alt + (holder.matches(".stale") ? ": out of date" : ""), image.cloneNode());
  image.onclick = onclick;
  holder.querySelector("figcaption").append(" · ", make("button", { className: "link", "aria-label": `Enlarge: ${image.alt}`, onclick }, "Enlarge"));
}

// A key of the case that a note names becomes a button to its field.
export function linkKeys(holder, form) {
  for (const line of holder.querySelectorAll("p, li")) {
    const pieces = line.children.length ? [] : line.textContent.split(/\b([a-z_]+(?:\.\w+)+)/);
    if (pieces.length < 2) continue;
    line.replaceChildren(...pieces.map((piece, n) => {
      const id = n % 2 && form.fieldOf(piece);
      return id ? make("button", { className: "link", title: "Show the field", onclick: () => form.goTo(id) }, piece) : piece;
    }));
  }
}

function asPng(image) {
  const height = Math.round(PNG_WIDTH * image.naturalHeight / image.naturalWidth);
  const canvas = make("canvas", { width: PNG_WIDTH, height });
  canvas.getContext("2d").drawImage(image, 0, 0, PNG_WIDTH, height);
  return canvas.toDataURL("image/png");
}
