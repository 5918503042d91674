// What follows every edit: the drawings, the verdict, the checks and the curves.
import { linkKeys, offerLarger, showBlocks } from "./blocks.js";
import { byId, ended, make, say, sentence, showSheet, showTab } from "./dom.js";
import { Job } from "./server.js";

const PLACES = {
  verdict: ["headline", "checks", "decision", "scope"],
  drawings: ["section", "elevation"],
  curves: ["curves"],
  remedies: ["remedies"],
  details: ["details"],
};
const WHEN_SEEN = ["curves", "remedies", "details"]; // each takes longer than the verdict, and waits until it is opened
const MARKS = { passes: "✓ passes", fails: "✗ FAILS", "not made": "? not made" };
// Milliseconds for the next key to come, before work starts. In a run of keys slow work waits longer,
// as it is dear to begin in vain.
const SETTLE = 40, SLOW = 400;
const PATIENCE = 600; // before a half-typed value is called an error
const FULL_BAR = 1.25;

export class Live {
  #jobs = Object.fromEntries(Object.keys(PLACES).map(kind => [kind, new Job(kind)]));
  #working = new Job("working");
  #timers = [];
  #version = null; // of the case that is stored, unless an edit is on its way
  #started = new Set(); // the kinds of work, for that version
  #updated = -Infinity;
  #took = {}; // by kind: milliseconds to its first part, the last time
  #problem = null; // with the version that it is about, and what its field then held

  constructor(draft, form) {
    Object.assign(this, { draft, form });
    byId("problem").querySelector("button").onclick = () => form.goTo();
    for (const event of ["shown", "toggle"]) byId("scroll").addEventListener(event, () => this.#runWhatIsSeen(), true);
  }

  clear() {
    this.outdate();
    this.#showProblem(null);
    this.#took = {};
    for (const job of Object.values(this.#jobs)) job.cancel();
    for (const holder of document.querySelectorAll(".live")) holder.replaceChildren();
    delete byId("verdict").dataset.status;
  }

  // From the first key, nothing on the page may pass for the new case's result.
  outdate() {
    this.#timers.splice(0).forEach(clearTimeout);
    this.#version = null;
    this.#started.clear();
    for (const holder of document.querySelectorAll(".live")) holder.classList.add("stale");
  }

  update({ typing }) {
    this.outdate();
    this.#version = this.draft.state.version;
    const { field, entry } = this.#problem ?? {};
    if (field && this.form.entryOf(field) != entry) this.#showProblem(null);
    else this.form.showError(this.#problem);
    const inRun = performance.now() - this.#updated < 2 * SLOW;
    this.#updated = performance.now();
    for (const kind of Object.keys(PLACES)) {
      const wait = !typing ? 0 : inRun && this.#took[kind] > SLOW ? SLOW : SETTLE;
      this.#timers.push(setTimeout(() => this.#run(kind, typing), wait));
    }
  }

  #runWhatIsSeen() {
    for (const kind of WHEN_SEEN) this.#run(kind, false);
  }

  async #run(kind, typing) {
    const version = this.#version, began = performance.now(), lacking = new Set(PLACES[kind]);
    if (!version || this.#started.has(kind) || WHEN_SEEN.includes(kind) && !byId(kind).checkVisibility()) return;
    this.#started.add(kind);
    const problem = await this.#jobs[kind].start([{ draft: this.draft.state.key }], {}, {
      onParts: (parts, run) => {
        for (const part of this.#version == version && run.versions[0] == version ? parts : []) {
          if (part.place == PLACES[kind][0]) this.#took[kind] = performance.now() - began;
          lacking.delete(part.place);
          this.#show(part);
        }
      },
    });
    if (!problem || this.#version != version) return;
    if (lacking.has("headline")) {
      this.#timers.push(setTimeout(() => this.#showProblem(this.#dated(problem)), typing ? PATIENCE : 0));
    } else if (!problem.unread) {
      for (const place of lacking) {
        byId(place).replaceChildren(make("p", { className: "error" }, ended(`Not shown: ${problem.text}`)));
        byId(place).classList.remove("stale");
      }
    }
  }

  #show({ place, html, checks, status, lacks, cautions }) {
    const holder = byId(place);
    if (place == "checks") holder.replaceChildren(...checks ? this.#table(checks) : []);
    else showBlocks(holder, html, () => this.draft.state.name);
    if (PLACES.drawings.includes(place)) offerLarger(holder);
    linkKeys(holder, this.form);
    holder.classList.remove("stale");
    // The case can be read again, so its former error goes, however long the verdict takes.
    if (status || !byId("problem").hidden && this.#problem.version != this.#version) this.#showProblem(null);
    if (status) {
      byId("verdict").dataset.status = status;
      this.#runWhatIsSeen();
      this.#problem = lacks && this.#dated(lacks);
      if (this.form.showError(lacks)) this.#offer("Show the field", () => this.form.goTo());
    }
    if (cautions) {
      this.#offer(`⚠ ${cautions} ${cautions > 1 ? "warnings" : "warning"}`, () => {
        showTab("checks-tab");
        holder.scrollIntoView({ block: "nearest" });
      });
    }
  }

  #dated(problem) {
    return { ...problem, version: this.#version, entry: this.form.entryOf(problem.field) };
  }

  #offer(text, onclick) {
    byId("headline").lastElementChild.append(" ", make("button", { onclick }, text));
  }

  #showProblem(problem) {
    const line = byId("problem");
    line.hidden = !(this.#problem = problem);
    line.querySelector("span").textContent = problem ? this.form.inWords(problem) : "";
    line.querySelector("button").hidden = !this.form.showError(problem);
    say(byId("text-error"), problem && ended(problem.text));
  }

  #table({ models, rows, of_floor }) {
    const cell = (own, row, model) => {
      if (!own) return make("td", {}, "–");
      const bar = make("span", { className: `bar ${own.status.replace(" ", "-")}` }, make("span"));
      bar.firstChild.style.width = `${100 * Math.min((own.ratio ?? 0) / FULL_BAR, 1)}%`;
      const title = `${row.label}, ${model.toLowerCase()}`;
      return make("td", { className: "model" }, make("button", {
        className: "ratio",
        "aria-label": `${title}: ${own.text}. Show the working`,
        onclick: () => this.#showWorking(title, own.which),
      }, make("span", { className: own.status == "passes" ? "" : "bold" }, own.text), bar));
    };
    const line = row => make("tr", { className: row.detailing ? "detailing" : "" },
      make("th", { scope: "row" }, row.label + (row.unconfirmed ? "\u00a0†" : "")),
      make("td", { className: "amounts" }, row.amounts),
      ...row.cells.map((own, n) => cell(own, row, models[n])),
      make("td", { className: row.status.replace(" ", "-") }, MARKS[row.status]));
    const caption = "Utilisation at the worst time: 1 is the limit. Choose a ratio to see its working.";
    const head = make("tr", {}, ...["Check", "Demand / limit", ...models, "Result"].map(text => make("th", { scope: "col" }, text)));
    head.children[1].className = "amounts";
    const notes = [
      "The demand and its limit are those of the larger ratio.",
      of_floor && "In brackets is the number of the worst beam.",
      rows.some(row => row.detailing) && "A grey bar is of a size, a distance or steel, and governs only if it fails.",
      rows.some(row => row.unconfirmed) && "† Rests on a rule from memory, which no source has confirmed.",
    ];
    return [
      make("table", { className: of_floor ? "of-floor" : "" }, make("caption", {}, caption), make("thead", {}, head), make("tbody", {}, ...rows.map(line))),
      make("p", { className: "hint" }, notes.filter(note => note).join(" ")),
    ];
  }

  async #showWorking(title, which) {
    const holder = showSheet(title, "Working it out…");
    await this.draft.settled;
    const problem = await this.#working.start([{ draft: this.draft.state.key }], which, {
      onParts: parts => parts.forEach(part => showBlocks(holder, part.html)),
    });
    if (problem) holder.replaceChildren(make("p", { className: "error" }, sentence(problem.text)));
  }
}
