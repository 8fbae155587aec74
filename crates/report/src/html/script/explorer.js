// Joins the three panes of each counterexample, and handles the keys.

class Explorer {
  constructor(finding) {
    const root = (this.root = finding.querySelector(".explorer"));
    root.hidden = false;
    this.behavior = new Behavior(JSON.parse(root.querySelector("script").textContent));
    const view = (this.view = new View(this.behavior, () => this.render()));
    this.panes = [StepList, StateTree, StepDetail].map((Pane) => new Pane(root, this.behavior, view));
    root.style.setProperty("--rows", Math.max(this.behavior.steps.length, this.behavior.variables.length));
    this.search = root.querySelector(".search");
    this.search.addEventListener("input", () => view.search(this.search.value));
    root.querySelector(".previous").addEventListener("click", () => view.goTo(view.step - 1));
    root.querySelector(".next").addEventListener("click", () => view.goTo(view.step + 1));
    root.querySelector(".return").addEventListener("click", () => view.goTo(view.jumpedFrom));
    for (const link of finding.querySelectorAll("[data-step]")) {
      link.addEventListener("click", () => {
        view.goTo(Number(link.dataset.step));
        root.scrollIntoView({ block: "nearest" });
      });
    }
    this.render();
    new ResizeObserver(() => this.render()).observe(root);
  }

  render() {
    const { root, view, behavior } = this;
    root.querySelector(".state-title").textContent = `State ${behavior.steps[view.step].state + 1}`;
    root.querySelector(".previous").disabled = view.step === 0;
    root.querySelector(".next").disabled = view.step === behavior.steps.length - 1;
    const back = root.querySelector(".return");
    back.hidden = view.jumpedFrom == null;
    if (!back.hidden) back.textContent = `Back to ${behavior.steps[view.jumpedFrom].state + 1}`;
    this.panes.forEach((pane) => pane.render());
  }

  /** What a key does here, if anything. */
  command({ key, shiftKey, target }) {
    const { view, search } = this;
    const step = (distance) => () => view.goTo(view.step + distance);
    const clearSearch = () => {
      search.value = "";
      search.blur();
      view.search("");
    };
    const everywhere = { ArrowUp: step(-1), ArrowDown: step(1), Escape: clearSearch };
    if (target === search) return { ...everywhere, Enter: () => view.goToMatch(shiftKey ? -1 : 1) }[key];
    const ends = { Home: step(-Infinity), End: step(Infinity) };
    return { ...everywhere, ...ends, ArrowLeft: step(-1), ArrowRight: step(1), "/": () => search.focus() }[
      key
    ];
  }

  pixelsInSight() {
    const { top, bottom } = this.root.getBoundingClientRect();
    return Math.min(bottom, innerHeight) - Math.max(top, 0);
  }
}

const explorers = [...document.querySelectorAll(".finding:has(.explorer)")].map(
  (finding) => new Explorer(finding),
);

// The keys go to an explorer that is in sight. Elsewhere they scroll the page, as usual.
document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const inSight = explorers
    .filter((one) => one.pixelsInSight() > 0)
    .sort((a, b) => b.pixelsInSight() - a.pixelsInSight());
  const explorer = inSight.find((one) => one.root.contains(event.target)) ?? inSight[0];
  const command = explorer?.command(event);
  if (!command) return;
  event.preventDefault();
  command();
  explorer.root.scrollIntoView({ block: "nearest" });
});
