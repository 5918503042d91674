// Joins the page's parts. The address's fragment is the key of the case that is open.
import { setUpLayouts, setUpVarying, suggestLeast, when } from "./choices.js";
import { byId, download, make, notify, say, sentence, setUpTabs, showTab } from "./dom.js";
import { Draft } from "./draft.js";
import { Form } from "./form.js";
import { Live } from "./live.js";
import { Refusal, address, call, encoded } from "./server.js";
import { leaveStart, showStart } from "./start.js";
import { Study } from "./study.js";

const draft = new Draft(), form = new Form(draft), live = new Live(draft, form);
document.querySelectorAll("[role=tablist]").forEach(setUpTabs);
setUpVarying(draft);
const casesOf = { layouts: setUpLayouts(draft) };
const studies = [...document.querySelectorAll("[data-study]")].map(own => new Study(own, draft, casesOf[own.dataset.study]));

draft.addEventListener("edited", () => {
  live.outdate();
  for (const study of studies) study.outdate();
  byId("saved").textContent = "Storing…";
});

draft.addEventListener("changed", ({ detail: { into, opened, refusal } }) => {
  const { key, name, text, files, form: sections, unreadable } = draft.state;
  history.replaceState(null, "", `#${key}`);
  if (refusal) notify(`Not stored: ${refusal}.`);
  if (draft.busy) return;
  document.title = `${name} · tccfem`;
  if (document.activeElement != byId("name") || refusal) byId("name").value = name;
  if (into != "text") byId("text").value = text;
  byId("saved").textContent = refusal ? "Not stored" : "Kept in the app";
  byId("undo").ariaDisabled = !draft.canUndo;
  byId("redo").ariaDisabled = !draft.canRedo;
  byId("files").replaceChildren(...files.map(file => make("li", {}, `${file} `,
    make("button", { "aria-label": `Remove ${file}`, onclick: () => draft.change({ drop: file }) }, "Remove"))));
  say(byId("unreadable"), unreadable && `${sentence(unreadable)} Mend it under Text.`);
  if (opened && unreadable) showTab("text-tab");
  if (opened) suggestLeast(sections);
  form.show(sections, { typing: Boolean(into) && into != "text" && !refusal, opened });
  for (const study of studies) study.mark();
  // Text that was refused is still on the page, so the stored case's results are not its results.
  if (!(refusal && into == "text")) live.update({ typing: Boolean(into) });
});

async function open(state) {
  leaveStart();
  reset();
  if (location.hash != `#${state.key}`) history.pushState(null, "", `#${state.key}`);
  byId("start").hidden = true;
  byId("work").hidden = false;
  showTab("checks-tab");
  if (await draft.open(state)) notify("That case is open in another tab, so this tab works on a copy.");
  byId("verdict").focus();
}

function reset() {
  notify(null);
  live.clear();
  for (const study of studies) study.clear();
  byId("layout-choices").querySelector("div").replaceChildren();
}

async function route() {
  if (location.hash.length > 1) {
    try {
      return await open(await call("GET", `drafts/${encodeURIComponent(location.hash.slice(1))}`));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      setTimeout(() => notify(sentence(error.message)));
    }
  }
  reset();
  await draft.close();
  document.title = "tccfem";
  byId("work").hidden = true;
  await showStart(open);
  byId("start").hidden = false;
}

// The case of the command line. Work on an earlier copy of it must not seem lost.
async function openGiven() {
  const { given, drafts } = await call("GET", "start");
  if (!given) return route();
  await open(await call("POST", "drafts", { given }));
  const [last] = drafts.filter(own => own.name == given);
  if (last && last.key != draft.state.key && byId("notice").hidden) {
    notify(`This is ${given}.toml as it is on the disk. `, make("a", { href: `#${last.key}` }, `Go on with your changes of ${when(last.changed)}.`));
  }
}

async function save() {
  await draft.settled;
  download(address(`drafts/${draft.state.key}/case`));
}

byId("text").oninput = ({ target }) => draft.typeText(target.value);
byId("name").onchange = ({ target }) => draft.change({ name: target.value });
byId("undo").onclick = () => draft.undo();
byId("redo").onclick = () => draft.redo();
byId("save").onclick = save;
byId("to-results").onclick = () => byId("verdict").focus();
byId("notice").querySelector(":scope > button").onclick = () => notify(null);
byId("add-files").onclick = () => byId("more-files").click();
byId("more-files").onchange = async ({ target }) => {
  const files = [...target.files];
  target.value = "";
  draft.change({ files: await encoded(files, (await call("GET", "start")).most_bytes) });
};

addEventListener("keydown", event => {
  if (!(event.ctrlKey || event.metaKey) || event.altKey || !draft.state) return;
  // The few fields that are not part of the case keep the browser's own undo.
  const apart = event.target.closest("dialog, [data-study] input, #find, #name");
  const undo = () => event.shiftKey ? draft.redo() : draft.undo();
  const action = { s: save, ...apart ? {} : { z: undo, y: () => draft.redo() } }[event.key.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  action();
});
addEventListener("unhandledrejection", event => {
  if (!(event.reason instanceof Refusal)) return;
  event.preventDefault();
  notify(sentence(event.reason.message));
});
addEventListener("pagehide", () => studies.forEach(study => study.cancel()));
addEventListener("hashchange", route);
if (location.href.includes("#")) route();
else openGiven();
