// Calls to the server, and jobs on it.
import { byId, say } from "./dom.js";

const ROOT = new URL("..", import.meta.url);
const TAB = crypto.randomUUID();
const RETRY = 1500;

export const address = path => new URL(path, ROOT).href;

// What the server declines to do, in words for the user.
export class Refusal extends Error {}

// While the server is away the page waits, and takes no input that it could not store.
export async function call(method, path, body) {
  for (;;) {
    const answer = await fetch(address(path), { method, body: body && JSON.stringify(body) }).catch(() => null);
    if (!answer || answer.status == 403) {
      setOffline(answer
        ? "The server has been started again. Open the new address that it printed: your work is there."
        : "The server has stopped. Your work is kept: run “tccfem app” again, and open the address that it prints.");
      await new Promise(resolve => answer || setTimeout(resolve, RETRY));
      continue;
    }
    setOffline(null);
    const found = await answer.json().catch(() => ({ problem: "the server could not do that; its terminal says why" }));
    if (found.problem) throw new Refusal(found.problem);
    return found;
  }
}

function setOffline(text) {
  say(byId("offline"), text);
  for (const id of ["start", "work"]) byId(id).inert = Boolean(text);
}

// One kind of work. Starting it again drops the run before.
export class Job {
  #run = null;

  constructor(kind) {
    this.kind = kind;
  }

  // Resolves to the problem if it failed, else to null; and never, if it was dropped.
  start(cases, options, { onParts, onProgress = () => {} }) {
    const run = this.#run = {}, before = this.started;
    return new Promise(async resolve => {
      try {
        await before?.catch(() => {}); // so that the server gets the orders in their order
        if (this.#run != run) return;
        Object.assign(run, await (this.started = call("POST", "jobs", { tab: TAB, kind: this.kind, cases, options })));
        if (run.cancelled) return void call("DELETE", `jobs/${run.key}`);
        for (let known = 0, state = "running", problem = null; ;) {
          const news = await call("GET", `jobs/${run.key}/news/${known}`);
          if (this.#run != run) return;
          known += news.parts.length;
          state = news.state;
          problem ??= news.parts.find(part => part.problem)?.problem;
          onParts(news.parts.filter(part => !part.problem), run);
          if (news.progress) onProgress(news.progress);
          if (state == "running") continue;
          this.#run = null;
          return resolve(problem ?? (state == "done" ? null : { text: news.reason || "it was stopped" }));
        }
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        if (this.#run == run) resolve({ text: error.message });
      }
    });
  }

  cancel() {
    const run = this.#run;
    this.#run = null;
    if (run) run.cancelled = true;
    if (run?.key) fetch(address(`jobs/${run.key}`), { method: "DELETE", keepalive: true }).catch(() => {});
  }
}

export async function encoded(files, most) {
  if (files.reduce((sum, file) => sum + file.size, 0) > most) {
    throw new Refusal(`these files are too large; the limit is ${Math.floor(most / 1e6)} MB`);
  }
  const read = file => new Promise((resolve, reject) => Object.assign(new FileReader(), {
    onload: event => resolve([file.name, event.target.result.split(",")[1] ?? ""]),
    onerror: () => reject(new Refusal(`${file.name} cannot be read`)),
  }).readAsDataURL(file));
  return Object.fromEntries(await Promise.all(files.map(read)));
}
