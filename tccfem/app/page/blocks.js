// The HTML that the server renders from a study's blocks, and saving its figures.
import { download, make } from "./dom.js";

const PNG_WIDTH = 2400;

// The server has escaped all text, and the page's policy lets no script in it run.
export function showBlocks(holder, html, name) {
  holder.innerHTML = html;
  for (const figure of holder.querySelectorAll("figure")) {
    const image = figure.querySelector("img"), file = () => `${name()}-${holder.dataset.figure ?? holder.id}`;
    const button = (kind, save) =>
      make("button", { className: "link", "aria-label": `Download as ${kind}: ${image.alt}`, onclick: save }, kind);
    figure.querySelector("figcaption").append(" · Download ",
      button("SVG", () => download(image.src, `${file()}.svg`)), " ",
      button("PNG", () => download(asPng(image), `${file()}.png`)));
  }
}

function asPng(image) {
  const height = Math.round(PNG_WIDTH * image.naturalHeight / image.naturalWidth);
  const canvas = make("canvas", { width: PNG_WIDTH, height });
  canvas.getContext("2d").drawImage(image, 0, 0, PNG_WIDTH, height);
  return canvas.toDataURL("image/png");
}
