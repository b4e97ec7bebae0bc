// Places the operations of a history, which have a start and an end, among its rows.

/**
 * The rows are in the order that the search chose. Each is given a moment at which it can have taken effect, and
 * time runs down the page through those moments. So two bars overlap just where their operations did.
 * @param {Row[]} rows
 * @returns {{row: Row, top: number, bottom: number}[]} in units of rows
 */
function barsOf(rows) {
  const timed = rows.map((row, position) => ({ row, position })).filter(({ row }) => row.span);
  if (timed.some(({ row }) => row.instance !== timed[0].row.instance)) return []; // their orders are separate
  const end = (row) => row.span[1] ?? Infinity, isOrdered = (row) => row.kind !== "unexplained";
  const latest = timed.map(({ row }) => (isOrdered(row) ? end(row) : Infinity));
  for (let i = timed.length - 2; i >= 0; i--) latest[i] = Math.min(latest[i], latest[i + 1]);
  let earliest = -Infinity, last = -Infinity;
  const moments = timed.map(({ row }, i) => {
    earliest = Math.max(earliest, row.span[0]);
    const limit = Math.min(latest[i], end(row));
    return (last = Math.max(last, earliest, limit === Infinity ? earliest : (earliest + limit) / 2));
  });

  /** Returns the height of a time: above the rows at that moment for a start, and below them for an end. */
  const heightOf = (time, isEnd) => {
    let low = 0, high = moments.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (isEnd ? moments[middle] <= time : moments[middle] < time) low = middle + 1;
      else high = middle;
    }
    if (low === 0) return timed[0].position - 0.4;
    if (low === moments.length) return timed.at(-1).position + 0.4;
    const [above, below] = [timed[low - 1].position + 0.3, timed[low].position - 0.3];
    return above + ((below - above) * (time - moments[low - 1])) / (moments[low] - moments[low - 1]);
  };
  return timed.filter(({ row }) => end(row) > row.span[0]).map(({ row, position }) => {
    const top = heightOf(row.span[0], false), bottom = heightOf(end(row), true);
    // Under a skew the chosen moment can lie outside the times that were logged.
    if (isOrdered(row)) return { row, top: Math.min(top, position), bottom: Math.max(bottom, position) };
    return { row, top, bottom };
  });
}
