// Shows the state before and after a step as one tree, with the changes marked.

const ENTRIES_AT_ONCE = 30;
const MEMBERS_AT_ONCE = 10;
const VALUE_WIDTH = 84;

class StateTree {
  /**
   * @param {Run} run
   * @param {Row} row
   * @param {Map<string, boolean>} opened the paths that the user has opened or closed
   * @param {(row: Row) => void} goTo
   */
  constructor(run, row, opened, goTo) {
    Object.assign(this, { run, row, opened, goTo, states: run.states(row.instance) });
  }

  render() {
    const after = this.states.after(this.row.index), previous = this.states.after(this.row.index - 1);
    if (after.keys.length === 0) return element("p.faint", "There is no state yet.");
    return element("div.tree", this.#entries(previous.keys.length ? previous : after, after, ""));
  }

  /** @param {Part} [before] @param {Part} [after] */
  #status(before, after) {
    if (!before || !after) return after ? "added" : "removed";
    if (after.setBy === before.setBy) return "";
    const untouched = (part) => part.setBy === part.since;
    return before.value === after.value && untouched(before) && untouched(after) ? "" : "changed";
  }

  /** Lists a collection. In a set or a long list, what changed comes first; a large set goes on from its newest member. */
  #entries(before, after, path) {
    const quiet = this.#status(before, after) === "";
    let keys = quiet ? after.keys : [...after.keys, ...before.keys.filter((key) => !after.get(key))];
    if (after.isSet && keys.length > MEMBERS_AT_ONCE) keys = keys.toReversed();
    if (!quiet && (after.isSet || keys.length > ENTRIES_AT_ONCE)) {
      const changed = new Set(keys.filter((key) => this.#status(before.get(key), after.get(key))));
      keys = [...changed, ...keys.filter((key) => !changed.has(key))];
    }
    const shape = after.shape;
    const batch = (start, size) => {
      const rest = keys.length - start - size;
      const more = link(`… ${withCommas(rest)} more`, () => more.replaceWith(batch(start + size, 10 * ENTRIES_AT_ONCE)));
      const entries = keys.slice(start, start + size).map((key) => this.#entry(shape, key, before.get(key), after.get(key), `${path}/${key}`));
      return element("div", entries, rest > 0 && more);
    };
    return batch(0, after.isSet ? MEMBERS_AT_ONCE : ENTRIES_AT_ONCE);
  }

  #entry(shape, key, before, after, path) {
    const part = after ?? before, status = this.#status(before, after);
    const isLeaf = part.text !== undefined || part.keys.length === 0;
    const comparable = before && after && before.text === undefined && after.text === undefined && before.isSet === after.isSet;
    const canOpen = !isLeaf || (comparable && before.keys.length > 0);
    const node = element("div");
    const draw = () => {
      const isOpen = canOpen && (this.opened.get(path) ?? (status === "changed" && comparable));
      const twisty = canOpen ? link(isOpen ? "▾" : "▸", toggle(!isOpen), "twisty") : element("span.twisty");
      if (canOpen) Object.assign(twisty, { ariaExpanded: isOpen, ariaLabel: "Parts" });
      const line = element(`div.entry.${status}.${isOpen ? "" : "leaf"}`,
        twisty,
        shape !== "set" && element("span.key", this.#keyText(shape, key)),
        status === "changed" && !(isOpen && comparable) && [this.#value(before, false, "old"), "→"],
        this.#value(part, isOpen, status === "removed" ? "old" : "now"),
        element("span.status", status || this.#origin(part)));
      fill(node, line, isOpen && element("div.children", this.#entries(comparable ? before : part, part, path)));
    };
    const toggle = (open) => () => {
      this.opened.set(path, open);
      draw();
      node.querySelector(".twisty").focus();
    };
    draw();
    return node;
  }

  #keyText(shape, key) {
    const text = this.states.constant(key).print(VALUE_WIDTH);
    return shape === "record" && /^".*"$/.test(text) ? text.slice(1, -1) : `[${text}]`;
  }

  #origin(part) {
    const setter = this.run.rows[part.setBy];
    return setter.kind === "initial" ? "initial" : `set ${setter.kind === "hidden" ? "before" : "at"} ${setter.number}`;
  }

  #value(part, isOpen, age) {
    const setter = this.run.rows[part.setBy];
    const counted = part.isSet && part.keys.length > 3 ? `set of ${withCommas(part.keys.length)}` : "";
    const whole = part.print(isOpen ? 0 : VALUE_WIDTH), text = counted && whole.includes("…") ? counted : whole;
    return withTitle(link(text, () => this.goTo(setter), `value.${age}`), `Go to where this was set: ${this.run.name(setter)}`);
  }
}
