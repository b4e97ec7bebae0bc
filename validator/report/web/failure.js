// Explains a failure: its guards, the values they read, and what would have fitted.

/** @param {Run} run @param {(row: Row) => void} goTo */
function failureView(run, goTo) {
  const { reasons = [], would_fit: fits = [], hints = [], explanations, order } = run.result.failure;
  const cite = (at) => at.file && element("span.cite", placeOf(at));

  const origin = (by) => {
    const text = `set by ${by.event ? `event ${by.event}, ` : ""}${by.call}`, row = by.event && run.event(by.event);
    return row ? link(text, () => goTo(row)) : element("div.faint", text);
  };
  const guard = (g) => {
    const reads = (g.reads ?? []).map((read) => element("div.read", element("code", read.text, " = ", read.value), read.set_by && origin(read.set_by)));
    const line = element(`div.guard.${g.holds ? "accepted" : "rejected"}`, element("b", g.holds ? "✓ ok" : "✖ FAIL"),
      element("div", !g.holds && cite(g), element(g.holds ? "span" : "strong", g.text), reads));
    line.style.setProperty("--depth", g.depth ?? 0);
    return line;
  };
  const diff = (d) => element("div.diff", element("code", d.path),
    factList([["− spec", markDifference(d.spec, d.logged)], ["+ logged", markDifference(d.logged, d.spec)]]));
  const quote = (r) => excerptView(run.excerpts.get(placeOf(r.guards?.find((g) => !g.holds && g.line) ?? r)));
  const reason = (r, i) => Object.assign(
    element("details", element("summary", cite(r), r.title), r.guards?.map(guard), r.diffs?.map(diff), quote(r)),
    { open: i === 0 });

  const candidate = (op) => {
    const text = `event ${op.event}${op.logger ? ` on ${op.logger}` : ""}, ${op.call}`, row = run.event(op.event);
    const failed = op.reason?.guards?.find((g) => !g.holds);
    return element("div.candidate", row ? link(text, () => goTo(row)) : text,
      failed ? guard(failed) : element("div.faint", op.reason?.title ?? "fits, but no order from it gets further"));
  };
  const next = order?.next?.length > 1 && element("details.next",
    element("summary", `${order.next.length} events could follow the longest order, of ${withCommas(order.length)}`),
    order.next.map(candidate));

  return element("section.failure",
    explanations > 1 && element("p.faint", `${explanations} explanations reach this event, and all stop at it. The nearest miss comes first.`),
    reasons.map(reason),
    next,
    factList([["Would fit", fits.map((call) => element("div", element("code", call)))], ["Hint", hints.map((hint) => element("div", hint))]]));
}

/** Marks the stretch of text that lies between the words it shares with other. */
function markDifference(text, other) {
  const ours = text.split(/\b/), theirs = other.split(/\b/), most = Math.min(ours.length, theirs.length);
  let head = 0, tail = 0;
  while (head < most && ours[head] === theirs[head]) head++;
  while (head + tail < most && ours.at(-1 - tail) === theirs.at(-1 - tail)) tail++;
  const end = ours.length - tail;
  return element("code", ours.slice(0, head).join(""), element("mark", ours.slice(head, end).join("")), ours.slice(end).join(""));
}
