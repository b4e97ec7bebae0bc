package match

import "github.com/tlatrace/tlatrace/tla/value"

// Constant reads a constant that is given as JSON, for a spec without model
// values. Each plain array in it is a set.
func Constant(logged value.Value) value.Value { return (&Constants{}).Read(logged) }

// Constants reads the constants that are given as JSON. Arrays and null are sets,
// and a string names the model value so called. An object's keys are read by how
// the spec looks them up, which LookUp is told.
type Constants struct {
	Models map[string]value.Value

	// objects holds each object read so far whose keys could be read otherwise.
	objects []*object
	changed bool
}

type object struct {
	logged, read value.Value
	keysAre      Sort // Strings or Ints, once the spec has been seen to use them so
}

// Read returns the value of a constant.
func (c *Constants) Read(logged value.Value) value.Value {
	switch logged.Kind() {
	case value.KindString:
		if model, known := c.Models[logged.Text()]; known {
			return model
		}
	case value.KindNull:
		return value.Set()
	case value.KindSet, value.KindArray:
		return value.Set(each(logged.Elems(), c.Read)...)
	case value.KindFunction:
		return c.readFunction(logged)
	}
	return logged
}

func (c *Constants) readFunction(logged value.Value) value.Value {
	o := c.objectFor(logged)
	keys := each(logged.Keys(), func(key value.Value) value.Value {
		switch {
		case o != nil && o.keysAre == Strings:
			return key
		case o != nil && o.keysAre == Ints:
			return namedKey(key)
		}
		return c.Read(key)
	})
	read := value.ShapeOf(keys...).New(each(logged.Elems(), c.Read)...)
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

// Revised reports whether, since it was last asked, LookUp has changed how some object is read.
func (c *Constants) Revised() (revised bool) {
	revised, c.changed = c.changed, false
	return revised
}
