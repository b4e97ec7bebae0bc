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
  /** @type {Map<Row, Row[]>} see foldStuttering */
  folds = new Map();
  #scroller = byId("scroller");
  #overview = new Overview((position) => this.#scrollTo(position - this.rowsInView / 2));
  #bars = [];
  #run;
  #positions;
  #laneX;
  #mixesInstances;

  /** @param {(row: Row) => void} onPick @param {(row: Row) => void} onUnfold */
  constructor(onPick, onUnfold) {
    this.#scroller.onscroll = () => this.draw();
    new ResizeObserver(() => this.draw()).observe(this.#scroller);
    // A click would be lost if its row were redrawn under the pressed button.
    byId("rows").onmousedown = (event) => {
      const row = this.#run.rows[event.target.closest(".row")?.dataset.index];
      if (row) onPick(row);
      if (this.folds.has(row)) onUnfold(row);
    };
  }

  /** @param {Run} run @param {Row[]} rows @param {Map<Row, Row[]>} folds */
  show(run, rows, folds) {
    [this.#run, this.rows, this.folds, this.#bars] = [run, rows, folds, barsOf(rows)];
    this.#positions = new Int32Array(run.rows.length).fill(-1);
    rows.forEach((row, position) => (this.#positions[row.index] = position));
    this.#mixesInstances = rows.some((row) => row.instance !== rows[0].instance);
    const lanes = [...new Set(rows.filter((row) => row.kind !== "initial").map((row) => row.lane))].sort(byName);
    const width = Math.max(lanes.length > 10 ? 18 : 28, Math.min(72, Math.floor(260 / lanes.length)));
    byId("lanes").classList.toggle("narrow", width < 28);
    this.#laneX = new Map(lanes.map((lane, i) => [lane, GUTTER + (i + 0.5) * width]));
    const names = lanes.map((lane) => lane || (lanes.length > 1 ? "other" : ""));
    fill(byId("lanes"), element("span", run.unit), names.map((name) => withTitle(element("span", name), name)));
    const sizes = { row: ROW_HEIGHT, gutter: GUTTER, lane: width, labels: GUTTER + lanes.length * width + 8 };
    for (const [name, size] of Object.entries(sizes)) this.#scroller.style.setProperty(`--${name}`, `${size}px`);
    this.#overview.show(rows, lanes, { found: (row) => this.matches.has(row), fails: (row) => row === run.failing });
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
    if (position >= 0) this.#scrollTo(position - wanted);
    this.draw();
  }

  #scrollTo(position) {
    this.#scroller.scrollTop = (position * ROW_HEIGHT) / this.#gearing;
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
    this.#overview.frame(first, this.rowsInView);
    const marked = rows.filter((row) => row.kind !== "initial" && !this.folds.has(row));
    fill(byId("drawing"),
      [...this.#laneX.values()].map((x) => svgPath("lifeline", `M${x} 0V${height}`)),
      this.#history(first, offset, centre),
      this.#arrows(marked).map((ends) => svgPath(ends.includes(this.selected) ? "arrow selected" : "arrow", arrowOutline(...ends.map(centre)))),
      marked.map((row) => svgPath(`mark ${this.#look(row)}`, `M${centre(row).join(" ")}${MARKS[this.#look(row)] ?? MARKS.event}`)));
  }

  /** Draws the operations in view as bars, and a line through the moments at which they take effect. */
  #history(first, offset, centre) {
    if (this.#bars.length === 0) return [];
    const above = first - 2, below = first + this.rowsInView + 3;
    const y = (position) => (Math.max(above, Math.min(below, position)) + 1.5) * ROW_HEIGHT - offset;
    const bars = this.#bars.filter(({ top, bottom }) => bottom >= above && top <= below).map(({ row, top, bottom }) =>
      svgPath(`bar ${this.#look(row)} ${row.outcome ?? ""} ${row === this.selected ? "selected" : ""}`,
        `M${this.#laneX.get(row.lane) - 6} ${y(top)}h12V${y(bottom)}h-12z`));
    const ordered = this.rows.slice(Math.max(0, above), below).filter((row) => row.span && !row.kind);
    return [bars, ordered.length > 1 && svgPath("order", `M${ordered.map((row) => centre(row).join(" ")).join("L")}`)];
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
    const look = this.#look(row), fold = this.folds.get(row);
    const outcome = { failed: "had no effect", unknown: "outcome unknown" }[row.outcome];
    const note = { failing: "FAILS", hidden: "unlogged" }[look] ?? (fold ? `to ${fold.at(-1).number}` : outcome);
    const call = fold ? `▸ ${row.call} × ${withCommas(fold.length)}` : row.call;
    const label = element(`div.row.${look}.${fold ? "folded" : ""}.${this.matches.has(row) ? "match" : ""}`,
      element("span.number", row.kind !== "hidden" && row.number),
      withTitle(element("span.call", call), `${row.lane}  ${row.call}`.trim()),
      note && element("span.tag", note),
      this.#mixesInstances && element("span.tag", row.instance));
    label.dataset.index = row.index;
    return Object.assign(label, { id: `row-${row.index}`, role: "option", ariaSelected: row === this.selected });
  }
}
