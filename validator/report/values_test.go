package report

import (
	"encoding/json"
	"testing"

	"github.com/tlatrace/tlatrace/tla/value"
)

func TestALongQueueIsNotWrittenOutAtEachStep(t *testing.T) {
	const steps = 3000
	queue := value.Tuple()
	var states []value.Value
	for i := range steps {
		if queue = queue.Append(value.Int(i)); i%2 == 1 {
			queue = queue.Slice(1, queue.Len())
		}
		states = append(states, queue)
	}
	data, err := json.Marshal(timelineOf(t, statesAsResult(states...)).Values)
	if err != nil || len(data) > 60*steps {
		t.Errorf("the values of %d steps take %d bytes (%v)", steps, len(data), err)
	}
}

func TestALogInAMessageIsNotWrittenOutAtEachStep(t *testing.T) {
	const steps = 2000
	log, message := value.Tuple(), value.Fields("log")
	var states []value.Value
	for i := range steps {
		log = log.Append(value.Int(i))
		states = append(states, value.Set(message.New(log)))
	}
	data, err := json.Marshal(timelineOf(t, statesAsResult(states...)).Values)
	if err != nil || len(data) > 100*steps {
		t.Errorf("the values of %d steps take %d bytes (%v)", steps, len(data), err)
	}
}
