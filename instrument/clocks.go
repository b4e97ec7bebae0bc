package instrument

import (
	"slices"
	"strconv"
	"strings"
)

// clocks is a logger's Lamport time and, if it keeps one, its vector clock.
type clocks struct {
	lamport   int64
	hasVector bool
	vector    []vectorEntry // sorted by logger
}

type vectorEntry struct {
	logger string
	count  int64
}

func (c *clocks) entry(logger string) *vectorEntry {
	i, found := slices.BinarySearchFunc(c.vector, logger, func(e vectorEntry, logger string) int {
		return strings.Compare(e.logger, logger)
	})
	if !found {
		c.vector = slices.Insert(c.vector, i, vectorEntry{logger: strings.Clone(logger)})
	}
	return &c.vector[i]
}

func (c *clocks) tick(logger string) {
	c.lamport++
	if c.hasVector {
		c.entry(logger).count++
	}
}

func (c *clocks) raise(logger string, count int64) {
	if c.hasVector && count > 0 {
		e := c.entry(logger)
		e.count = max(e.count, count)
	}
}

func (c *clocks) merge(token Token) {
	c.lamport = max(c.lamport, token.lamport)
	if c.hasVector {
		readVector(token.vector, c.raise)
	}
}

func (c *clocks) token() Token {
	return Token{lamport: c.lamport, vector: formatVector(c.vector)}
}

func (c *clocks) appendJSON(b []byte) []byte {
	b = strconv.AppendInt(append(b, `"clock":`...), c.lamport, 10)
	if !c.hasVector {
		return b
	}
	b = append(b, `,"vclock":{`...)
	for i, e := range c.vector {
		if i > 0 {
			b = append(b, ',')
		}
		b = strconv.AppendInt(append(appendQuoted(b, e.logger), ':'), e.count, 10)
	}
	return append(b, '}')
}
