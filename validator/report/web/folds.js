// Folds each run of steps that change nothing into its first row.

/**
 * @param {Row[]} rows
 * @param {(row: Row) => boolean} staysOpen
 * @returns {{rows: Row[], folds: Map<Row, Row[]>}} the rows that are left, and the run that some of them stand for
 */
function foldStuttering(rows, staysOpen) {
  const shortest = 3, left = [], folds = new Map();
  const isIdle = (row) => row.action === "Stuttering" && !row.kind && !staysOpen(row);
  for (let start = 0, end; start < rows.length; start = end) {
    for (end = start; end < rows.length && isIdle(rows[end]); ) end++;
    if (end - start >= shortest) folds.set(rows[start], rows.slice(start, end));
    else end = start + 1;
    left.push(rows[start]);
  }
  return { rows: left, folds };
}
