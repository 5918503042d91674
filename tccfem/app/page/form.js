// The form. The server says which fields there are; this draws them and reports what is typed.
import { ask, byId, make, say, sentence, showTab } from "./dom.js";

const OPEN_AT_FIRST = 3; // sections

export class Form {
  #fields = new Map(); // by id: its row and its control
  #errors = new Map(); // by the id of a field, a group or a table: where its error stands
  #names = new Map(); // by the same ids: what the form calls it
  #shape = "";
  #open = new Map();
  #shown = null;

  constructor(draft) {
    this.draft = draft;
    byId("find").oninput = () => this.#filter();
  }

  // While a field is being typed in, no field moves.
  show(sections, { typing, opened }) {
    if (opened) this.#open.clear();
    const groups = (sections ?? []).flatMap(section => section.groups.flatMap(withInner));
    const shape = JSON.stringify(groups.map(group => [group.id, group.removes, group.fields.map(field => field.id)]));
    if (!typing || shape != this.#shape || document.activeElement.matches("#form select")) this.#build(sections ?? []);
    this.#shape = shape;
    if (opened) byId("form-tab").scrollTop = 0;
    for (const section of sections ?? []) byId(`used ${section.title}`).textContent = section.used ? "" : "none";
    this.#names.clear();
    for (const section of sections ?? []) {
      for (const group of section.groups) this.#fillGroup(group, group.title || section.title, typing);
    }
  }

  #fillGroup({ id, title, fields, groups }, name, typing) {
    say(byId(`title ${id}`), title);
    this.#names.set(id, name);
    for (const field of fields) {
      this.#names.set(field.id, `${name} › ${field.label}`);
      this.#fill(field, typing);
    }
    for (const group of groups) this.#fillGroup(group, `${name} › ${group.title}`, typing);
  }

  entryOf(id) {
    return this.#fields.get(id)?.entry;
  }

  // With the form's own name for the field, in the place of the file's key.
  inWords({ field, short, text }) {
    const name = field && this.#names.get(field), entry = this.entryOf(field);
    return sentence(name ? `${name}${entry ? ` = ${entry.slice(0, 80)}` : ""}: ${plain(short)}` : text);
  }

  // The field that a note means by a key such as connection.stiffness, which may leave out the item's number.
  fieldOf(key) {
    return this.#fields.has(key) ? key : [...this.#fields.keys()].find(id => id.replace(/\.\d+/g, "") == key);
  }

  // Beside the field that it is about, or else the nearest thing that holds that field.
  showError(problem) {
    if (this.#shown) say(this.#shown, "");
    for (const control of byId("form").querySelectorAll("[aria-invalid]")) control.removeAttribute("aria-invalid");
    const ids = [...this.#errors.keys()].filter(id => id && `${problem?.field}.`.startsWith(`${id}.`));
    const id = ids.sort((one, other) => other.length - one.length)[0];
    if (!(this.#shown = this.#errors.get(id))) return false;
    const own = id == problem.field, field = this.#fields.get(id);
    say(this.#shown, sentence(own ? plain(problem.short) : problem.text));
    field?.control.setAttribute("aria-invalid", "true");
    return true;
  }

  // Without an id, to the error.
  goTo(id) {
    showTab("form-tab");
    byId("find").value = "";
    this.#filter();
    const place = id ? this.#errors.get(id) : this.#shown;
    if (place) this.#reveal(place.parentElement);
  }

  #reveal(element) {
    for (let holder = element; holder = holder.parentElement?.closest("details");) holder.open = true;
    if (element.matches("details")) element.open = true;
    const controls = [...element.querySelectorAll("input, select")];
    const empty = controls.filter(control => control.checkVisibility() && !control.value);
    (empty.find(control => control.required) ?? empty[0] ?? controls[0])?.focus({ preventScroll: true });
    element.scrollIntoView({ block: element.matches(".field") ? "center" : "nearest" });
  }

  #build(sections) {
    const focused = document.activeElement, { id, selectionStart, selectionEnd, value } = focused;
    const tab = byId("form-tab"), scrolled = tab.scrollTop;
    this.#fields.clear();
    this.#errors.clear();
    this.building = true;
    byId("form").replaceChildren(...sections.map((section, n) => this.#section(section, n < OPEN_AT_FIRST)));
    this.#filter();
    tab.scrollTop = scrolled;
    const again = id && !focused.isConnected && byId(id);
    if (again) {
      again.focus({ preventScroll: true });
      this.carried = again.matches("input") ? { again, value, selectionStart, selectionEnd } : null;
    }
    this.building = false;
  }

  #details(key, open, summary, ...children) {
    const details = make("details", { open: this.#open.get(key) ?? open }, summary, ...children);
    details.dataset.key = key;
    summary.id = `summary ${key}`;
    details.ontoggle = () => byId("find").value || this.#open.set(key, details.open);
    this.#open.set(key, details.open);
    return details;
  }

  #section({ title, tables, about, groups, adds }, open) {
    const error = make("p", { className: "error", hidden: true });
    for (const table of tables) this.#errors.set(table, error);
    const summary = make("summary", {}, make("h2", {}, title), make("span", { id: `used ${title}`, className: "hint" }));
    const details = this.#details(title, open, summary, about && make("p", { className: "hint" }, about), error,
      ...groups.map(group => this.#group(group, title)), this.#adds(adds));
    details.className = "section";
    return details;
  }

  #group({ id, title, fields, groups, adds, removes }, section) {
    const error = make("p", { className: "error", hidden: true });
    this.#errors.set(id, error);
    const items = [...fields.map(own => [own, this.#field(own)]), ...groups.map(own => [own, this.#group(own, section)])];
    const [usual, others] = [true, false].map(wanted => items.filter(([own]) => own.usual == wanted).map(([, row]) => row));
    const remove = removes && make("button", {
      className: "remove",
      "aria-label": `Remove ${title || section}`,
      onclick: async () => {
        await this.draft.change({ action: "remove", place: removes });
        byId(`summary ${section}`).focus({ preventScroll: true });
      },
    }, "Remove");
    const more = others.length && this.#details(`more ${id}`, false, make("summary", {}, `${others.length} more`), ...others);
    return make("fieldset", { id: `group ${id}`, className: title ? "item" : "" },
      make("legend", { id: `title ${id}` }), remove, error, ...usual, this.#adds(adds), more);
  }

  #adds(adds) {
    const button = ({ label, place, asks }) => make("button", {
      id: `add ${label} ${place.slice(0, -1)}`,
      onclick: async () => {
        const entry = asks ? await ask(asks, "") : "";
        if (entry === null) return;
        const before = new Set(this.#errors.keys());
        await this.draft.change({ action: "add", place, entry });
        const id = place.map(step => typeof step == "number" ? step + 1 : step).join(".");
        const added = [...this.#errors.keys()].filter(own => !before.has(own) && byId(`group ${own}`));
        // The first support that is added comes between two others, which were not listed before.
        const group = byId(`group ${asks ? added[0] : place[0] == "support" ? added[1] ?? id : id}`);
        if (group) this.#reveal(group);
      },
    }, `+ ${label}`);
    return adds.length && make("p", { className: "adds" }, ...adds.map(button));
  }

  #field({ id, place, label, help, choices }) {
    const control = make(choices.length ? "select" : "input", {
      id: `field ${id}`,
      spellcheck: false,
      autocomplete: "off",
      "aria-describedby": `${describer("error", id)} ${describer("help", id)}`,
      oninput: () => this.draft.type(place, control.value),
      onblur: () => this.#leave(id),
    });
    const error = make("p", { id: describer("error", id), className: "error", hidden: true });
    const [name, below] = label.split("_"), list = make("datalist", { id: describer("list", id) });
    const row = make("div", { className: "field" },
      make("label", { htmlFor: control.id }, name, below && make("sub", {}, below)), control, list, error,
      make("p", { id: describer("help", id), className: "help" }));
    row.dataset.words = `${id} ${label} ${help}`.toLowerCase();
    this.#fields.set(id, { row, control, list });
    this.#errors.set(id, error);
    return row;
  }

  // What was typed becomes what the file has, such as "6 m" for 6.
  async #leave(id) {
    if (this.building) return;
    this.draft.endTyping();
    await this.draft.settled;
    const own = this.#fields.get(id);
    if (own && !this.draft.busy && own.control != document.activeElement) own.control.value = own.entry;
  }

  #fill({ id, entry, unit, help, default: usual, otherwise, required, choices, suggestions }, typing) {
    const own = this.#fields.get(id), { row, control, list } = own;
    own.entry = entry;
    control.required = required;
    row.querySelector(".help").textContent = help + (unit ? ` A bare number is in ${unit}.` : "");
    const options = JSON.stringify([choices, suggestions]), inUse = typing && control == document.activeElement;
    if (own.options != options && choices.length) {
      const empty = required ? "choose…" : usual || otherwise ? `(${usual || otherwise})` : "";
      control.replaceChildren(...[["", empty], ...choices].map(([value, text]) => new Option(text, value)));
      control.value = entry;
    } else if (own.options != options && suggestions.length) {
      list.replaceChildren(...suggestions.map(value => make("option", { value })));
      control.setAttribute("list", list.id);
    }
    own.options = options;
    control.placeholder = required ? "required" : usual || otherwise;
    if (inUse && this.carried?.again == control) {
      control.value = this.carried.value;
      control.setSelectionRange(this.carried.selectionStart, this.carried.selectionEnd);
      this.carried = null;
    } else if (!inUse && !this.draft.busy || !typing) {
      control.value = entry;
    }
  }

  #filter() {
    const words = byId("find").value.toLowerCase().split(/\s+/).filter(word => word), form = byId("form");
    for (const { row } of this.#fields.values()) row.hidden = !words.every(word => row.dataset.words.includes(word));
    for (const holder of form.querySelectorAll("details, fieldset")) {
      holder.hidden = words.length > 0 && !holder.querySelector(".field:not([hidden])");
      if (holder.matches("details")) holder.open = words.length > 0 || this.#open.get(holder.dataset.key);
    }
    form.classList.toggle("finding", words.length > 0);
    byId("none-found").hidden = !words.length || Boolean(form.querySelector(".field:not([hidden])"));
  }
}

export const withInner = group => [group, ...group.groups.flatMap(withInner)];

const plain = problem => problem.replace(/^is |^must |^has |^needs /, "it $&").replaceAll('"', "");

// A list of ids is parted by spaces, which a material's name may have.
const describer = (kind, id) => `${kind}-${encodeURIComponent(id)}`;
