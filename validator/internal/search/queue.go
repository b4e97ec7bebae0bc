package search

// queue is a heap. The highest priority comes first, and among equals the newest.
type queue[T any] struct {
	items  []queued[T]
	pushed int
}

type queued[T any] struct {
	priority int64
	age      int
	item     T
}

func (a *queued[T]) beats(b *queued[T]) bool {
	return a.priority > b.priority || a.priority == b.priority && a.age > b.age
}

func (q *queue[T]) len() int { return len(q.items) }

func (q *queue[T]) push(priority int64, item T) {
	q.pushed++
	q.items = append(q.items, queued[T]{priority, q.pushed, item})
	for i := len(q.items) - 1; i > 0 && q.items[i].beats(&q.items[(i-1)/2]); i = (i - 1) / 2 {
		q.items[i], q.items[(i-1)/2] = q.items[(i-1)/2], q.items[i]
	}
}

func (q *queue[T]) pop() T {
	top, last := q.items[0].item, len(q.items)-1
	q.items[0], q.items = q.items[last], q.items[:last]
	for i, kid := 0, 1; kid < last; i, kid = kid, 2*kid+1 {
		if kid+1 < last && q.items[kid+1].beats(&q.items[kid]) {
			kid++
		}
		if !q.items[kid].beats(&q.items[i]) {
			break
		}
		q.items[i], q.items[kid] = q.items[kid], q.items[i]
	}
	return top
}
