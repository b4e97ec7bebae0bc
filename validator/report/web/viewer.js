// Ties the parts of the page together, and starts it. Its name sorts last.

class Viewer {
  #diagram = new Diagram((row) => this.#select(row), (row) => this.#unfold(row));
  #filters = new Filters(() => this.#refilter());
  #searching = new AbortController();
  #opened = new Map();
  /** @type {Set<Row>} the rows of the folds that the reader has opened */
  #unfolded = new Set();
  /** @type {Row[]} the rows that links were followed from */
  #trail = [];
  /** @type {Run} */
  #run;
  #report;
  #tab;

  constructor(report) {
    this.#report = report;
    const ending = (path) => (path.length > 32 ? `…${path.slice(-31)}` : path);
    fill(byId("run"), report.runs.map((result) => element("option", `${VERDICTS[result.verdict].sign} ${ending(result.trace)}`)));
    byId("run").hidden = byId("all-tab").hidden = report.runs.length < 2;
    byId("run").onchange = () => this.open(byId("run").selectedIndex);
    byId("to-failure").onclick = () => this.#goTo(this.#run.failing);
    byId("fold").onchange = () => {
      this.#unfolded.clear();
      this.#refilter();
    };
    byId("search").oninput = () => this.#search();
    for (const tab of ["step", "summary", "all"]) byId(`${tab}-tab`).onclick = () => this.#showTab(tab);
    document.onkeydown = (event) => this.#press(event);
  }

  /** Shows a run, at its failure if it has one. @param {number} index */
  async open(index) {
    const result = this.#report.runs[index];
    byId("run").selectedIndex = index;
    const run = await Run.open(result, this.#report.linesPerChunk);
    if (byId("run").selectedIndex !== index) return;
    [this.#run, this.#trail, this.#opened, this.#unfolded] = [run, [], new Map(), new Set()];
    byId("fold-switch").hidden = foldStuttering(run.rows, () => false).folds.size === 0;
    byId("bar-key").hidden = !run.rows.some((row) => row.span && row.span[0] !== row.span[1]);
    document.title = printable(`${verdictLabel(result)} ${result.trace}`);
    fill(byId("verdict"), verdictLabel(result)).className = result.verdict;
    fill(byId("headline"), result.headline);
    byId("toolbar").hidden = byId("diagram").hidden = byId("step-tab").hidden = run.rows.length === 0;
    byId("to-failure").hidden = !run.failing;
    byId("search").value = "";
    this.#searching.abort();
    this.#diagram.matches = new Set();
    this.#diagram.selected = run.failing ?? run.rows.at(result.verdict === "accepted" ? 0 : -1);
    this.#filters.offer(run);
    this.#tab = run.failing ? "step" : "summary";
    this.#refilter();
    byId("scroller").focus();
  }

  #refilter(isJump = true) {
    const diagram = this.#diagram, run = this.#run, passing = this.#filters.passing(), { selected } = diagram;
    const isFolding = byId("fold").checked;
    const { rows, folds } = foldStuttering(passing, (row) =>
      !isFolding || row === selected || row === run.failing || diagram.matches.has(row) || this.#unfolded.has(row));
    diagram.show(run, rows, folds);
    if (diagram.position(selected) < 0 && rows.length) diagram.selected = rows.findLast((row) => row.index < selected.index) ?? rows[0];
    fill(byId("shown"), `${withCommas(run.count(passing))} of ${withCommas(run.count(run.rows))} ${run.unit}s`);
    this.#update(this.#tab, isJump);
  }

  /** @param {Row} first */
  #unfold(first) {
    for (const row of this.#diagram.folds.get(first) ?? []) this.#unfolded.add(row);
    this.#refilter(false);
  }

  /** @param {Row} [row] */
  #select(row) {
    if (!row) return;
    this.#diagram.selected = row;
    if (this.#diagram.position(row) >= 0) return this.#update("step");
    this.#tab = "step";
    this.#filters.admit(row);
    this.#refilter();
  }

  /** Selects a row so that the user can come back. @param {Row} [row] */
  #goTo = (row) => {
    if (row && row !== this.#diagram.selected) this.#trail.push(this.#diagram.selected);
    this.#select(row);
  };

  #update(tab, isJump = false) {
    this.#diagram.reveal(isJump);
    const found = this.#found(), place = found.indexOf(this.#diagram.selected) + 1, filtered = this.#diagram.matches.size - found.length;
    fill(byId("matches"), byId("search").value && [
      place > 0 && `${withCommas(place)} of `, `${withCommas(found.length)} found`, filtered > 0 && `, ${withCommas(filtered)} filtered out`,
    ]);
    this.#showTab(tab);
  }

  async #showTab(tab) {
    const run = this.#run, row = this.#diagram.selected;
    this.#tab = tab;
    const line = tab === "step" && (await run.line(row));
    if (tab !== this.#tab || row !== this.#diagram.selected) return;
    for (const button of byId("tabs").children) button.ariaCurrent = button.id === `${tab}-tab`;
    const views = {
      step: () => stepView(run, row, line, this.#opened, this.#goTo),
      summary: () => summaryView(run, this.#goTo),
      all: () => allRunsView(this.#report, (index) => this.open(index)),
    };
    fill(byId("panel"), views[tab]());
    if (tab !== "step" || row === run.failing) byId("panel").scrollTop = 0;
  }

  /** The matches that pass the filters. */
  #found() {
    return [...this.#diagram.matches].filter((row) => this.#diagram.position(row) >= 0);
  }

  async #search() {
    this.#searching.abort();
    const { signal } = (this.#searching = new AbortController()), query = byId("search").value.trim();
    fill(byId("matches"), "searching…");
    const matches = await this.#run.search(query, signal);
    if (signal.aborted) return;
    this.#diagram.matches = matches;
    this.#refilter(false);
    if (matches.size === 1 && query.startsWith("#")) this.#select([...matches][0]);
    else if (!matches.has(this.#diagram.selected)) this.#nextMatch(1);
  }

  /** @param {1|-1} direction */
  #nextMatch(direction) {
    const found = direction > 0 ? this.#found() : this.#found().reverse();
    this.#select(found.find((row) => (row.index - this.#diagram.selected.index) * direction > 0) ?? found[0]);
  }

  #step(distance) {
    const diagram = this.#diagram, position = diagram.position(diagram.selected) + distance;
    this.#select(diagram.rows[Math.max(0, Math.min(diagram.rows.length - 1, position))]);
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    if (event.ctrlKey || event.metaKey || event.altKey || !this.#run?.rows.length || event.target.matches("select")) return;
    const step = (distance) => () => this.#step(distance), page = this.#diagram.rowsInView;
    const anywhere = { ArrowDown: step(1), ArrowUp: step(-1), Escape: () => byId("scroller").focus() };
    const keys = event.target === byId("search") ? { Enter: () => this.#nextMatch(event.shiftKey ? -1 : 1) } : {
      j: step(1), k: step(-1), PageDown: step(page), PageUp: step(-page), End: step(Infinity), Home: step(-Infinity),
      n: () => this.#nextMatch(1),
      N: () => this.#nextMatch(-1),
      f: () => this.#goTo(this.#run.failing),
      o: () => this.#unfold(this.#diagram.selected),
      b: () => this.#select(this.#trail.pop()),
      "/": () => byId("search").select(),
    };
    const action = keys[event.key] ?? anywhere[event.key];
    if (!action) return;
    event.preventDefault();
    action();
  }
}

byId("theme").onclick = () => {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
};

const embedded = JSON.parse(byId("data").textContent);
if (embedded.runs.length === 0) {
  fill(byId("headline"), "This report holds no trace.");
  byId("verdict").hidden = byId("side").hidden = true;
} else {
  const firstWith = (verdict) => embedded.runs.findIndex((result) => result.verdict === verdict);
  new Viewer(embedded).open(["rejected", "error", "inconclusive", "accepted"].map(firstWith).find((index) => index >= 0));
}
