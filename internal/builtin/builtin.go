// Package builtin lists the specs that come with tlatrace.
package builtin

import (
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/specmap/cassandra"
	"github.com/tlatrace/tlatrace/specmap/eagervoting"
	"github.com/tlatrace/tlatrace/specmap/paxos"
	"github.com/tlatrace/tlatrace/specmap/paxosepr"
	"github.com/tlatrace/tlatrace/specmap/paxosstore"
	"github.com/tlatrace/tlatrace/specmap/twophase"
)

// All holds the built-in encodings.
var All = []*specmap.Encoding{
	paxosstore.Spec, paxosstore.Votes, eagervoting.Spec, paxos.Spec, paxosepr.Spec, cassandra.Spec, twophase.Spec,
}
