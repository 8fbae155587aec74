// What the reader has chosen: the step, the pinned and hidden variables, the search and the folds.

class View {
  constructor(behavior, onChange) {
    this.behavior = behavior;
    this.onChange = onChange;
    this.step = behavior.firstShown;
    /** The step that a click on a value has left. */
    this.jumpedFrom = null;
    this.pinned = new Set();
    this.hidden = new Set();
    /** In lower case. */
    this.query = "";
    /** By path key: whether the reader has opened or closed that part. */
    this.folds = new Map();
    /** By path key: how many members the reader has asked to see. */
    this.shownMembers = new Map();
  }

  goTo(step) {
    this.step = Math.max(0, Math.min(step, this.behavior.steps.length - 1));
    this.jumpedFrom = null;
    this.onChange();
  }

  goToLastWrite(path) {
    const step = this.behavior.lastWrite(this.step, path);
    if (step === this.step) return;
    [this.jumpedFrom, this.step] = [this.step, step];
    this.onChange();
  }

  /** Goes to the nearest step in this direction that mentions the query, round the ends. */
  goToMatch(direction) {
    const count = this.behavior.steps.length;
    for (let distance = 1; this.query && distance <= count; distance++) {
      const step = (this.step + direction * distance + count) % count;
      if (this.behavior.mentions(step, this.query)) return this.goTo(step);
    }
  }

  search(text) {
    this.query = text.trim().toLowerCase();
    this.onChange();
  }

  togglePinned(variable) {
    if (!this.pinned.delete(variable)) this.pinned.add(variable);
    this.onChange();
  }

  toggleHidden(variable) {
    if (!this.hidden.delete(variable)) this.hidden.add(variable);
    this.pinned.delete(variable);
    this.onChange();
  }

  fold(key, isOpen) {
    this.folds.set(key, isOpen);
    this.onChange();
  }

  showMembers(key, count) {
    this.shownMembers.set(key, count);
    this.onChange();
  }

  /** The changes of a step to variables that are not hidden. */
  changes(step) {
    return this.behavior.steps[step].changes.filter((change) => !this.hidden.has(change.path[0]));
  }
}
