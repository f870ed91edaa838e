// Everything reaches the document through these, as text: a name that a user typed is never markup.

export const $ = (id) => document.getElementById(id);

export const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) => fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

export function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (element.getAttribute(name) !== `${value}`) {
      element.setAttribute(name, value);
    }
  }
}

// Text that has not changed is left alone, so that it can be selected and a screen reader does not repeat it.
export function say(element, text) {
  if (element.textContent !== text) {
    element.textContent = text;
  }
}

export function sayOrHide(element, text) {
  say(element, text ?? '');
  element.hidden = !text;
}

export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);

function fill(element, attributes, children) {
  set(element, attributes);
  element.append(...children);
  return element;
}
