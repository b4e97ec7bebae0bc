// Package simnet is a network that loses, repeats and reorders messages. It
// runs its nodes on the caller's goroutine, so a seed replays exactly.
package simnet

import (
	"math/rand/v2"
	"slices"
)

const (
	timeoutRate   = 0.03 // of the turns of [Network.Run]
	lossRate      = 0.10 // of messages
	duplicateRate = 0.10
)

// Copies draws a message's fate: it arrives 0, 1 or 2 times.
func Copies(random *rand.Rand) int {
	switch chance := random.Float64(); {
	case chance < lossRate:
		return 0
	case chance < lossRate+duplicateRate:
		return 2
	default:
		return 1
	}
}

// Handler is a node's way of receiving a message.
type Handler func(from string, message any)

type packet struct {
	from, to string
	message  any
}

// Network holds the messages in flight, oldest first.
type Network struct {
	// AtMostOnce stops it from repeating messages.
	AtMostOnce bool

	random   *rand.Rand
	nodes    map[string]Handler
	inFlight []packet
}

// New returns an empty network. Each stream of a seed has faults of its own.
func New(seed uint64, stream int) *Network {
	return &Network{random: rand.New(rand.NewPCG(seed, uint64(stream))), nodes: map[string]Handler{}}
}

// Port is where a node is attached.
type Port struct {
	Name    string
	network *Network
}

// Attach adds a node.
func (n *Network) Attach(name string, receive Handler) Port {
	n.nodes[name] = receive
	return Port{name, n}
}

// Send puts a copy of message in flight for each receiver.
func (p Port) Send(message any, receivers ...string) {
	for _, to := range receivers {
		p.network.inFlight = append(p.network.inFlight, packet{p.Name, to, message})
	}
}

// Run delivers messages in random order, with faults, and now and then fires a
// timer. A timer is fired until it returns false. Run returns when no message
// or timer is left.
func (n *Network) Run(timers ...func() (again bool)) {
	timers = slices.Clone(timers)
	for len(timers) > 0 || len(n.inFlight) > 0 {
		if len(timers) > 0 && (len(n.inFlight) == 0 || n.random.Float64() < timeoutRate) {
			if i := n.random.IntN(len(timers)); !timers[i]() {
				timers = slices.Delete(timers, i, i+1)
			}
			continue
		}
		p := n.take(n.random.IntN(len(n.inFlight)))
		copies := Copies(n.random)
		if copies > 1 && !n.AtMostOnce {
			n.inFlight = append(n.inFlight, p)
		}
		if copies > 0 {
			n.deliver(p)
		}
	}
}

// RoundTrip stages a race that chance might miss. For each peer in turn, it
// delivers and repeats the last message that from had sent it before the call,
// and then delivers the peer's answers to from. All else stays in flight.
func (n *Network) RoundTrip(from string, peers ...string) {
	var requests []packet
	for _, peer := range peers {
		for i, p := range slices.Backward(n.inFlight) {
			if p.from == from && p.to == peer {
				requests = append(requests, n.take(i))
				break
			}
		}
	}
	for _, request := range requests {
		before := len(n.inFlight)
		n.deliver(request)
		if !n.AtMostOnce {
			n.deliver(request)
		}
		sent := slices.Clone(n.inFlight[before:])
		n.inFlight = n.inFlight[:before]
		for _, p := range sent {
			if p.to == from {
				n.deliver(p)
			} else {
				n.inFlight = append(n.inFlight, p)
			}
		}
	}
}

func (n *Network) take(i int) packet {
	p := n.inFlight[i]
	n.inFlight = slices.Delete(n.inFlight, i, i+1)
	return p
}

func (n *Network) deliver(p packet) { n.nodes[p.to](p.from, p.message) }

// Repeat gives a node a copy of each message for it that is in flight and wanted,
// oldest first. They all stay in flight, as in a spec whose messages are a set.
func (n *Network) Repeat(to string, wanted func(from string, message any) bool) {
	for _, p := range slices.Clone(n.inFlight) {
		if p.to == to && wanted(p.from, p.message) {
			n.deliver(p)
		}
	}
}
