// The selected step: what it chose, what it changed, its messages, and the source of its action.

const CHANGES_IN_DETAIL = 200;
/** A longer source scrolls sideways instead, since its bullets must stay in their columns. */
const WRAPPED_SOURCE_LINES = 3;

class StepDetail {
  constructor(root, behavior, view) {
    Object.assign(this, { behavior, view });
    this.title = root.querySelector(".step-title");
    this.body = root.querySelector(".step-detail");
  }

  render() {
    const { behavior, view } = this;
    const { actions, note } = behavior.steps[view.step];
    this.title.textContent = behavior.title(view.step);
    const remark = note ? element("p", "note", note) : null;
    const sections = [
      this.changes(),
      this.choices(),
      this.messages(),
      ...actions.toReversed().map((action, index) => this.source(action, index === 0)),
    ];
    this.body.replaceChildren(...[remark, ...sections].filter(Boolean));
  }

  section(heading, rows) {
    return rows.length > 0 ? element("section", "", element("h4", "", heading), ...rows) : null;
  }

  inline() {
    return new InlineValue(this.behavior.values, this.view.query, WRAPPED_ROOM);
  }

  changes() {
    const { view, behavior } = this;
    const changes = view.changes(view.step);
    const rows = changes.slice(0, CHANGES_IN_DETAIL).map((change) => {
      const parts =
        change.kind === "replaced"
          ? [
              element("span", "old", this.inline().value(change.old)),
              " → ",
              element("span", "replaced", this.inline().value(change.value)),
            ]
          : [
              element(
                "span",
                change.kind,
                change.kind === "added" ? "+ " : "− ",
                ...this.inline().entry("function", change),
              ),
            ];
      return element("p", "change", element("b", "", change.label), " ", ...parts);
    });
    const leftOut = behavior.steps[view.step].changes.length - rows.length;
    if (leftOut > 0) rows.push(element("p", "empty", `${leftOut} not shown`));
    if (rows.length === 0)
      return element("p", "empty", view.step === 0 ? "The behavior starts here." : "Nothing changes.");
    return this.section("Changes", rows);
  }

  /** The arguments of the innermost action, and what else an `\E` chose. */
  choices() {
    const { actions, choices } = this.behavior.steps[this.view.step];
    const parameters = actions.at(-1)?.parameters ?? [];
    const others = choices.filter(
      ([name, id]) => !parameters.some((one) => one[0] === name && one[1] === id),
    );
    const row = ([name, id]) =>
      element("p", "choice", element("b", "", name), " = ", this.inline().value(id));
    return this.section("With", [...parameters, ...others].map(row));
  }

  messages() {
    const { behavior, view } = this;
    const own = behavior.arrows.filter(({ from, to }) => from === view.step || to === view.step);
    const row = ({ from, to, isTaken }) => {
      const other = from === view.step ? to : from;
      const link = button(
        "link",
        "Go there",
        () => view.goTo(other),
        `step ${other + 1}, ${behavior.title(other)}`,
      );
      const lead =
        other === from
          ? `${isTaken ? "Takes" : "Reads"} one from `
          : `Adds one that is ${isTaken ? "taken" : "read"} by `;
      return element("p", "message", lead, link);
    };
    return this.section("Messages", own.slice(0, MEMBERS_AT_FIRST).map(row));
  }

  /** The actions around the innermost start folded. */
  source(action, isInnermost) {
    const { place, firstLine, lines, linesLeftOut } = this.behavior.sources[action.source];
    const text = lines.flatMap((line, index) => [
      element("span", "number", `${firstLine + index}`),
      `${line}\n`,
    ]);
    const heading = element(
      "summary",
      "",
      isInnermost ? "Source " : `Inside ${action.name} `,
      element("small", "", place),
    );
    const rest = linesLeftOut > 0 ? `… and ${linesLeftOut} more lines` : null;
    const details = element(
      "details",
      lines.length <= WRAPPED_SOURCE_LINES ? "source short" : "source",
      heading,
      element("pre", "", ...text, rest),
    );
    details.open = isInnermost;
    return details;
  }
}
