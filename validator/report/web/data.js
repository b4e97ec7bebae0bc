// The data that html.go writes. These scripts are joined into one module, in the
// order of their names.

/**
 * @typedef {object} Row One step; see timeline.go.
 * @property {number} index
 * @property {number} [number]
 * @property {"initial"|"hidden"|"unexplained"} [kind]
 * @property {string} lane
 * @property {string} instance
 * @property {string} action
 * @property {string} call
 * @property {number[][]} [changes]
 * @property {number[]} [from] the rows whose messages it receives
 * @property {number[]} [span] when it began and ended
 * @property {"failed"|"unknown"} [outcome]
 * @property {number[]} [to] the rows that receive its messages
 *
 * @typedef {{place: string, text: string, source?: string, desc?: string, trace_id?: string, span_id?: string}} LogLine
 * @typedef {{from: number, skip: number, keep: number, then: number[]}} Edit
 * @typedef {string|{set: number[]}|{function: number[]}|Edit} Entry A value; see values.go.
 */

/** @param {string} packed JSON, compressed with gzip, in base64 */
async function unpack(packed) {
  const text = atob(packed), bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Response(new Response(bytes).body.pipeThrough(new DecompressionStream("gzip"))).json();
}

/** One result, with its steps unpacked. */
class Run {
  #chunk = {};
  #states = new Map();

  static async open(result, linesPerChunk) {
    return new Run(result, await unpack(result.timeline), linesPerChunk);
  }

  constructor(result, { rows, values, failing, causes, lanings, excerpts }, linesPerChunk) {
    Object.assign(this, { result, values, linesPerChunk, lanings, causes: new Set(causes) });
    this.excerpts = new Map(Object.entries(excerpts));
    /** @type {Row[]} */
    this.rows = rows;
    /** @type {Row|undefined} */
    this.failing = rows[failing];
    /** What a row's number counts. */
    this.unit = result.states === undefined ? "event" : "state";
    rows.forEach((row, index) => {
      row.index = index;
      row.lane ??= "";
      row.instance ??= "";
      row.action = row.call.slice(0, (row.call + "(").indexOf("(", 1));
      for (const sender of row.from ?? []) (rows[sender].to ??= []).push(index);
    });
    lanings[0].lanes = rows.map((row) => row.lane);
  }

  /** Deals the rows into lanes in one of the ways that the run offers. @param {number} index */
  useLaning(index) {
    for (const row of this.rows) row.lane = this.lanings[index].lanes[row.index];
  }

  /** Counts the events of some rows. Under a mapping, one event can be several steps. @param {Row[]} rows */
  count(rows) {
    return new Set(rows.filter((row) => row.number && row.kind !== "hidden").map((row) => row.number)).size;
  }

  /** @param {Row} row */
  name(row) {
    if (row.kind === "initial") return "the initial state";
    return `${row.kind === "hidden" ? "an unlogged step before " : ""}${this.unit} ${row.number}`;
  }

  /** @param {number} number @returns {Row|undefined} */
  event(number) {
    return this.rows.findLast((row) => row.number === number && row.kind !== "hidden");
  }

  /** @param {string} instance @returns {States} */
  states(instance) {
    if (!this.#states.has(instance)) {
      this.#states.set(instance, new States(this.values, this.rows.filter((row) => row.instance === instance)));
    }
    return this.#states.get(instance);
  }

  /** @param {Row} row @returns {Promise<LogLine|null>} */
  async line(row) {
    const index = Math.floor(row.index / this.linesPerChunk);
    if (this.#chunk.index !== index) this.#chunk = { index, lines: unpack(this.result.lines[index]) };
    return (await this.#chunk.lines)[row.index % this.linesPerChunk];
  }

  /**
   * Finds the rows that mention a text, in any case, or the event "#12".
   * @param {string} query
   * @param {AbortSignal} signal ends the search early
   * @returns {Promise<Set<Row>>}
   */
  async search(query, signal) {
    if (query === "") return new Set();
    if (/^#\d+$/.test(query)) return new Set([this.event(Number(query.slice(1)))].filter(Boolean));
    const pattern = new RegExp(query.replace(/[^\w\s]/g, "\\$&"), "i"), found = new Set();
    for (const [chunk, packed] of this.result.lines.entries()) {
      if (signal.aborted) break;
      (await unpack(packed)).forEach((line, i) => {
        const row = this.rows[chunk * this.linesPerChunk + i];
        if ([row.call, row.lane, row.instance, ...Object.values(line ?? {})].some((text) => pattern.test(text))) found.add(row);
      });
    }
    return found;
  }
}
