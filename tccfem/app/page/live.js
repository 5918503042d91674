// What follows every edit: the drawings, the verdict, the checks and the curves.
import { showBlocks } from "./blocks.js";
import { byId, make, say, sentence, showTab } from "./dom.js";
import { Job } from "./server.js";

const PLACES = { verdict: ["headline", "decision", "checks", "scope", "details"], drawings: ["section", "elevation", "curves"] };
const MARKS = { passes: "✓ passes", fails: "✗ FAILS", "not made": "? not made" };
const SETTLE = 40; // milliseconds for the next key to come, before work starts
const PATIENCE = 600; // before a half-typed value is called an error
const FULL_BAR = 1.25;

export class Live {
  #jobs = { verdict: new Job("verdict"), drawings: new Job("drawings") };
  #working = new Job("working");
  #timers = [];
  #problem = null;

  constructor(draft, form) {
    Object.assign(this, { draft, form });
    byId("problem").querySelector("button").onclick = () => form.goToError();
    byId("working").querySelector("button").onclick = () => byId("working").close();
  }

  clear() {
    this.outdate();
    this.#showProblem(null);
    for (const job of Object.values(this.#jobs)) job.cancel();
    for (const holder of document.querySelectorAll(".live")) holder.replaceChildren();
    delete byId("verdict").dataset.status;
  }

  // From the first key, nothing on the page may pass for the new case's result.
  outdate() {
    this.#timers.splice(0).forEach(clearTimeout);
    this.version = null;
    for (const holder of document.querySelectorAll(".live")) holder.classList.add("stale");
  }

  update({ typing }) {
    this.outdate();
    this.version = this.draft.state.version;
    this.form.showError(this.#problem);
    this.#timers.push(setTimeout(() => Object.keys(PLACES).forEach(kind => this.#run(kind, typing)), typing ? SETTLE : 0));
  }

  async #run(kind, typing) {
    const version = this.version, current = run => this.version == version && run.versions[0] == version;
    const lacking = new Set(PLACES[kind]);
    const problem = await this.#jobs[kind].start([{ draft: this.draft.state.key }], {}, {
      onParts: (parts, run) => current(run) && parts.forEach(part => lacking.delete(this.#show(part))),
    });
    if (!problem || this.version != version) return;
    if (lacking.has("headline")) {
      this.#timers.push(setTimeout(() => this.#showProblem(problem), typing ? PATIENCE : 0));
    } else if (kind == "verdict" || !lacking.has("section")) {
      for (const place of lacking) {
        byId(place).replaceChildren(make("p", { className: "error" }, `Not shown: ${problem.text}.`));
        byId(place).classList.remove("stale");
      }
    }
  }

  #show({ place, html, checks, status, lacks, cautions }) {
    const holder = byId(place);
    if (place == "checks") holder.replaceChildren(...checks ? this.#table(checks) : []);
    else showBlocks(holder, html, () => this.draft.state.name);
    holder.classList.remove("stale");
    if (status) {
      byId("verdict").dataset.status = status;
      this.#showProblem(null);
      const offer = (text, onclick) => holder.lastElementChild.append(" ", make("button", { onclick }, text));
      if (this.form.showError(this.#problem = lacks)) offer("Show the field", () => this.form.goToError());
      if (cautions) offer(`⚠ ${cautions} ${cautions > 1 ? "warnings" : "warning"}`, () => {
        showTab("checks-tab");
        byId("decision").scrollIntoView({ block: "nearest" });
      });
    }
    return place;
  }

  #showProblem(problem) {
    const line = byId("problem");
    line.hidden = !(this.#problem = problem);
    line.querySelector("span").textContent = problem ? `${problem.text}.`.replace("?.", "?") : "";
    line.querySelector("button").hidden = !this.form.showError(problem);
    say(byId("text-error"), problem && sentence(problem.text));
  }

  #table({ models, rows }) {
    const cell = (own, row, model) => {
      if (!own) return make("td", {}, "–");
      const bar = make("span", { className: `bar ${own.status.replace(" ", "-")}` }, make("span"));
      bar.firstChild.style.width = `${100 * Math.min((own.ratio ?? 0) / FULL_BAR, 1)}%`;
      const title = `${row.label}, ${model.toLowerCase()}`;
      return make("td", {}, make("button", {
        className: "ratio",
        "aria-label": `${title}: ${own.text}. Show the working`,
        onclick: () => this.#showWorking(title, own.which),
      }, make("span", { className: own.status == "passes" ? "" : "bold" }, own.text), bar));
    };
    const line = row => make("tr", { className: row.detailing ? "detailing" : "" },
      make("th", { scope: "row" }, row.label + (row.unconfirmed ? " †" : "")),
      ...row.cells.map((own, n) => cell(own, row, models[n])),
      make("td", { className: row.status.replace(" ", "-") }, MARKS[row.status]));
    const caption = "Utilisation: demand over resistance, at the worst time. Choose a ratio to see its working.";
    const head = make("tr", {}, ...["Check", ...models, "Result"].map(text => make("th", { scope: "col" }, text)));
    const notes = [
      rows.some(row => row.detailing) && "A grey bar is a least size or distance, which governs only if it fails.",
      rows.some(row => row.unconfirmed) && "† Rests on a rule from memory, which no source has confirmed.",
    ];
    return [
      make("table", {}, make("caption", {}, caption), make("thead", {}, head), make("tbody", {}, ...rows.map(line))),
      make("p", { className: "hint" }, notes.filter(note => note).join(" ")),
    ];
  }

  async #showWorking(title, which) {
    const dialog = byId("working"), holder = dialog.querySelector(".blocks");
    byId("working-title").textContent = title;
    holder.replaceChildren("Working it out…");
    dialog.showModal();
    await this.draft.settled;
    const problem = await this.#working.start([{ draft: this.draft.state.key }], which, {
      onParts: parts => parts.forEach(part => showBlocks(holder, part.html)),
    });
    if (problem) holder.replaceChildren(make("p", { className: "error" }, sentence(problem.text)));
  }
}
