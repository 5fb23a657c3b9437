// Building the page. Strings only ever become text nodes, so no message or name can turn into markup.

export const byId = (id) => document.getElementById(id);

export const isPhone = () => matchMedia("(max-width: 760px)").matches; // as in page.css

/** On a phone it goes to the top, so that what follows it is in sight too. */
export const reveal = (id) => byId(id).scrollIntoView({ block: isPhone() ? "start" : "nearest" });

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/** One of the page's own labels, in which k_{F}^{3} has a subscript and a superscript. */
export function formula(text) {
  const parts = text.split(/([_^]\{.*?\})/);
  const script = (part) => element(part[0] === "_" ? "sub" : "sup", {}, part.slice(2, -1));
  return element("span", {}, ...parts.map((part, index) => (index % 2 ? script(part) : part)));
}

export function notice(title, ...sentences) {
  const paragraphs = sentences.filter(Boolean).map((sentence) => element("p", {}, sentence));
  return element("div", { className: "notice" }, element("strong", {}, title), ...paragraphs);
}

/** A screen reader repeats a live region whenever it is written, even with the same words. */
export function replaceIfChanged(container, ...children) {
  if (element("div", {}, ...children).textContent !== container.textContent) container.replaceChildren(...children);
}

/** One row for each item. A row whose id stays is kept, and with it the keyboard's focus. */
export function updateRows(list, items, create, update) {
  const wanted = new Set(items.map((item) => item.id));
  for (const row of [...list.children]) if (!wanted.has(row.dataset.id)) row.remove();
  const rows = new Map([...list.children].map((row) => [row.dataset.id, row]));
  const focused = document.activeElement;
  items.forEach((item, index) => {
    const row = rows.get(item.id) ?? create(item);
    row.dataset.id = item.id;
    update(row, item);
    if (list.children[index] !== row) list.insertBefore(row, list.children[index] ?? null);
  });
  if (list.contains(focused)) focused.focus({ preventScroll: true });
}
