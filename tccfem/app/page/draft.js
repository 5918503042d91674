// The case in this tab: its edits on their way to the server, and their undoing.
import { Refusal, call } from "./server.js";

const UNDO_STEPS = 200;
const PAUSE = 1500; // milliseconds without typing that end a step of undo in the text

// Events: "edited" at once, "changed" when the server has stored it, and "refused".
export class Draft extends EventTarget {
  state = null; // key, name, text, version, files, form
  #waiting = [];
  #sent = Promise.resolve();
  #typing = null; // what is being typed in, and the text from before that began
  #history = { done: [], undone: [] };
  #release = () => {};

  get busy() { return this.#waiting.length > 0; }
  get canUndo() { return this.#history.done.length > 0; }
  get canRedo() { return this.#history.undone.length > 0; }
  get settled() { return this.#sent; }

  // A case that another tab has open is copied, so that neither changes the other.
  async open(state) {
    await this.close();
    let copied = false;
    if (!await this.#hold(state.key)) {
      state = await call("POST", "drafts", { copy: state.key });
      copied = await this.#hold(state.key);
    }
    this.state = state;
    this.#history = stored(sessionStorage, `undo ${state.key}`) ?? { done: [], undone: [] };
    // Edits that a closed tab or a stopped server did not get to store.
    const left = stored(localStorage, `waiting ${state.key}`);
    this.#tell("changed", { opened: true });
    this.#typing = left?.typing; // so that a bare number still gets the unit that its field had
    for (const [n, edit] of (left?.edits ?? []).entries()) {
      if (n || left.version == state.version) this.#queue(edit);
    }
    this.endTyping();
    return copied;
  }

  async close() {
    await this.#sent;
    this.#release();
    this.state = this.#typing = null;
  }

  type(place, entry) { this.#queue({ action: "set", place, entry, into: JSON.stringify(place) }); }
  typeText(text) { this.#queue({ text, into: "text" }); }
  endTyping() { this.#sent = this.#sent.then(() => { this.#typing = null; }); }
  change(edit) { return this.#queue(edit); }
  undo() { this.#queue({ back: "done" }); }
  redo() { this.#queue({ back: "undone" }); }

  #queue(edit) {
    const last = this.#waiting.at(-1);
    if (edit.into && last?.into == edit.into && this.#waiting.length > 1) {
      Object.assign(last, edit);
    } else {
      this.#waiting.push(edit);
      this.#sent = this.#sent.then(() => this.#send(edit));
    }
    this.#keepWaiting();
    this.#tell("edited");
    return this.#sent;
  }

  async #send(edit) {
    const { key, name, text, version } = this.state, { done, undone } = this.#history;
    const { into, back, ...body } = edit, now = Date.now();
    const goesOn = into && this.#typing?.into == into && (into != "text" || now - this.#typing.at < PAUSE);
    const typing = into ? { into, at: now, from: goesOn ? this.#typing.from : text } : null;
    // A field that is emptied and filled again keeps its place, its unit and its comment.
    if (into && into != "text") body.text = typing.from;
    if (back) body.text = this.#history[back].at(-1) ?? text;
    this.#typing = typing;
    this.#keepWaiting();
    let refusal = null;
    try {
      this.state = await call("POST", `drafts/${key}`, { name, text, version, ...body });
      if (back) {
        if (this.#history[back].pop() !== undefined) (back == "done" ? undone : done).push(text);
      } else if (this.state.text != text) {
        if (done.at(-1) != (typing?.from ?? text)) done.push(typing?.from ?? text);
        done.splice(0, done.length - UNDO_STEPS);
        undone.length = 0;
      }
      if (!back && done.at(-1) == this.state.text) done.pop();
      if (this.state.key != key) {
        this.#release();
        await this.#hold(this.state.key);
        store(localStorage, `waiting ${key}`, null);
      }
    } catch (error) {
      refusal = error instanceof Refusal ? error.message : String(error);
    }
    this.#waiting.shift();
    this.#keepWaiting();
    store(sessionStorage, `undo ${this.state.key}`, this.#history);
    this.#tell("changed", { into, refusal });
  }

  #keepWaiting() {
    const edits = this.#waiting.filter(edit => !edit.back && !edit.files);
    const { key, version } = this.state;
    store(localStorage, `waiting ${key}`, edits.length ? { version, edits, typing: this.#typing } : null);
  }

  #hold(key) {
    return new Promise(resolve => {
      // After a reload, the page before may hold it for a moment.
      navigator.locks.request(`draft ${key}`, { signal: AbortSignal.timeout(500) }, () => {
        resolve(true);
        return new Promise(release => { this.#release = release; });
      }).catch(() => resolve(false));
    });
  }

  #tell(name, detail = {}) {
    this.dispatchEvent(new CustomEvent(name, { detail }));
  }
}

function stored(storage, key) {
  return JSON.parse(storage.getItem(key));
}

function store(storage, key, value) {
  try {
    if (value) storage.setItem(key, JSON.stringify(value));
    else storage.removeItem(key);
  } catch {
    storage.removeItem(key); // it is full; the server has the case itself
  }
}
