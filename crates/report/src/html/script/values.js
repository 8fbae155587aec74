// The values of a trace, as values.rs writes them. Equal values have the same id.
//
// A member of a value is named by a segment: an integer key as it is, and any other key or element
// as "#" and its id. A path is the number of a variable, followed by segments.

const NOTATIONS = {
  set: { open: "{", between: ", ", close: "}" },
  tuple: { open: "<<", between: ", ", close: ">>" },
  record: { open: "[", between: ", ", close: "]", arrow: " |-> " },
  function: { open: "(", between: " @@ ", close: ")", arrow: " :> " },
};

class Values {
  constructor(nodes) {
    this.nodes = nodes;
  }

  kind(id) {
    return this.nodes[id].kind;
  }

  /** Undefined for a value without members, such as a number. */
  notation(id) {
    return NOTATIONS[this.kind(id)];
  }

  segment(id) {
    return this.kind(id) === "integer" ? this.nodes[id].text : `#${id}`;
  }

  /** The ids of the elements or items, or of the keys and values in turn. */
  parts(id) {
    const edits = [];
    for (let node = this.nodes[id]; node.edit; node = this.nodes[node.edit.base]) edits.push(node);
    for (const node of edits.reverse()) {
      const { base, keptStart, keptEnd } = node.edit;
      const old = this.nodes[base].parts;
      node.parts = old.slice(0, keptStart).concat(node.parts, old.slice(old.length - keptEnd));
      node.edit = null;
    }
    return this.nodes[id].parts ?? [];
  }

  size(id) {
    return this.parts(id).length / (this.notation(id)?.arrow ? 2 : 1);
  }

  /** The member at a position from 0. Only a record's or a function's has a `key`. */
  member(id, position) {
    const parts = this.parts(id);
    if (this.notation(id).arrow) {
      const key = parts[2 * position];
      return { key, segment: this.segment(key), value: parts[2 * position + 1] };
    }
    const value = parts[position];
    return { segment: this.kind(id) === "set" ? this.segment(value) : `${position + 1}`, value };
  }

  members(id) {
    return Array.from({ length: this.size(id) }, (_, position) => this.member(id, position));
  }

  /** The id of the member with this segment, if there is one. */
  at(id, segment) {
    if (id == null) return undefined;
    if (this.kind(id) === "tuple") return this.parts(id)[Number(segment) - 1];
    for (let position = 0; position < this.size(id); position++) {
      const member = this.member(id, position);
      if (member.segment === segment) return member.value;
    }
  }

  /** A key as it is written in a value of this kind: a record's has no quotes. */
  keyText(kind, key) {
    return kind === "record" ? this.text(key).slice(1, -1) : this.text(key);
  }

  /** TLA+ text on one line. It ends in an ellipsis soon after `limit` characters. */
  text(id, limit = Infinity) {
    const notation = this.notation(id);
    if (!notation) return this.nodes[id].text;
    let text = notation.open;
    for (let position = 0; position < this.size(id); position++) {
      if (position > 0) text += notation.between;
      if (text.length > limit) return `${text}…${notation.close}`;
      const { key, value } = this.member(id, position);
      if (key != null) text += this.keyText(this.kind(id), key) + notation.arrow;
      text += this.text(value, limit - text.length);
    }
    return text + notation.close;
  }

  fits(id, columns) {
    return this.text(id, columns).length <= columns;
  }
}
