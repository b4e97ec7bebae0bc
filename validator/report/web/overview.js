// A strip beside a long diagram that shows all of it at once, and scrolls it.

class Overview {
  static #HEIGHT = 400; // in the units of its view box
  #strip = byId("overview");
  #window = svgPath("window", "");
  #count = 1;

  /** @param {(position: number) => void} onPoint is given the place of the row under the pointer */
  constructor(onPoint) {
    const point = (event) => {
      const box = this.#strip.getBoundingClientRect();
      if (event.buttons & 1) onPoint(Math.floor(((event.clientY - box.top) / box.height) * this.#count));
    };
    this.#strip.onpointermove = point;
    this.#strip.onpointerdown = (event) => {
      this.#strip.setPointerCapture(event.pointerId);
      point(event);
    };
  }

  /**
   * Shades each lane by how busy it is, and marks the rows of note.
   * @param {Row[]} rows
   * @param {string[]} lanes
   * @param {Record<string, (row: Row) => boolean>} notes tests, by the class of their marks
   */
  show(rows, lanes, notes) {
    this.#count = rows.length;
    const height = Overview.#HEIGHT, bands = Math.min(rows.length, 100), width = Math.max(1, lanes.length);
    const column = new Map(lanes.map((lane, i) => [lane, i])), counts = new Map();
    rows.forEach((row, position) => {
      const cell = Math.floor((position * bands) / rows.length) * width + column.get(row.lane);
      if (row.kind !== "initial" && row.kind !== "unexplained") counts.set(cell, (counts.get(cell) ?? 0) + 1);
    });
    const shades = ["", "", "", ""], band = height / bands;
    for (const [cell, count] of counts) {
      const shade = Math.min(3, Math.floor((4 * count * bands) / rows.length));
      shades[shade] += `M${(cell % width) + 0.1} ${Math.floor(cell / width) * band}h0.8v${band}h-0.8z`;
    }
    const marks = Object.entries(notes).map(([look, test]) => {
      const heights = new Set();
      rows.forEach((row, position) => test(row) && heights.add(Math.floor(((position + 0.5) * height) / rows.length)));
      return svgPath(look, [...heights].map((y) => `M0 ${y}h${width}`).join(""));
    });
    this.#strip.setAttribute("viewBox", `0 0 ${width} ${height}`);
    fill(this.#strip, shades.map((outline, i) => svgPath(`shade${i}`, outline)), marks, this.#window);
  }

  /** Frames the rows in view. The strip is needed only if they are far from all. */
  frame(first, inView) {
    const scale = Overview.#HEIGHT / Math.max(1, this.#count), width = this.#strip.viewBox.baseVal.width;
    this.#strip.toggleAttribute("hidden", this.#count <= 2 * inView);
    this.#window.setAttribute("d", `M0 ${first * scale}h${width}v${Math.max(2, inView * scale)}H0z`);
  }
}
