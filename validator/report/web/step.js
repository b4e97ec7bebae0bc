// Describes the selected step.

/**
 * @param {Run} run
 * @param {Row} row
 * @param {LogLine|null} line
 * @param {Map<string, boolean>} opened see StateTree
 * @param {(row: Row) => void} goTo
 */
function stepView(run, row, line, opened, goTo) {
  const mostLinks = 8, isFailing = row === run.failing, isUnexplained = row.kind === "unexplained";
  const links = (indexes = []) => [
    ...indexes.slice(0, mostLinks).map((i) => run.rows[i]).map((other) =>
      element("div", link(`${run.name(other)}${other.lane && ` on ${other.lane}`}, ${other.call}`, () => goTo(other)))),
    ...(indexes.length > mostLinks ? [`and ${indexes.length - mostLinks} more`] : []),
  ];
  const name = run.name(row), program = run.excerpts.get(line?.source);
  const stateTitles = { initial: "State", unexplained: isFailing ? "State before it" : "Last state that was explained" };
  return [
    element("h2", name[0].toUpperCase(), name.slice(1), row.lane && ` on ${row.lane}`, ": ",
      element("code", (isFailing && run.result.failure.call) || row.call)),
    isFailing && failureView(run, goTo),
    isUnexplained && !isFailing && element("p.faint", "Its instance fails, and the explanation ends before this event."),
    row.kind === "hidden" && element("p.faint", "The trace has no line for this step. The explanation needs it."),
    factList([
      ["Logged at", !program && line?.source], ["Description", line?.desc], ["Instance", row.instance],
      ["Message from", links(row.from)], ["Received by", links(row.to)], ["trace_id", line?.trace_id], ["span_id", line?.span_id],
    ]),
    program && [element("h3", "Logged at", element("span.cite", placeOf(program))), excerptView(program)],
    line && [
      element("h3", "Log line", element("span.cite", line.place)),
      element("pre", line.text.split("\n").map((text) => element("div", text.replaceAll("\t", "  ")))),
    ],
    element("h3", stateTitles[row.kind] ?? "State before → after", element("span.cite", "Select a value to go to the step that set it")),
    !isUnexplained && !row.changes && element("p.faint", "This step changes nothing."),
    new StateTree(run, row, opened, goTo).render(),
  ];
}
