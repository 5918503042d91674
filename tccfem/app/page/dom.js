// Small tools for the page. Text is only ever set as text.

export const byId = id => document.getElementById(id);

export function make(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(properties)) {
    if (name.includes("-")) element.setAttribute(name, value);
    else element[name] = value;
  }
  element.append(...children.filter(child => child));
  return element;
}

export const ended = text => /[.?]$/.test(text) ? text : `${text}.`;
export const sentence = text => ended(text.charAt(0).toUpperCase() + text.slice(1));

export function say(element, text) {
  element.textContent = text ?? "";
  element.hidden = !text;
}

export function notify(text, ...more) {
  const notice = byId("notice");
  notice.firstElementChild.replaceChildren(text ?? "", ...more);
  notice.hidden = !text;
}

// The text that was typed, or null if the question was declined. Without `suggestion` it only confirms.
export function ask(question, suggestion) {
  const dialog = byId("question"), input = dialog.querySelector("input");
  byId("question-text").textContent = question;
  input.required = !(input.hidden = suggestion === undefined);
  input.value = suggestion ?? "";
  dialog.showModal();
  input.select();
  return new Promise(resolve => {
    dialog.querySelector("form").onsubmit = event => {
      event.preventDefault();
      resolve(input.value);
      dialog.close();
    };
    dialog.querySelector("[type=button]").onclick = () => dialog.close();
    dialog.onclose = () => resolve(null);
  });
}

// Over the page. It gives a holder of its own, so that nothing late gets into the next sheet.
export function showSheet(title, content) {
  const dialog = byId("sheet"), holder = make("div", { className: "blocks", tabIndex: 0 }, content);
  byId("sheet-title").textContent = title;
  dialog.querySelector("button").onclick = () => dialog.close();
  dialog.lastElementChild.replaceWith(holder);
  dialog.showModal();
  return holder;
}

export function download(href, name = "") {
  make("a", { href, download: name }).click();
}

// Arrow keys move between the tabs of a list. A panel gets the event "shown".
export function setUpTabs(list) {
  const tabs = [...list.children];
  function choose(chosen) {
    for (const tab of tabs) {
      const panel = byId(tab.getAttribute("aria-controls"));
      panel.setAttribute("aria-labelledby", tab.id ||= `${panel.id}-name`);
      tab.setAttribute("aria-selected", tab == chosen);
      tab.tabIndex = tab == chosen ? 0 : -1;
      panel.hidden = tab != chosen;
    }
    byId(chosen.getAttribute("aria-controls")).dispatchEvent(new Event("shown"));
  }
  for (const tab of tabs) tab.onclick = () => choose(tab);
  list.onkeydown = event => {
    const here = tabs.indexOf(event.target);
    const next = { ArrowRight: here + 1, ArrowLeft: here - 1, Home: 0, End: -1 }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    tabs.at(next % tabs.length).focus();
    choose(document.activeElement);
  };
  choose(tabs[0]);
}

export const showTab = id => byId(`${id}-name`).click();
