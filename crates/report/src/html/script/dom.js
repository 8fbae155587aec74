// Making elements. Strings become text nodes, so nothing from a spec is ever read as markup.

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children.filter((child) => child != null));
  return made;
}

function button(className, title, onClick, ...children) {
  const made = element("button", className, ...children);
  made.type = "button";
  made.title = title;
  made.addEventListener("click", onClick);
  return made;
}

/** `svg` is any SVG element, which lends its namespace. */
function shape(svg, tag, attributes) {
  const made = document.createElementNS(svg.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

/** The items with a separator between each two. */
function separated(items, separator) {
  return items.flatMap((item, index) => (index > 0 ? [separator, item] : [item]));
}

/** The text, with each occurrence of the lower-case `query` highlighted. */
function highlighted(text, query) {
  const lowered = text.toLowerCase();
  if (!query || lowered.length !== text.length) return [text];
  const parts = [];
  let end = 0;
  for (let start; (start = lowered.indexOf(query, end)) >= 0; end = start + query.length) {
    parts.push(text.slice(end, start), element("span", "found", text.slice(start, start + query.length)));
  }
  return [...parts, text.slice(end)];
}
