// The space-time diagram. Only the rows in view exist as elements.

const ROW_HEIGHT = 24;
const GUTTER = 64;
const TALLEST_TRACK = 8e6; // browsers cut taller elements short
const MARKS = {
  event: "m-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0",
  hidden: "m-5.5 0l5.5-5.5l5.5 5.5l-5.5 5.5z",
  failing: "m-6-6l12 12m0-12l-12 12",
};

function svgPath(classes, outline) {
  const path = document.createElementNS(byId("drawing").namespaceURI, "path");
  path.setAttribute("class", classes);
  path.setAttribute("d", outline);
  return path;
}

/** Outlines an arrow that stops short of the mark at its tip. One within a lane bows out. */
function arrowOutline([x1, y1], [x2, y2]) {
  const bend = [(x1 + x2) / 2 + (x1 === x2 ? 22 : 0), (y1 + y2) / 2];
  const angle = Math.atan2(y2 - bend[1], x2 - bend[0]);
  const back = (length, turn) => `${x2 - length * Math.cos(angle + turn)} ${y2 - length * Math.sin(angle + turn)}`;
  return `M${x1} ${y1}Q${bend.join(" ")} ${back(7, 0)}M${back(14, 0.25)}L${back(7, 0)}L${back(14, -0.25)}`;
}

class Diagram {
  /** @type {Row[]} the rows that pass the filters */
  rows = [];
  /** @type {Row|undefined} */
  selected;
  /** @type {Set<Row>} */
  matches = new Set();
  #scroller = byId("scroller");
  #run;
  #positions;
  #laneX;
  #mixesInstances;

  /** @param {(row: Row) => void} onPick */
  constructor(onPick) {
    this.#scroller.onscroll = () => this.draw();
    new ResizeObserver(() => this.draw()).observe(this.#scroller);
    // A click would be lost if its row were redrawn under the pressed button.
    byId("rows").onmousedown = (event) => {
      const row = event.target.closest(".row");
      if (row) onPick(this.#run.rows[row.dataset.index]);
    };
  }

  /** @param {Run} run @param {Row[]} rows */
  show(run, rows) {
    this.#run = run;
    this.rows = rows;
    this.#positions = new Int32Array(run.rows.length).fill(-1);
    rows.forEach((row, position) => (this.#positions[row.index] = position));
    this.#mixesInstances = rows.some((row) => row.instance !== rows[0].instance);
    const lanes = [...new Set(rows.filter((row) => row.kind !== "initial").map((row) => row.lane))].sort(byName);
    const width = Math.max(28, Math.min(72, Math.floor(260 / lanes.length)));
    this.#laneX = new Map(lanes.map((lane, i) => [lane, GUTTER + (i + 0.5) * width]));
    const names = lanes.map((lane) => lane || (lanes.length > 1 ? "other" : ""));
    fill(byId("lanes"), element("span", run.unit), names.map((name) => withTitle(element("span", name), name)));
    const sizes = { row: ROW_HEIGHT, gutter: GUTTER, lane: width, labels: GUTTER + lanes.length * width + 8 };
    for (const [name, size] of Object.entries(sizes)) this.#scroller.style.setProperty(`--${name}`, `${size}px`);
    byId("track").style.height = `${Math.min(this.#fullHeight, TALLEST_TRACK)}px`;
    this.draw();
  }

  /** Returns a row's place among those shown, or -1. @param {Row} [row] */
  position(row) {
    return row ? this.#positions[row.index] : -1;
  }

  get rowsInView() {
    return Math.floor(this.#scroller.clientHeight / ROW_HEIGHT) - 1;
  }

  get #fullHeight() {
    return (this.rows.length + 3) * ROW_HEIGHT;
  }

  /** How far the rows move for each pixel that the scroll bar does. */
  get #gearing() {
    const view = this.#scroller.clientHeight;
    return Math.max(1, (this.#fullHeight - view) / (TALLEST_TRACK - view));
  }

  get #offset() {
    return Math.round(this.#scroller.scrollTop * this.#gearing);
  }

  /** Scrolls to the selected row. After a jump it sits low, below what led to it. */
  reveal(isJump) {
    const position = this.position(this.selected), top = this.#offset / ROW_HEIGHT, last = this.rowsInView - 1;
    const line = position - top, isNear = !isJump && line >= -1.5 && line <= last + 1.5;
    const wanted = isNear ? Math.max(0, Math.min(last, line)) : Math.floor(last * 0.75);
    if (position >= 0) this.#scroller.scrollTop = ((position - wanted) * ROW_HEIGHT) / this.#gearing;
    this.draw();
  }

  draw() {
    if (!this.#run) return;
    const offset = this.#offset, first = Math.floor(offset / ROW_HEIGHT), height = this.#scroller.clientHeight;
    const rows = this.rows.slice(first, first + this.rowsInView + 2);
    const centre = (row) => [this.#laneX.get(row.lane), (this.position(row) + 1.5) * ROW_HEIGHT - offset];
    byId("viewport").style.height = `${height}px`;
    byId("rows").style.top = `${(first + 1) * ROW_HEIGHT - offset}px`;
    fill(byId("rows"), rows.map((row) => this.#label(row)), !this.rows.length && element("p.faint", "No step passes these filters."));
    this.#scroller.setAttribute("aria-activedescendant", rows.includes(this.selected) ? `row-${this.selected.index}` : "");
    const marked = rows.filter((row) => row.kind !== "initial");
    fill(byId("drawing"),
      [...this.#laneX.values()].map((x) => svgPath("lifeline", `M${x} 0V${height}`)),
      this.#arrows(marked).map((ends) => svgPath(ends.includes(this.selected) ? "arrow selected" : "arrow", arrowOutline(...ends.map(centre)))),
      marked.map((row) => svgPath(`mark ${this.#look(row)}`, `M${centre(row).join(" ")}${MARKS[this.#look(row)] ?? MARKS.event}`)));
  }

  #look(row) {
    return row === this.#run.failing ? "failing" : row.kind ?? "event";
  }

  /** Returns the sender and receiver of each message that has an end in view. */
  #arrows(inView) {
    const mostFromOneRow = 50;
    const shown = (indexes = []) => indexes.map((i) => this.#run.rows[i]).filter((row) => this.position(row) >= 0 && row.kind !== "initial");
    return inView.flatMap((row) => [
      ...shown(row.from).map((sender) => [sender, row]),
      ...shown(row.to?.slice(0, mostFromOneRow)).filter((receiver) => !inView.includes(receiver)).map((receiver) => [row, receiver]),
    ]);
  }

  #label(row) {
    const look = this.#look(row), note = { failing: "FAILS", hidden: "unlogged" }[look];
    const label = element(`div.row.${look}.${this.matches.has(row) ? "match" : ""}`,
      element("span.number", row.kind !== "hidden" && row.number),
      withTitle(element("span.call", row.call), `${row.lane}  ${row.call}`.trim()),
      note && element("span.tag", note),
      this.#mixesInstances && element("span.tag", row.instance));
    label.dataset.index = row.index;
    return Object.assign(label, { id: `row-${row.index}`, role: "option", ariaSelected: row === this.selected });
  }
}
