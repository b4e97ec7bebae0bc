package value_test

import (
	"fmt"

	"github.com/tlatrace/tlatrace/tla/value"
)

func Example() {
	ballots := value.Set(value.Int(2), value.Int(1))
	vote := value.Fields("bal", "val").New(value.Int(1), value.String("v1"))

	// A change makes a new value, and leaves the old one as it was.
	fmt.Println(ballots.With(value.Int(3)), ballots)
	fmt.Println(vote.Put(value.String("bal"), value.Int(2)))
	fmt.Println(ballots.Equal(value.Range(1, 2)))
	// Output:
	// {1, 2, 3} {1, 2}
	// [bal |-> 2, val |-> "v1"]
	// true
}
