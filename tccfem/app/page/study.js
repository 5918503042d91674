// A study that a button starts: its progress, its result, and whether that is still current.
import { showBlocks } from "./blocks.js";
import { download, make, notify, say, sentence } from "./dom.js";
import { Job, address } from "./server.js";

export class Study {
  #version = null; // of the case that the result is for
  #clock = null;

  // `cases` says which cases it takes, if not the one that is open.
  constructor(form, draft, cases = () => [{ draft: draft.state.key }]) {
    Object.assign(this, { form, draft, cases, job: new Job(form.dataset.study) });
    this.button = [...form.querySelectorAll("button")].at(-1);
    this.button.classList.add("main");
    this.bar = make("progress", { "aria-label": "Progress" });
    this.words = make("span");
    const cancel = make("button", { onclick: () => this.cancel("Cancelled.") }, "Cancel");
    this.running = make("p", { className: "running", hidden: true }, cancel, this.bar, this.words);
    this.message = make("p", { className: "error", role: "status", hidden: true });
    this.outdated = make("p", { className: "outdated", hidden: true },
      "Out of date: the case has changed since. ", make("button", { onclick: () => this.start() }, "Run it again"));
    this.result = make("div", { className: "study" });
    form.after(make("div", { id: `${this.job.kind}-study` }, this.running, this.message, this.outdated, this.result));
    form.onsubmit = event => {
      event.preventDefault();
      this.start();
    };
    form.closest("[role=tabpanel]").addEventListener("shown", () => {
      const wanted = "atOnce" in form.dataset && draft.state && this.running.hidden;
      if (wanted && (this.#version === null || !this.#current())) this.start();
    });
  }

  async start() {
    await this.draft.settled;
    this.clear();
    const began = Date.now(), cases = this.cases();
    const own = cases.findIndex(({ draft }) => draft == this.draft.state.key);
    let words = "working";
    const tick = () => this.words.textContent = `${sentence(words).slice(0, -1)} · ${Math.round((Date.now() - began) / 1e3)} s`;
    this.#clock = setInterval(tick, 250);
    tick();
    this.bar.removeAttribute("value");
    this.running.hidden = false;
    const problem = await this.job.start(cases, Object.fromEntries(new FormData(this.form)), {
      onParts: (parts, run) => {
        this.#version = run.versions[own];
        for (const part of parts) this.#show(part, run);
        this.mark();
      },
      onProgress: progress => {
        words = progress.words || words;
        if ("share" in progress) this.bar.value = progress.share;
        else this.bar.removeAttribute("value");
      },
    });
    this.#end(problem && sentence(`No result: ${problem.text}`));
  }

  cancel(message) {
    this.job.cancel();
    this.#end(message);
  }

  clear() {
    this.cancel();
    this.#version = null;
    this.result.replaceChildren();
    this.mark();
  }

  // Why the former case had no result says nothing of this one.
  outdate() {
    say(this.message, null);
    this.mark();
  }

  mark() {
    const stale = this.result.children.length > 0 && !this.#current();
    this.outdated.hidden = !stale;
    this.result.classList.toggle("dimmed", stale);
    for (const button of this.result.querySelectorAll(".apply")) button.disabled = stale;
  }

  #current() {
    return this.#version === undefined || !this.draft.busy && this.#version == this.draft.state?.version;
  }

  #end(message) {
    clearInterval(this.#clock);
    if (this.running.contains(document.activeElement)) this.button.focus();
    this.running.hidden = true;
    say(this.message, message);
  }

  #show({ place, html, file, text }, run) {
    const href = file && address(`jobs/${run.key}/files/${encodeURIComponent(file)}`);
    const link = href && make("p", {}, make("a", { href, download: file }, `Download ${file}`));
    if (place == "page") {
      this.result.append(make("iframe", { src: href, title: "The deformed beam, to turn" }), link);
    } else if (place == "download") {
      this.result.prepend(link);
      if (this.job.kind == "report") download(href, file);
    } else if (place == "apply") {
      const apply = async () => {
        await this.draft.change({ text });
        this.clear();
        this.button.focus();
        notify("The case now has the winner. Undo takes it back.");
      };
      this.result.prepend(make("p", {}, make("button", { className: "main apply", onclick: apply }, "Apply the winner to the case")));
    } else {
      const holder = make("div", { className: "blocks", "data-figure": this.job.kind });
      showBlocks(holder, html, () => this.draft.state.name);
      this.result.append(holder);
    }
  }
}
