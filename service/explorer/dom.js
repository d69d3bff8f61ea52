// Elements are built node by node and text is set as text, so nothing from a file or the URL becomes markup.

export const byId = (id) => document.getElementById(id);

export function html(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) if (value !== undefined) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

export function button(text, onClick, attributes = {}) {
  const node = html("button", { type: "button", ...attributes }, text);
  node.addEventListener("click", onClick);
  return node;
}

/** `kind` is "error", "warning" or "". */
export function say(node, text, kind = "") {
  node.textContent = text;
  node.className = `message ${kind}`;
}

/** Makes `nodes` the children of `parent`. A node that is already in its place is not touched, so it keeps the focus. */
export function arrange(parent, nodes) {
  for (const child of [...parent.children]) if (!nodes.includes(child)) child.remove();
  nodes.forEach(
    (node, index) => parent.children[index] === node || parent.insertBefore(node, parent.children[index] ?? null),
  );
}
