// The first screen: a file to open, work to go on with, and the examples.
import { when } from "./choices.js";
import { ask, byId, make } from "./dom.js";
import { Job, Refusal, call, encoded } from "./server.js";

const pictures = new Map(); // by the example's name
const gallery = new Job("gallery");

// `open` takes the state of a draft.
export async function showStart(open) {
  const { drafts, examples, published, most_bytes } = await call("GET", "start");
  byId("recent").hidden = !drafts.length;
  byId("recent").querySelector("ul").replaceChildren(...drafts.map(own => recent(own, () => showStart(open))));
  const card = ({ name, title }) => make("li", {}, make("button", {
    onclick: async () => open(await call("POST", "drafts", { example: name })),
  }, picture(name), make("strong", {}, title), make("span", { className: "hint" }, name)));
  byId("checked").replaceChildren(...examples.filter(own => own.designed).map(card));
  byId("examples").replaceChildren(...examples.filter(own => !own.designed).map(card));
  byId("published").replaceChildren(...published.map(card));
  byId("open").onclick = () => byId("open-files").click();
  byId("open-files").onchange = async ({ target }) => {
    const files = [...target.files];
    target.value = "";
    if (files.length) open(await upload(files, most_bytes));
  };
  if ([...pictures.values()].some(image => !image.dataset.drawn)) gallery.start([], {}, { onParts: parts => parts.forEach(draw) });
}

export const leaveStart = () => gallery.cancel();

function picture(name) {
  if (!pictures.has(name)) pictures.set(name, make("img", { alt: "" }));
  return pictures.get(name);
}

function draw({ place, svg }) {
  picture(place).src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  picture(place).dataset.drawn = "yes";
}

function recent({ key, name, title, changed }, refresh) {
  async function remove() {
    if (await ask(`Remove “${name}” from the app for good? Files that you downloaded stay.`) === null) return;
    await call("DELETE", `drafts/${key}`);
    await refresh();
    byId("open").focus();
  }
  return make("li", {}, make("a", { href: `#${key}` }, name), make("span", {}, title),
    make("span", { className: "hint" }, when(changed)),
    make("button", { "aria-label": `Remove ${name}`, onclick: remove }, "Remove"));
}

// An annex is a .toml file too. The case is the one with a [beam].
async function upload(chosen, most) {
  const files = await encoded(chosen, most);
  const isCase = name => /^\W*\[ *beam *\]/m.test(atob(files[name]).replaceAll("\0", ""));
  const names = chosen.length == 1 ? [chosen[0].name] : Object.keys(files).filter(isCase);
  if (names.length != 1) throw new Refusal("choose one case file, and with it only the files that it names");
  const { [names[0]]: content, ...others } = files;
  return call("POST", "drafts", { name: names[0], content, files: others });
}
