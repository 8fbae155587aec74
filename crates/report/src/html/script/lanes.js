// The drawing beside the steps: a lane for each process, arrows for messages, and the loop of a lasso.

const ROW_HEIGHT = 46;
const DOT_RADIUS = 5;
/** How far an arrow within one lane bends out of it. */
const ARC_WIDTH = 13;
const LOOP_WIDTH = 22;
const LANE_COLORS = 8;

class Lanes {
  constructor(root, behavior) {
    this.behavior = behavior;
    this.svg = root.querySelector(".lanes");
    this.heads = root.querySelector(".lane-heads");
    this.left = behavior.loopStart == null ? 4 : LOOP_WIDTH;
  }

  /** Takes a share of `available` pixels, and returns how many. */
  fit(available) {
    const { lanes } = this.behavior;
    this.laneWidth = Math.floor(Math.max(14, Math.min(46, (0.26 * available) / lanes.length)));
    this.width = this.left + lanes.length * this.laneWidth;
    this.heads.style.paddingLeft = `${this.left}px`;
    this.heads.replaceChildren(
      ...lanes.map((name, lane) => {
        const head = element("span", this.color(lane), name ?? "·");
        head.title = name ?? "Steps of no process";
        head.style.width = `${this.laneWidth}px`;
        return head;
      }),
    );
    return this.width;
  }

  color(lane) {
    return this.behavior.lanes[lane] == null ? "lane" : `lane color-${lane % LANE_COLORS}`;
  }

  /** Draws the steps from `first` to before `end`. */
  render(first, end, selected) {
    const { svg, behavior } = this;
    const [top, width, height] = [first * ROW_HEIGHT, this.width + ARC_WIDTH, (end - first) * ROW_HEIGHT];
    svg.setAttribute("viewBox", `0 ${top} ${width} ${height}`);
    Object.assign(svg.style, { top: `${top}px`, width: `${width}px`, height: `${height}px` });
    const isNear = (step) => first <= step && step < end;
    const lines = behavior.lanes.map((_, lane) =>
      shape(svg, "path", { class: `${this.color(lane)} line`, d: `M${this.x(lane)} ${top}v${height}` }),
    );
    const arrows = behavior.arrows.filter((arrow) => isNear(arrow.from) || isNear(arrow.to));
    const steps = Array.from({ length: end - first }, (_, index) => first + index);
    const dots = steps
      .filter((step) => behavior.steps[step].lane != null)
      .map((step) => this.dot(step, selected));
    svg.replaceChildren(
      ...lines,
      ...this.loop(),
      ...arrows.map((arrow) => this.arrow(arrow, selected)),
      ...dots,
    );
  }

  x(lane) {
    return this.left + (lane + 0.5) * this.laneWidth;
  }

  y(step) {
    return (step + 0.5) * ROW_HEIGHT;
  }

  dot(step, selected) {
    const { lane } = this.behavior.steps[step];
    const r = step === selected ? DOT_RADIUS + 1.5 : DOT_RADIUS;
    return shape(this.svg, "circle", {
      class: `${this.color(lane)} dot`,
      cx: this.x(lane),
      cy: this.y(step),
      r,
    });
  }

  /** It runs between the lanes, and reaches its step from the side. */
  arrow({ from, to, value, isTaken }, selected) {
    const [source, target] = [from, to].map((step) => this.behavior.steps[step].lane);
    const [x1, y1, x2, y2] = [this.x(source), this.y(from), this.x(target), this.y(to)];
    const side = x1 < x2 ? -1 : 1;
    const tip = x2 + side * (DOT_RADIUS + 2);
    const bend = x1 === x2 ? x1 + ARC_WIDTH : (x1 + tip) / 2;
    const state = `${isTaken ? "" : "read"} ${from === selected || to === selected ? "selected" : ""}`;
    const group = shape(this.svg, "g", {
      class: `${this.color(source)} arrow ${state}`,
      "data-from": from,
      "data-to": to,
    });
    const title = shape(this.svg, "title", {});
    title.textContent = this.behavior.values.text(value, 400);
    group.append(
      title,
      shape(this.svg, "path", {
        d: `M${x1} ${y1}C${bend + side * 4} ${y1} ${bend + side * 8} ${y2} ${tip + side * 5} ${y2}`,
      }),
      shape(this.svg, "path", { class: "head", d: `M${tip} ${y2}l${side * 7} -3.5v7z` }),
    );
    return group;
  }

  loop() {
    const { loopStart, steps } = this.behavior;
    if (loopStart == null) return [];
    const [start, end] = [this.y(loopStart), this.y(steps.length - 1)];
    const group = shape(this.svg, "g", { class: "loop" });
    group.append(
      shape(this.svg, "path", { d: `M${LOOP_WIDTH - 2} ${end}h-7q-7 0 -7 -7V${start + 7}q0 -7 7 -7h3` }),
      shape(this.svg, "path", { class: "head", d: `M${LOOP_WIDTH} ${start}l-7 -4v8z` }),
    );
    return [group];
  }
}
