// Recovers any state of a run from the changes that its steps make. No state is
// ever built: each place keeps its own history, which is searched by row.

const GONE = -1;

/** Returns the position of the last number that is at most limit, or -1. */
function lastAtMost(sorted, limit) {
  let low = 0, high = sorted.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** The history of a variable, or of a part of one. */
class Place {
  /** @type {number[]} the rows that replace it */
  rows = [];
  /** @type {number[]} with these values */
  values = [];
  /** @type {number[]} the rows that change something inside it */
  inside = [];
  /** @type {Map<number, Place>|undefined} */
  parts;

  part(key) {
    this.parts ??= new Map();
    if (!this.parts.has(key)) this.parts.set(key, new Place());
    return this.parts.get(key);
  }
}

/** The states of one instance. */
class States {
  #root = new Place();
  #maps = new Map();
  /** @type {Map<Entry, number>|undefined} */
  #indexes;

  /** @param {Entry[]} values @param {Row[]} rows */
  constructor(values, rows) {
    this.values = values;
    for (const row of rows) {
      for (const change of row.changes ?? []) {
        let place = this.#root;
        for (const key of change.slice(0, -1)) {
          place.inside.push(row.index);
          place = place.part(key);
        }
        place.rows.push(row.index);
        place.values.push(change.at(-1));
      }
    }
  }

  /** Returns the state after a row, as a record of the variables. @param {number} row */
  after(row) {
    return new Part(this, this.#root, GONE, -1, row);
  }

  /** Returns a value that stands in no place, such as a key. @param {number} value */
  constant(value) {
    return new Part(this, undefined, value, -1, -1);
  }

  /** Maps a function's keys to its values, and a set's members to themselves. */
  entries(value) {
    if (!this.#maps.has(value)) {
      const entry = this.values[value] ?? {};
      const { set = [], function: pairs = entry.then ? this.#edited(entry) : [] } = entry;
      const map = new Map(set.map((member) => [member, member]));
      for (let i = 0; i < pairs.length; i += 2) map.set(pairs[i], pairs[i + 1]);
      this.#maps.set(value, map);
    }
    return this.#maps.get(value);
  }

  /** Returns the keys and values, in turn, of a sequence that is told as an edit of another. */
  #edited(entry) {
    const edits = [];
    for (; entry.then; entry = this.values[entry.from]) edits.push(entry);
    const items = entry.function.filter((_, i) => i % 2 === 1);
    let start = 0;
    for (const { skip, keep, then } of edits.reverse()) {
      start += skip;
      items.length = start + keep;
      for (const item of then) items.push(item);
    }
    this.#indexes ??= new Map(this.values.map((value, index) => [value, index]));
    return items.slice(start).flatMap((item, i) => [this.#indexes.get(String(i + 1)), item]);
  }
}

/** What a place holds after a row: the value last put there, and the changes inside it since. */
class Part {
  #keys;

  /** @param {States} states @param {Place|undefined} place */
  constructor(states, place, value, since, row) {
    this.states = states;
    this.place = place;
    this.value = value;
    this.since = since;
    this.row = row;
  }

  /** The TLA+ text of a value that has no parts. @returns {string|undefined} */
  get text() {
    const entry = this.states.values[this.value];
    return typeof entry === "string" ? entry : undefined;
  }

  get isSet() {
    return this.states.values[this.value]?.set !== undefined;
  }

  /** The row that last changed it. */
  get setBy() {
    const inside = this.place?.inside ?? [];
    return Math.max(this.since, inside[lastAtMost(inside, this.row)] ?? -1);
  }

  /** @param {number} key @returns {Part|undefined} */
  get(key) {
    const place = this.place?.parts?.get(key), last = place ? lastAtMost(place.rows, this.row) : -1;
    const replaced = last >= 0 && place.rows[last] >= this.since;
    const value = replaced ? place.values[last] : this.states.entries(this.value).get(key) ?? GONE;
    return value === GONE ? undefined : new Part(this.states, place, value, replaced ? place.rows[last] : this.since, this.row);
  }

  /** A set's members come in the order in which they first appeared. @returns {number[]} */
  get keys() {
    if (!this.#keys) {
      const first = this.states.entries(this.value), number = (key) => Number(this.states.values[key]);
      this.#keys = [...first.keys()].filter((key) => this.get(key));
      for (const key of this.place?.parts?.keys() ?? []) {
        if (!first.has(key) && this.get(key)) this.#keys.push(key);
      }
      if (!this.#keys.some((key) => Number.isNaN(number(key)))) this.#keys.sort((a, b) => number(a) - number(b));
    }
    return this.#keys;
  }

  /** @returns {"set"|"sequence"|"record"|"function"} */
  get shape() {
    const values = this.states.values;
    if (this.isSet) return "set";
    if (this.keys.every((key, i) => values[key] === String(i + 1))) return "sequence";
    return this.keys.every((key) => /^"\w*[A-Za-z]\w*"$/.test(values[key])) ? "record" : "function";
  }

  /** Returns it in TLA+, leaving out what does not fit in about width characters. */
  print(width) {
    if (this.text !== undefined) return this.text;
    const shape = this.shape, printed = [];
    const [open, between, close] = {
      set: ["{", ", ", "}"], sequence: ["<<", ", ", ">>"], record: ["[", ", ", "]"], function: ["(", " @@ ", ")"],
    }[shape];
    let room = width;
    for (const key of this.keys) {
      if (room <= 0) {
        printed.push("…");
        break;
      }
      const name = this.states.constant(key);
      const lead = shape === "record" ? `${name.text.slice(1, -1)} |-> ` : shape === "function" ? `${name.print(room / 4)} :> ` : "";
      printed.push(lead + this.get(key).printWhole(width / Math.min(3, this.keys.length)));
      room -= printed.at(-1).length + between.length;
    }
    return open + printed.join(between) + close;
  }

  /** Returns it in TLA+ if all of it fits, and otherwise only its brackets. */
  printWhole(width) {
    const text = this.print(width);
    return text.length <= width || this.text !== undefined ? text : this.print(0);
  }
}
