// Describes a whole run, and all the runs of a report.

const VERDICTS = {
  accepted: { sign: "✓", meaning: "The spec allows all of this run. A pass covers only what the run exercised." },
  rejected: { sign: "✖", meaning: "The spec does not allow this run. The coverage counts only the steps that were explained." },
  inconclusive: { sign: "?", meaning: "The work stopped before it reached a verdict. This is not a pass." },
  error: { sign: "!", meaning: "The trace or the spec could not be used, so there is no verdict." },
};

const verdictLabel = (result) => `${VERDICTS[result.verdict].sign} ${result.verdict.toUpperCase()}`;

/** @param {Run} run @param {(row: Row) => void} goTo */
function summaryView(run, goTo) {
  const { result } = run, { failure } = result;
  const meaning = run.unit === "state" && result.verdict !== "inconclusive" && result.verdict !== "error"
    ? `The model was explored, and ${failure ? "fails" : "keeps every property that was checked"}.` : VERDICTS[result.verdict].meaning;
  return [
    element("h2", result.trace),
    element("p", meaning),
    failure && !run.failing && [
      factList([["Event", failure.call], ["Node", failure.logger], ["Logged at", failure.source], ["Description", failure.desc]]),
      failureView(run, goTo),
      excerptView(run.excerpts.get(failure.source)),
    ],
    factList([
      ["spec", result.spec], ["error", result.error?.message],
      // The table of coverage says this one.
      ...(result.facts ?? []).filter((fact) => fact.label !== "never logged").map((fact) => [fact.label, fact.text]),
      ...(result.warnings ?? []).map((warning) => ["warning", warning]),
    ]),
    result.coverage && coverageView("How often each action and branch ran", result.coverage),
    run.rows.length > 0 && element("p", "Select a step on the left to see the state after it."),
  ];
}

function coverageView(title, { actions, unlogged_variables: unlogged = [] }) {
  const max = Math.max(1, ...(actions ?? []).map((action) => action.count));
  const line = (counted, kind) => element(`tr.${counted.count ? "" : "inconclusive"}`,
    element("td.count", counted.count ? withCommas(counted.count) : element("b", "never")),
    element(`td.${kind}`, counted.name),
    element("td", Object.assign(element("meter"), { max, value: counted.count })));
  return [
    element("h3", title),
    element("table.coverage", actions?.map((action) => [line(action, "action"), action.branches?.map((branch) => line(branch, "branch"))])),
    element("p.faint", unlogged.length ? `Never logged: ${unlogged.join(", ")}.` : "Every variable was logged."),
  ];
}

/** @param {(index: number) => void} open shows one of the runs */
function allRunsView(report, open) {
  const runLink = (index, text) => link(text, () => open(index));
  return [
    element("h2", report.verdicts),
    report.groups && [
      element("h3", "Failures, by action and guard"),
      element("table", report.groups.map((group) => element("tr", element("td.count", group.runs.length), element("td", runLink(group.runs[0], group.name))))),
    ],
    Object.entries(report.coverage).map(([spec, coverage]) => coverageView(`Coverage of ${spec}, over all traces`, coverage)),
    element("h3", "Traces"),
    element("table.runs", report.runs.map((result, i) =>
      element(`tr.${result.verdict}`, element("td", verdictLabel(result)), element("td", runLink(i, result.headline))))),
  ];
}
