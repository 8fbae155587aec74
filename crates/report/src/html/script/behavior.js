// A counterexample, as behavior.rs writes it. A lasso has one step more than it has states.

class Behavior {
  constructor(data) {
    Object.assign(this, data);
    this.values = new Values(data.values);
  }

  /** The id of the value at `path` after a step, if there is one. */
  valueAt(step, [variable, ...segments]) {
    const whole = this.states[this.steps[step].state][variable] ?? undefined;
    return segments.reduce((id, segment) => this.values.at(id, segment), whole);
  }

  /** The last step, up to `step`, that gave the part at `path` the value that it has then. */
  lastWrite(step, path) {
    const value = this.valueAt(step, path);
    for (; step > 0; step--) {
      const changes = this.steps[step].changes.filter((change) => change.path[0] === path[0]);
      const isTouched = changes.some((change) => overlap(changedPath(change), path));
      path = pathBefore(path, changes);
      if (!path || (isTouched && this.valueAt(step - 1, path) !== value)) break;
    }
    return step;
  }

  title(step) {
    return this.steps[step].title;
  }

  changeText({ label, kind, old, key, value }, limit) {
    const text = (id) => this.values.text(id, limit);
    if (kind === "replaced") return `${label}: ${text(old)} → ${text(value)}`;
    return `${label} ${kind === "added" ? "+" : "−"} ${key == null ? "" : `${text(key)} :> `}${text(value)}`;
  }

  /** Whether the action or a change of a step has the lower-case `query` in it. */
  mentions(step, query) {
    const has = (text) => text.toLowerCase().includes(query);
    const { title, changes } = this.steps[step];
    return has(title) || changes.some((change) => has(this.changeText(change)));
  }
}

function pathKey(path) {
  return path.join("/");
}

/** Whether one of two paths begins with the other. */
function overlap(a, b) {
  return a.every((segment, depth) => depth >= b.length || segment === b[depth]);
}

/** The part that a change replaces, or the member that it adds or removes. */
function changedPath({ path, member }) {
  return member == null ? path : [...path, member];
}

/**
 * Where the part at `path` was before the changes, or null if they added it. An item of a sequence
 * keeps its history when the items before it come and go.
 */
function pathBefore(path, changes) {
  const [before, edits] = [[...path], []];
  for (const { path: container, kind, member, isItem } of changes) {
    const depth = container.length;
    if (kind === "replaced" || depth >= path.length || !overlap(container, path)) continue;
    if (kind === "added" && member === path[depth]) return null;
    if (isItem) edits.push({ depth, kind, index: Number(member) });
  }
  // An added item has its index in the new sequence, and a removed one in the old. Both come in order.
  for (const { depth, kind, index } of edits) {
    if (kind === "added" && index < Number(path[depth])) before[depth] = `${Number(before[depth]) - 1}`;
  }
  for (const { depth, kind, index } of edits) {
    if (kind === "removed" && index <= Number(before[depth])) before[depth] = `${Number(before[depth]) + 1}`;
  }
  return before;
}
