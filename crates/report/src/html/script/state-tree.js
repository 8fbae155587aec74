// The selected state, as a tree that folds. Only the open parts become elements.

const CHARACTER_WIDTH = 7.6;
/** An open value shows this many members, and its marked ones, until the reader asks for more. */
const MEMBERS_AT_FIRST = 40;
/** Long variables start open only in a state that has few of them, and only if they have few members. */
const FEW = 8;
/** A folded function shows as cells if it has at most this many keys, and each entry is this short. */
const MAX_CELLS = 16;
const CELL_LENGTH = 30;
/** The values of variables line up, unless a name is longer than this. */
const NAME_COLUMNS = 16;
/** The characters of a value that may take several lines. */
const WRAPPED_ROOM = 600;

class StateTree {
  constructor(root, behavior, view) {
    Object.assign(this, { behavior, view, values: behavior.values });
    this.tree = root.querySelector(".tree");
    this.hiddenList = root.querySelector(".hidden-variables");
    this.tree.addEventListener("click", (event) => {
      const path = PATHS.get(event.target.closest(".part"));
      // A reader who selects text wants to copy it.
      if (path && getSelection().isCollapsed) view.goToLastWrite(path);
    });
    this.tree.addEventListener("mouseover", (event) => {
      const part = event.target.closest(".part");
      if (PATHS.has(part)) part.title ||= this.writtenBy(PATHS.get(part));
    });
  }

  writtenBy(path) {
    const step = this.behavior.lastWrite(this.view.step, path);
    return step === 0
      ? "As in the initial state"
      : `Written by step ${step + 1}, ${this.behavior.title(step)}`;
  }

  render() {
    const { behavior, view } = this;
    this.marks = new Marks(behavior, view.step);
    this.columns = this.tree.clientWidth / CHARACTER_WIDTH - 12;
    this.nameColumns = Math.min(NAME_COLUMNS, Math.max(...behavior.variables.map((name) => name.length)));
    this.tree.style.setProperty("--name", `${this.nameColumns}ch`);
    const others = [...behavior.variables.keys()].filter(
      (one) => !view.pinned.has(one) && !view.hidden.has(one),
    );
    const shown = [...view.pinned, ...others].map((variable) => this.variable(variable)).filter(Boolean);
    const focused = document.activeElement.dataset.control;
    this.tree.replaceChildren(
      ...(shown.length > 0 ? shown : [element("p", "empty", "No variable to show.")]),
    );
    // The button that the reader has used is made anew.
    if (focused) this.tree.querySelector(`[data-control="${focused}"]`)?.focus({ preventScroll: true });
    const chip = (variable) =>
      button("chip", "Show it again", () => view.toggleHidden(variable), behavior.variables[variable]);
    this.hiddenList.replaceChildren(
      ...(view.hidden.size > 0 ? ["Hidden:", ...[...view.hidden].map(chip)] : []),
    );
  }

  variable(variable) {
    const { view } = this;
    const [name, id] = [this.behavior.variables[variable], this.behavior.valueAt(view.step, [variable])];
    const isPinned = view.pinned.has(variable);
    const isNamed = name.toLowerCase().includes(view.query);
    if (id == null || !(isNamed || isPinned || this.hasMatch(id))) return null;
    const label = element("b", "name", ...highlighted(name, view.query));
    const node = this.node(label, id, [variable], !isNamed && this.hasMatch(id));
    const pin = button(
      "pin",
      "Keep it on top, and show it in the list of steps",
      () => view.togglePinned(variable),
      isPinned ? "unpin" : "pin",
    );
    pin.dataset.control = `pin ${variable}`;
    const hide = button("hide", "Leave it and its changes out", () => view.toggleHidden(variable), "hide");
    node.firstChild.append(element("span", "controls", pin, hide));
    node.classList.add("variable");
    node.classList.toggle("pinned", isPinned);
    node.classList.toggle("changed", this.marks.changedVariables.has(variable));
    return node;
  }

  hasMatch(id) {
    return this.values.text(id).toLowerCase().includes(this.view.query);
  }

  /** A row, and its members if it is open. With `isFiltered`, those are only the ones that the search finds. */
  node(label, id, path, isFiltered) {
    const { values, marks, view } = this;
    const key = pathKey(path);
    const room =
      this.columns -
      2.5 * path.length -
      (path.length === 1 ? this.nameColumns : Math.min(label?.textContent.length ?? 0, 24));
    const found = isFiltered ? values.members(id).filter((member) => this.memberMatches(id, member)) : [];
    const canOpen = values.size(id) > 0 || marks.removals.has(key);
    const hasCells = this.suitsCells(id, key);
    const isSmall = path.length === 1 && Math.max(values.size(id), this.behavior.variables.length) <= FEW;
    const isWanted = marks.around.has(key) || found.length > 0 || isSmall;
    const isOpen = canOpen && (view.folds.get(key) ?? (isWanted && !hasCells && !this.fits(id, key, room)));
    const wraps = !canOpen || marks.isMarked(key) || (isFiltered && found.length === 0);
    let value;
    if (isOpen) value = this.summary(id, path);
    else if (hasCells) value = this.cells(id, path);
    else value = this.inline(wraps ? WRAPPED_ROOM : room + 20).value(id, path);
    const fold = canOpen ? this.foldButton(key, isOpen) : element("span", "fold");
    const row = element("div", "row", fold, label, element("span", wraps ? "value wraps" : "value", value));
    return element("div", "node", row, isOpen ? this.members(id, path, found) : null);
  }

  foldButton(key, isOpen) {
    const fold = button("fold", isOpen ? "Fold" : "Unfold", () => this.view.fold(key, !isOpen));
    fold.ariaExpanded = isOpen;
    fold.dataset.control = `fold ${key}`;
    return fold;
  }

  /** Whether a value fits on a line, with the members that the step has removed from it. */
  fits(id, key, room) {
    const length = (value) => (value == null ? 0 : this.values.text(value, room).length + 2);
    const removed = (this.marks.removals.get(key) ?? []).reduce(
      (sum, gone) => sum + length(gone.key) + length(gone.value),
      0,
    );
    return this.values.fits(id, room - removed);
  }

  suitsCells(id, key) {
    const { values } = this;
    const isShort = (member) =>
      !values.notation(member.key) && values.fits(member.value, CELL_LENGTH - values.text(member.key).length);
    const isSmall = values.kind(id) === "function" && values.size(id) <= MAX_CELLS;
    return isSmall && !this.marks.removals.has(key) && values.members(id).every(isShort);
  }

  /** The entries of a function side by side, which takes less room than TLA+'s notation. */
  cells(id, path) {
    const cell = (member) =>
      element(
        "span",
        "cell",
        this.label("function", member),
        this.inline(WRAPPED_ROOM).value(member.value, [...path, member.segment]),
      );
    return this.marks.asPart(element("span", "cells", ...this.values.members(id).map(cell)), path);
  }

  memberMatches(id, { key, value }) {
    const keyText =
      key == null ? "" : this.values.keyText(this.values.kind(id), key) + this.values.notation(id).arrow;
    return (keyText + this.values.text(value)).toLowerCase().includes(this.view.query);
  }

  inline(room) {
    return new InlineValue(this.values, this.view.query, room, this.marks);
  }

  summary(id, path) {
    const nouns = { set: "element", tuple: "item", record: "field", function: "key" };
    const size = this.values.size(id);
    const text = `${size} ${nouns[this.values.kind(id)]}${size === 1 ? "" : "s"}`;
    return this.marks.asPart(element("span", "summary", size === 0 ? this.values.text(id) : text), path);
  }

  members(id, path, found) {
    const [key, kind] = [pathKey(path), this.values.kind(id)];
    const limit = this.view.shownMembers.get(key) ?? MEMBERS_AT_FIRST;
    const all = found.length > 0 ? found : this.values.members(id);
    let markedLeft = limit;
    const isShown = (member, index) =>
      index < limit || (this.marks.isMarked(`${key}/${member.segment}`) && markedLeft-- > 0);
    const rows = all.filter(isShown).map((member) => {
      const isFiltered = found.length > 0 && this.hasMatch(member.value);
      const label = this.label(kind, member);
      // In a bag, the key is what counts.
      if (member.key != null && this.values.notation(member.key))
        this.marks.asPart(label.firstChild, [...path, member.segment]);
      return this.node(label, member.value, [...path, member.segment], isFiltered);
    });
    const removals = (this.marks.removals.get(key) ?? []).slice(0, limit).map((gone) => {
      const text = element("del", "removed", ...this.inline(WRAPPED_ROOM).entry(kind, gone));
      return element("div", "row", element("span", "fold"), element("span", "value wraps", text));
    });
    const showMore = () => this.view.showMembers(key, 5 * limit);
    const more =
      rows.length < all.length
        ? button("more", "Show more", showMore, `${all.length - rows.length} more`)
        : null;
    return element("div", "members", ...removals, ...rows, more);
  }

  label(kind, { key, segment }) {
    if (kind === "set") return null;
    if (key == null) return element("span", "key field", segment);
    return element(
      "span",
      this.values.notation(key) ? "key long" : "key",
      this.inline(WRAPPED_ROOM).key(kind, key),
    );
  }
}
