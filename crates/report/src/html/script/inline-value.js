// A value on one line of TLA+, in which each part can be marked and clicked.

/** A line is not broken inside an entry that is this short. */
const SHORT_ENTRY = 40;

class InlineValue {
  /** It writes about `room` characters. Without `marks`, the value is no part of a state. */
  constructor(values, query, room, marks = null) {
    Object.assign(this, { values, query, room, marks });
  }

  value(id, path = null) {
    const notation = this.values.notation(id);
    const node = element("span", notation ? "" : this.values.kind(id));
    if (path) {
      this.marks.asPart(node, path);
      const old = this.marks.changes.get(pathKey(path))?.old;
      if (old != null) node.append(element("del", "", this.values.text(old, 30)));
    }
    if (!notation) node.append(...this.words(this.values.text(id)));
    else node.append(notation.open, ...separated(this.members(id, path), notation.between), notation.close);
    return node;
  }

  members(id, path) {
    const removals = (path && this.marks.removals.get(pathKey(path))) || [];
    const shown = [];
    for (let index = 0; index < removals.length + this.values.size(id); index++) {
      if (this.room <= 0) return [...shown, "…"];
      this.room -= 2;
      if (index < removals.length) {
        shown.push(element("del", "removed", ...this.entry(this.values.kind(id), removals[index])));
      } else {
        const member = this.values.member(id, index - removals.length);
        shown.push(
          element("span", "", ...this.entry(this.values.kind(id), member, path && [...path, member.segment])),
        );
      }
    }
    return shown;
  }

  /** A member of a value of this kind, with its key if it has one. */
  entry(kind, { key, value }, path = null) {
    if (key == null) return [this.value(value, path)];
    this.room -= 4;
    const arrow = element("span", "unbroken", NOTATIONS[kind].arrow ?? NOTATIONS.function.arrow);
    const parts = [this.key(kind, key), arrow, this.value(value, path)];
    const isShort = this.values.fits(value, SHORT_ENTRY - this.values.text(key, SHORT_ENTRY).length);
    return isShort ? [element("span", "unbroken", ...parts)] : parts;
  }

  key(kind, key) {
    if (kind !== "record") return this.value(key);
    return element("span", "field", ...this.words(this.values.keyText(kind, key)));
  }

  words(text) {
    this.room -= text.length;
    return highlighted(text, this.query);
  }
}
