package match

import "github.com/tlatrace/tlatrace/tla/value"

// Constant reads a constant that is given as JSON, for a spec without model
// values. Each plain array in it is a set.
func Constant(logged value.Value) value.Value { return (&Constants{}).read(logged, nil) }

// Constants reads the constants that are given as JSON. A string names the model value so called.
// An object's keys are read by how the spec looks them up, which LookUp is told. Arrays and null
// are sets, unless their [Place] is told that the spec uses them only as sequences.
type Constants struct {
	Models map[string]value.Value

	// objects holds each object read so far whose keys could be read otherwise.
	objects []*object
	changed bool

	places Place             // has each constant's inside it
	arrays map[string]*Kinds // by constant
}

type object struct {
	logged, read value.Value
	keysAre      Sort // Strings or Ints, once the spec has been seen to use them so
}

// Read returns the value of a constant.
func (c *Constants) Read(name string, logged value.Value) value.Value {
	at := c.places.in(name)
	if marks := at.marks(logged); marks != nil {
		if c.arrays == nil {
			c.arrays = map[string]*Kinds{}
		}
		c.arrays[name] = marks
	}
	return c.read(logged, at)
}

// Arrays returns kinds that say only where the arrays of a constant lie. c may be nil.
func (c *Constants) Arrays(name string) *Kinds {
	if c == nil {
		return nil
	}
	return c.arrays[name]
}

// HasDoubts reports whether the spec may mean something otherwise than it was read.
func (c *Constants) HasDoubts() bool { return len(c.objects)+len(c.arrays) > 0 }

func (c *Constants) read(logged value.Value, at *Place) value.Value {
	collect := value.Set
	if at != nil && at.isSequence && logged.Kind() != value.KindSet {
		collect = value.Tuple
	}
	switch logged.Kind() {
	case value.KindString:
		if model, known := c.Models[logged.Text()]; known {
			return model
		}
	case value.KindNull:
		return collect()
	case value.KindSet, value.KindArray:
		element := func(e value.Value) value.Value { return c.read(e, at.in(elementsPlace)) }
		return collect(each(logged.Elems(), element)...)
	case value.KindFunction:
		return c.readFunction(logged, at)
	}
	return logged
}

func (c *Constants) readFunction(logged value.Value, at *Place) value.Value {
	o := c.objectFor(logged)
	keys := each(logged.Keys(), func(key value.Value) value.Value {
		switch {
		case o != nil && o.keysAre == Strings:
			return key
		case o != nil && o.keysAre == Ints:
			return namedKey(key)
		}
		return c.read(key, at.in(keysPlace))
	})
	entry := func(key value.Value) value.Value { return c.read(logged.Get(key), at.at(key)) }
	read := value.ShapeOf(keys...).New(each(logged.Keys(), entry)...)
	if o != nil {
		o.read = read
	}
	return read
}

// objectFor returns the entry for an object, if its keys need not be strings.
func (c *Constants) objectFor(logged value.Value) *object {
	models, numbers := 0, 0
	for _, key := range logged.Keys() {
		switch {
		case key.Kind() != value.KindString:
			return nil
		case c.Models[key.Text()].IsValid():
			models++
		case namedKey(key).Kind() == value.KindInt:
			numbers++
		}
	}
	if models == 0 && (numbers == 0 || numbers < logged.Len()) {
		return nil
	}
	for _, o := range c.objects {
		if o.logged.Equal(logged) {
			return o
		}
	}
	c.objects = append(c.objects, &object{logged: logged})
	return c.objects[len(c.objects)-1]
}

// Doubtful returns the set of the objects, as they were read, whose keys the
// spec may mean otherwise.
func (c *Constants) Doubtful() value.Value {
	all := value.Set()
	for _, o := range c.objects {
		all = all.With(o.read)
	}
	return all
}

// LookUp notes that the spec looks up, in one of the Doubtful objects, keys of those kinds.
func (c *Constants) LookUp(read value.Value, keys *Kinds) {
	for _, o := range c.objects {
		if o.keysAre != 0 || !o.read.Equal(read) {
			continue
		}
		for _, name := range o.logged.Keys() {
			switch model := c.Models[name.Text()]; {
			case model.IsValid() && keys.Has(name) && !keys.Has(model):
				o.keysAre, c.changed = Strings, true
			case namedKey(name).IsValid() && keys.Is(Ints) && !keys.admits(name) && c.areNumbers(o.logged):
				o.keysAre, c.changed = Ints, true
			}
		}
	}
}

func (c *Constants) areNumbers(logged value.Value) bool {
	for _, key := range logged.Keys() {
		if namedKey(key).Kind() != value.KindInt {
			return false
		}
	}
	return true
}

// Revised reports whether, since it was last asked, the spec's uses have changed how something is read.
func (c *Constants) Revised() (revised bool) {
	revised, c.changed = c.places.revise() || c.changed, false
	return revised
}
