// Command porcupine checks with Porcupine a history that tools/compare has written.
// It is built in a module of its own, so that the project does not depend on Porcupine.
//
//	porcupine cell|keys|whole TRACE
package main

import (
	"encoding/json"
	"hash/maphash"
	"log"
	"os"

	"github.com/anishathalye/porcupine"
)

type call[T any] struct {
	Start, End int64
	Event      string
	Args       []T `json:"event_args"`
}

func read[T any](path string) (history []porcupine.Operation) {
	f, err := os.Open(path)
	if err != nil {
		log.Panic(err)
	}
	for lines := json.NewDecoder(f); lines.More(); {
		c := &call[T]{}
		if err := lines.Decode(c); err != nil {
			log.Panic(err)
		}
		history = append(history, porcupine.Operation{Input: c, Call: c.Start, Return: c.End})
	}
	return history
}

var seed = maphash.MakeSeed()

func model[S comparable, T any](first S, step func(S, *call[T]) (bool, S)) porcupine.Model {
	return porcupine.Model{
		Init: func() any { return first },
		Step: func(state, input, _ any) (bool, any) { return step(state.(S), input.(*call[T])) },
		Hash: func(state any) uint64 { return maphash.Comparable(seed, state.(S)) },
	}
}

func cell(held int, c *call[int]) (bool, int) {
	switch c.Event {
	case "Load":
		return held == c.Args[0], held
	case "Set":
		return true, c.Args[0]
	case "Mismatch":
		return held != c.Args[0], held
	case "Exchange":
		return held == c.Args[0], c.Args[1]
	case "TryExchange":
		if held == c.Args[0] {
			return true, c.Args[1]
		}
	}
	return true, held
}

func note(text string, c *call[string]) (bool, string) {
	switch c.Event {
	case "Show":
		return text == c.Args[1], text
	case "Replace":
		return true, c.Args[1]
	}
	return true, text + c.Args[1]
}

func digit(c *call[string]) byte { return c.Args[0][0] - '0' }

func notes(texts [10]string, c *call[string]) (fits bool, _ [10]string) {
	fits, texts[digit(c)] = note(texts[digit(c)], c)
	return fits, texts
}

func byKey(history []porcupine.Operation) [][]porcupine.Operation {
	parts := make([][]porcupine.Operation, 10)
	for _, op := range history {
		d := digit(op.Input.(*call[string]))
		parts[d] = append(parts[d], op)
	}
	return parts
}

func main() {
	var holds bool
	switch path := os.Args[2]; os.Args[1] {
	case "cell":
		holds = porcupine.CheckOperations(model(-1, cell), read[int](path))
	case "keys":
		m := model("", note)
		m.Partition = byKey
		holds = porcupine.CheckOperations(m, read[string](path))
	default:
		holds = porcupine.CheckOperations(model([10]string{}, notes), read[string](path))
	}
	if !holds {
		os.Exit(1)
	}
}
