// What the studies choose from: the layouts to compare, the value to vary, and what to optimise.
import { ask, byId, make, notify } from "./dom.js";
import { withInner } from "./form.js";
import { call } from "./server.js";

export function setUpLayouts(draft) {
  const list = byId("layout-choices").querySelector("div");
  const boxes = () => [...list.querySelectorAll("input:checked")];

  async function refresh(...added) {
    const { drafts, examples } = await call("GET", "start");
    const chosen = new Set([...list.children.length ? boxes().map(box => box.value) : ["this"], ...added]);
    const box = (value, text) =>
      make("label", {}, make("input", { type: "checkbox", value, checked: chosen.has(value) }), ` ${text}`);
    list.replaceChildren(
      box("this", "The beam as it is now"),
      ...drafts.filter(own => own.reinforced && own.key != draft.state.key)
        .map(own => box(JSON.stringify({ draft: own.key }), `${own.name}, of ${when(own.changed)}`)),
      ...examples.filter(own => own.reinforced)
        .map(own => box(JSON.stringify({ example: own.name }), `Example: ${own.title}`)));
  }

  byId("layouts-tab").addEventListener("shown", () => refresh());
  byId("keep").onclick = async () => {
    const name = await ask("A name for this layout", `${draft.state.name} A`);
    if (name === null) return;
    await draft.settled;
    const kept = await call("POST", "drafts", { copy: draft.state.key, name });
    await refresh(JSON.stringify({ draft: kept.key }));
    notify(`“${kept.name}” is kept as a case of its own. Now change this beam's reinforcement.`);
  };
  return () => boxes().map(box => box.value == "this" ? { draft: draft.state.key } : JSON.parse(box.value));
}

export function setUpVarying(draft) {
  const { field: chooser, from, to } = document.querySelector("[data-study=vary]").elements;
  const entries = new Map();

  // Half the present value to one and a half times it, for a start.
  function suggest() {
    const [, number, unit] = /^(-?\d+\.?\d*)( ?[^\d/,. ].*|)$/.exec(entries.get(chooser.value) ?? "") ?? [];
    [from.value, to.value] = [0.5, 1.5].map(share => number ? `${+(share * number).toPrecision(6)}${unit}` : "");
  }

  function refresh() {
    const before = chooser.value, given = [], others = [];
    entries.clear();
    for (const section of draft.state?.form ?? []) {
      for (const group of section.groups.flatMap(withInner)) {
        for (const field of group.fields.filter(own => own.varies)) {
          entries.set(field.id, field.entry || field.default);
          (field.entry ? given : others).push(new Option(`${group.title || section.title} · ${field.label}`, field.id));
        }
      }
    }
    chooser.replaceChildren(make("optgroup", { label: "In the case" }, ...given), make("optgroup", { label: "Others" }, ...others));
    if (entries.has(before)) chooser.value = before;
    else suggest();
  }

  chooser.onchange = suggest;
  draft.addEventListener("changed", ({ detail }) => {
    if (detail.opened) chooser.replaceChildren();
    if (!byId("vary-tab").hidden) refresh();
  });
  byId("vary-tab").addEventListener("shown", refresh);
}

export function suggestLeast(sections) {
  const joined = sections?.some(own => own.tables.includes("connection") && own.used);
  document.querySelector("[name=least]").value = joined ? "connectors" : "reinforcement";
}

export const when = seconds => new Date(1e3 * seconds).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
