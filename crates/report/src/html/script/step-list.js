// The list of steps. Only the rows in sight exist, so its speed does not depend on its length.

const SPARE_ROWS = 6;
/** A row has one line for its changes, so more of them would not be seen. */
const CHANGES_IN_ROW = 10;
const LONG_CHANGE = 50;
const SHORT_VALUE = 20;

class StepList {
  constructor(root, behavior, view) {
    Object.assign(this, { behavior, view });
    this.scroller = root.querySelector(".steps");
    this.rows = root.querySelector(".step-rows");
    this.lanes = new Lanes(root, behavior);
    this.blamedSteps = new Set(behavior.blamed.map((write) => write.step));
    this.rows.style.height = `${behavior.steps.length * ROW_HEIGHT}px`;
    this.scroller.addEventListener("scroll", () => this.renderRows());
    this.scroller.addEventListener("click", (event) => {
      const step = Math.floor((event.clientY - this.rows.getBoundingClientRect().top) / ROW_HEIGHT);
      if (step < behavior.steps.length) view.goTo(step);
    });
  }

  render() {
    this.rows.style.setProperty("--lanes", `${this.lanes.fit(this.scroller.clientWidth)}px`);
    if (this.revealed !== this.view.step) this.reveal(this.view.step);
    this.renderRows();
  }

  /** Scrolls just enough to show a step and its neighbors. */
  reveal(step) {
    const { scroller } = this;
    const lowest = (step + 2) * ROW_HEIGHT - scroller.clientHeight;
    scroller.scrollTop = Math.min(Math.max(scroller.scrollTop, lowest), (step - 1) * ROW_HEIGHT);
    this.revealed = step;
  }

  renderRows() {
    const { scrollTop, clientHeight } = this.scroller;
    const first = Math.max(0, Math.floor(scrollTop / ROW_HEIGHT) - SPARE_ROWS);
    const end = Math.min(
      this.behavior.steps.length,
      Math.ceil((scrollTop + clientHeight) / ROW_HEIGHT) + SPARE_ROWS,
    );
    this.rows.replaceChildren(...Array.from({ length: end - first }, (_, index) => this.row(first + index)));
    this.lanes.render(first, end, this.view.step);
  }

  row(step) {
    const { behavior, view } = this;
    const isClosing = step === behavior.states.length;
    const flag = this.blamedSteps.has(step) ? element("span", "flag") : null;
    if (flag) flag.title = "This step last wrote a value that the invariant reads";
    const title = element("span", "title", ...highlighted(behavior.title(step), view.query));
    const row = element(
      "div",
      "step",
      element("span", "step-number", isClosing ? "↺" : `${step + 1}`),
      element("span", "heading", title, flag),
      element("span", "effect", ...highlighted(this.effect(step), view.query)),
    );
    row.title = behavior.title(step);
    row.role = "option";
    row.ariaSelected = step === view.step;
    row.classList.toggle("closing", isClosing);
    row.classList.toggle("unmatched", view.query !== "" && !behavior.mentions(step, view.query));
    Object.assign(row.style, { top: `${step * ROW_HEIGHT}px`, height: `${ROW_HEIGHT}px` });
    return row;
  }

  /** The changes of a step. If variables are pinned: the values of the short ones, and the changes of the others. */
  effect(step) {
    const { behavior, view } = this;
    const values = [...view.pinned].map((variable) => ({ variable, id: behavior.valueAt(step, [variable]) }));
    const short = values.filter(({ id }) => id != null && behavior.values.fits(id, SHORT_VALUE));
    const isWanted = ({ path: [variable] }) =>
      view.pinned.size === 0 ||
      (view.pinned.has(variable) && !short.some((one) => one.variable === variable));
    const changes = view.changes(step).filter(isWanted).slice(0, CHANGES_IN_ROW);
    const texts = changes.map((change) => behavior.changeText(change, 60));
    // A long message would push all else out of sight.
    texts.sort((a, b) => (a.length > LONG_CHANGE) - (b.length > LONG_CHANGE));
    const pinned = short.map(
      ({ variable, id }) => `${behavior.variables[variable]} = ${behavior.values.text(id)}`,
    );
    return [behavior.steps[step].note, ...pinned, ...texts].filter(Boolean).join("  ·  ");
  }
}
