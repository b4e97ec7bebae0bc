// Shows lines of a spec or a program.

/** @param {{file: string, first: number, line: number, lines: string[]}} [excerpt] see excerpts.go */
function excerptView(excerpt) {
  return excerpt && element("div.excerpt", excerpt.lines.map((text, i) => {
    const number = excerpt.first + i;
    return element(`div.${number === excerpt.line ? "cited" : ""}`, element("span.number", number), text);
  }));
}
