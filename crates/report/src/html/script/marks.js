// Which parts of a state are marked: those that its step changed, and those that a false invariant read.

/** The path of each element that shows a part of a state. */
const PATHS = new WeakMap();

class Marks {
  constructor(behavior, step) {
    /** By path key: the change that gave the part its value. */
    this.changes = new Map();
    /** By path key of a container: the changes that took a member from it. */
    this.removals = new Map();
    this.blamed = new Set();
    /** The path keys of the parts that have a mark somewhere inside. */
    this.around = new Set();
    this.changedVariables = new Set();
    for (const change of behavior.steps[step].changes) {
      const path = changedPath(change);
      this.addAround(path);
      this.changedVariables.add(path[0]);
      if (change.kind !== "removed") this.changes.set(pathKey(path), change);
      else this.addRemoval(change);
    }
    for (const { step: written, path } of behavior.blamed) {
      if (step !== written && step !== behavior.states.length - 1) continue;
      this.addAround(path);
      this.blamed.add(pathKey(path));
    }
  }

  addRemoval(change) {
    const key = pathKey(change.path);
    if (!this.removals.has(key)) this.removals.set(key, []);
    this.removals.get(key).push(change);
  }

  addAround(path) {
    for (let depth = 1; depth < path.length; depth++) this.around.add(pathKey(path.slice(0, depth)));
  }

  isMarked(key) {
    return this.changes.has(key) || this.blamed.has(key) || this.around.has(key);
  }

  /** Lets an element stand for the part at `path`, and gives it the marks of that part. */
  asPart(node, path) {
    const key = pathKey(path);
    node.classList.add(
      "part",
      ...[this.changes.get(key)?.kind, this.blamed.has(key) && "blamed"].filter(Boolean),
    );
    PATHS.set(node, path);
    return node;
  }
}
