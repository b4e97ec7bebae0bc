// The toolbar's filters by node, action and instance, and by what led to the failure.

const FILTERED_FIELDS = { lane: "node", action: "action", instance: "instance" };

class Filters {
  /** @type {Record<string, string[]>} the names that each menu offers after its first line */
  #choices = {};
  #run;

  /** @param {() => void} onChange */
  constructor(onChange) {
    for (const id of [...Object.keys(FILTERED_FIELDS), "causes"]) byId(id).onchange = onChange;
    byId("laning").onchange = () => {
      this.#run.useLaning(byId("laning").selectedIndex);
      this.#list("lane");
      onChange();
    };
    byId("reset").onclick = () => {
      this.#clearWhere(() => true, true);
      onChange();
    };
  }

  /** Starts with the failing instance alone, since the others have no bearing on it. @param {Run} run */
  offer(run) {
    this.#run = run;
    for (const field of Object.keys(FILTERED_FIELDS)) this.#list(field);
    const lanings = run.lanings.map(({ name }) => element("option", `Lanes by ${name}`));
    fill(byId("laning"), lanings).hidden = lanings.length < 2;
    byId("causes").checked = false;
    byId("causes-switch").hidden = !run.failing;
    if (!byId("instance").hidden) byId("instance").selectedIndex = this.#choices.instance.indexOf(run.failing?.instance) + 1;
  }

  #list(field) {
    const names = [...new Set(this.#run.rows.map((row) => row[field]))].filter(Boolean).sort(byName);
    const noun = FILTERED_FIELDS[field], label = (name) => (field === "action" ? name : `${noun} ${name}`);
    this.#choices[field] = names;
    fill(byId(field), [`All ${noun}s`, ...names.map(label)].map((line) => element("option", line)));
    byId(field).hidden = names.length < 2;
  }

  /** @returns {Row[]} */
  passing() {
    const chosen = Object.keys(FILTERED_FIELDS).map((field) => [field, this.#chosen(field)]).filter(([, name]) => name);
    const causesOnly = byId("causes").checked;
    byId("reset").hidden = !chosen.length && !causesOnly;
    return this.#run.rows.filter((row) => chosen.every(([field, name]) => row[field] === name) && (!causesOnly || this.#run.causes.has(row.index)));
  }

  /** Clears the filters that hide a row. @param {Row} row */
  admit(row) {
    this.#clearWhere((field) => row[field] !== this.#chosen(field), !this.#run.causes.has(row.index));
  }

  #chosen(field) {
    return this.#choices[field][byId(field).selectedIndex - 1];
  }

  #clearWhere(isCleared, causesToo) {
    for (const field of Object.keys(FILTERED_FIELDS).filter(isCleared)) byId(field).selectedIndex = 0;
    if (causesToo) byId("causes").checked = false;
  }
}
