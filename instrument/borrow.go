package instrument

import (
	"fmt"
	"reflect"
	"slices"
	"sync"
	"unsafe"
)

// An argument of type any that reaches reflection is boxed on the heap by the
// caller, even while tracing is off. To keep that case free of allocation, the
// encoder borrows the argument: it hides from escape analysis the one block of
// memory that the interface points to, so that block may be on the caller's
// stack. Everything that the block points to is still declared to escape.
//
// No pointer into the block may be stored on the heap, where it would go stale
// when the stack moves. Reading fields by reflection stores none. Map iterators
// and users' marshalers might, so for them the block is first copied.

type interfaceWords struct{ typ, data unsafe.Pointer }

// escaped is never written, but the compiler cannot know that.
var escaped struct {
	enabled bool
	pointer unsafe.Pointer
}

// borrow returns x, and tells the compiler that only its contents escape. The
// directives keep out calls, which could move the stack under the integers.
//
//go:nosplit
//go:norace
//go:nocheckptr
//go:noinline
func borrow(x any) any {
	if escaped.enabled {
		escaped.pointer = *(*unsafe.Pointer)((*interfaceWords)(unsafe.Pointer(&x)).data)
	}
	var hidden any
	*(*[2]uintptr)(unsafe.Pointer(&hidden)) = *(*[2]uintptr)(unsafe.Pointer(&x))
	return hidden
}

// directReference returns nil if an interface holds a t in a box. Otherwise the
// block is what the t refers to, and it returns the type of that pointer or map.
func directReference(t reflect.Type) reflect.Type {
	if zero := reflect.Zero(t).Interface(); (*interfaceWords)(unsafe.Pointer(&zero)).data != nil {
		return nil
	}
	return soleReference(t)
}

func soleReference(t reflect.Type) reflect.Type {
	switch t.Kind() {
	case reflect.Pointer, reflect.Map:
		return t
	case reflect.Array:
		if t.Len() == 1 {
			return soleReference(t.Elem())
		}
	case reflect.Struct:
		for f := range t.Fields() {
			if f.Type.Size() > 0 && f.Type.Size() == t.Size() {
				return soleReference(f.Type)
			}
		}
	}
	return nil
}

// needsHeap reports whether encoding a borrowed t could store a pointer to its block.
func needsHeap(t reflect.Type) bool {
	reference := directReference(t)
	return callsMethod(t) || reference != nil && (reference.Kind() == reflect.Map || callsMethod(reference.Elem()))
}

// callsMethod reports whether t, or a logged part stored inside it, marshals itself.
func callsMethod(t reflect.Type) bool {
	switch {
	case formOf(t) == byMethod:
		return true
	case t.Kind() == reflect.Array:
		return callsMethod(t.Elem())
	case t.Kind() == reflect.Struct:
		return slices.ContainsFunc(slices.Collect(t.Fields()), func(f reflect.StructField) bool {
			return !isOmitted(f) && (f.Anonymous || !isHidden(f)) && callsMethod(f.Type)
		})
	}
	return false
}

// moveToHeap returns a value equal to a borrowed one that shares no block with it.
func moveToHeap(v reflect.Value) (reflect.Value, error) {
	referenceType := directReference(v.Type())
	if referenceType == nil {
		return shallowCopy(v), nil
	}
	// Retyping reaches the reference even if it is in an unexported field.
	whole, retyped := v.Interface(), reflect.Zero(referenceType).Interface()
	(*interfaceWords)(unsafe.Pointer(&retyped)).data = (*interfaceWords)(unsafe.Pointer(&whole)).data
	reference := reflect.ValueOf(retyped)
	moved := reflect.New(v.Type())
	switch into := reflect.NewAt(referenceType, moved.UnsafePointer()).Elem(); {
	case reference.IsNil():
	case referenceType.Kind() == reflect.Map:
		into.Set(reflect.MakeMapWithSize(referenceType, reference.Len()))
		key, elem := reflect.New(referenceType.Key()).Elem(), reflect.New(referenceType.Elem()).Elem()
		var it reflect.MapIter // stays on the stack
		for it.Reset(reference); it.Next(); {
			key.SetIterKey(&it)
			elem.SetIterValue(&it)
			into.SetMapIndex(key, elem)
		}
	case holdsLock(referenceType.Elem()):
		return reflect.Value{}, fmt.Errorf(
			"a %s holds a lock, so it cannot be copied for marshaling; log a snapshot of it",
			referenceType,
		)
	default:
		into.Set(shallowCopy(reference.Elem()).Addr())
	}
	return moved.Elem(), nil
}

func holdsLock(t reflect.Type) bool {
	switch {
	case t == reflect.TypeFor[sync.Mutex]():
		return true
	case t.Kind() == reflect.Array:
		return t.Len() > 0 && holdsLock(t.Elem())
	case t.Kind() == reflect.Struct:
		return slices.ContainsFunc(
			slices.Collect(t.Fields()),
			func(f reflect.StructField) bool { return holdsLock(f.Type) },
		)
	}
	return false
}

func shallowCopy(v reflect.Value) reflect.Value {
	copied := reflect.New(v.Type()).Elem()
	copied.Set(v)
	return copied
}
