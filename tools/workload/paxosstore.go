package workload

import (
	"fmt"
	"io"
)

const nodes = 3

type view struct {
	maxBal, maxVBal int
	value           string // as JSON
}

type message struct {
	from, to int
	views    [nodes]view
	text     string
}

type cluster struct {
	*trace
	views    [nodes][nodes]view
	inFlight []message
}

// PaxosStore writes a correct run of one PaxosStore key, fully logged: each event
// has its name, arguments and updates, and the message that it receives. Ballots
// keep rising, so the set of messages grows throughout.
func PaxosStore(w io.Writer, events int) error {
	c := &cluster{trace: newTrace(w, 1)}
	for p := range nodes {
		for q := range nodes {
			c.views[p][q] = view{-1, -1, `{"#model":"None"}`}
		}
	}
	c.printf(`{"#trace":1,"spec":"paxosstore","constants":{"Participant":["p1","p2","p3"],"Repaired":true},` +
		`"complete":["state","msgs"]}` + "\n")
	for i := range events {
		c.printf(`{"clock":%d,`, i+1)
		if p := c.random.IntN(nodes); len(c.inFlight) == 0 {
			c.prepare(p)
		} else if !c.accept(p) {
			k := c.random.IntN(len(c.inFlight))
			m := c.inFlight[k]
			c.inFlight = append(c.inFlight[:k], c.inFlight[k+1:]...)
			c.receive(m)
		}
		c.printf("}\n")
	}
	return c.out.Flush()
}

func (v view) String() string {
	return fmt.Sprintf(`{"maxBal":%d,"maxVBal":%d,"maxVVal":%s}`, v.maxBal, v.maxVBal, v.value)
}

func (c *cluster) update(p, q int) string {
	return fmt.Sprintf(`{"op":"Update","path":["p%d","p%d"],"args":[%v]}`, p+1, q+1, c.views[p][q])
}

// send goes to one node, or with a negative one to all.
func (c *cluster) send(kind string, from, to int) {
	receivers, own := `"p1","p2","p3"`, c.views[from]
	if to >= 0 {
		receivers = fmt.Sprintf(`"p%d"`, to+1)
	}
	text := fmt.Sprintf(`{"type":%q,"from":"p%d","to":{"#set":[%s]},"state":{"p1":%v,"p2":%v,"p3":%v}}`,
		kind, from+1, receivers, own[0], own[1], own[2])
	for q := range nodes {
		if q == to || to < 0 && q != from {
			c.inFlight = append(c.inFlight, message{from, q, own, text})
		}
	}
	c.printf(`,"msgs":[{"op":"AddElement","path":[],"args":[%s]}]`, text)
}

func (c *cluster) prepare(p int) {
	own := &c.views[p][p]
	own.maxBal = (own.maxBal/nodes+1)*nodes + p
	c.printf(`"logger":"p%d","event":"Prepare","event_args":["p%[1]d",%d],"state":[%s]`,
		p+1, own.maxBal, c.update(p, p))
	c.send("Prepare", p, -1)
}

func (c *cluster) accept(p int) bool {
	own, promises, latest := &c.views[p][p], 0, view{maxVBal: -1, value: `"v"`}
	for _, v := range c.views[p] {
		if v.maxBal == own.maxBal {
			promises++
		}
		if v.maxVBal > latest.maxVBal {
			latest = v
		}
	}
	if own.maxBal%nodes != p || own.maxVBal == own.maxBal || 2*promises <= nodes {
		return false
	}
	own.maxVBal, own.value = own.maxBal, latest.value
	c.printf(`"logger":"p%d","event":"Accept","event_args":["p%[1]d",%d,%s],"state":[%s]`,
		p+1, own.maxBal, own.value, c.update(p, p))
	c.send("Accept", p, -1)
	return true
}

func (c *cluster) receive(m message) {
	theirs, seen, own := m.views[m.from], &c.views[m.to][m.from], &c.views[m.to][m.to]
	if seen.maxVBal < theirs.maxVBal {
		seen.maxVBal, seen.value = theirs.maxVBal, theirs.value
	}
	if own.maxBal <= theirs.maxVBal {
		own.maxVBal, own.value = theirs.maxVBal, theirs.value
	}
	seen.maxBal, own.maxBal = max(seen.maxBal, theirs.maxBal), max(own.maxBal, theirs.maxBal)
	c.printf(`"logger":"p%d","event":"OnMessage","event_args":["p%[1]d"],"bind":{"m":%s},"state":[%s,%s]`,
		m.to+1, m.text, c.update(m.to, m.from), c.update(m.to, m.to))
	if known := m.views[m.to]; known.maxBal < own.maxBal || known.maxVBal < own.maxVBal {
		c.send("ACK", m.to, m.from)
	}
}
