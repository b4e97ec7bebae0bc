// Builds elements. Text from a trace enters the page only here, as text nodes.

/** @param {string} id */
const byId = (id) => document.getElementById(id);

/** Takes the spaces off those ends of a line at which it meets another. */
function trimJoint(line, i, lines) {
  const rest = i > 0 ? line.trimStart() : line;
  return i < lines.length - 1 ? rest.trimEnd() : rest;
}

/** Joins a text's lines, and spells out the characters that would hide or reorder the text around them. */
function printable(text) {
  return String(text).split("\n").map(trimJoint).join(" ").replace(/[\p{C}\p{Zl}\p{Zp}]/gu, (character) => {
    const code = character.codePointAt(0).toString(16);
    return code.length <= 2 ? `\\x${code.padStart(2, "0")}` : `\\u${code.padStart(4, "0")}`;
  });
}

/** @typedef {Node|string|number|false|null|undefined|Content[]} Content Empty parts are left out. */

/** @param {Element} parent @param {...Content} content */
function fill(parent, ...content) {
  parent.replaceChildren();
  for (const part of content.flat(Infinity)) {
    if (part || part === 0) parent.append(part instanceof Node ? part : printable(part));
  }
  return parent;
}

/** @param {string} name a tag and its classes, as in "div.row.hidden" @param {...Content} content */
function element(name, ...content) {
  const [tag, ...classes] = name.split(".");
  const made = document.createElement(tag);
  made.classList.add(...classes.filter(Boolean));
  return fill(made, content);
}

/** @param {Element} target @param {string} text */
function withTitle(target, text) {
  target.title = printable(text);
  return target;
}

/** @param {Content} label @param {() => void} onclick */
function link(label, onclick, classes = "") {
  return Object.assign(element(`button.link.${classes}`, label), { onclick });
}

/** Lists labelled values, leaving out the empty ones. @param {[string, Content][]} pairs */
function factList(pairs) {
  const given = pairs.filter(([, content]) => content && content.length !== 0);
  return element("dl", given.map(([label, content]) => [element("dt", label), element("dd", content)]));
}

/** @param {{file?: string, line?: number}} at */
const placeOf = (at) => (at.line ? `${at.file}:${at.line}` : at.file);

/** @param {number} n */
const withCommas = (n) => n.toLocaleString("en");

/** Sorts names so that "n2" comes before "n10". */
const byName = new Intl.Collator("en", { numeric: true }).compare;
