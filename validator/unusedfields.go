package validator

import (
	"slices"

	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
	"github.com/tlatrace/tlatrace/validator/internal/search"
)

// warnOfUnusedFields names each field of an UpdateRec that the record lacks. As in the Java tracer's
// semantics, such a field changes nothing, so only a step that was taken shows it.
func (v *validation) warnOfUnusedFields(n *search.Node) {
	if n.Event == nil || n.Hidden || n.Inner || n.State == nil {
		return
	}
	for i, log := range n.Event.Logs {
		// After any other op, the record may no longer be the one that was updated.
		for _, u := range slices.Backward(log.Updates) {
			if u.Op != "UpdateRec" {
				break
			}
			for _, field := range v.fieldsLacked(n.State[i], u) {
				if name := v.info.Vars[i] + "." + field.Text(); v.isNewField(name) {
					v.warnings.Add(
						n.Event.Pos().Errorf("UpdateRec gives %s the field %s, which it lacks; that was not checked",
							v.info.Vars[i], field.Text()),
					)
				}
			}
		}
	}
}

// isNewField reports whether a field is yet to be warned of. A few are enough.
func (v *validation) isNewField(name string) bool {
	if len(v.unusedFields) == 20 || slices.Contains(v.unusedFields, name) {
		return false
	}
	v.unusedFields = append(v.unusedFields, name)
	return true
}

func (v *validation) fieldsLacked(record value.Value, u tracefmt.Update) (lacked []value.Value) {
	for _, step := range u.Path {
		key := v.info.Matcher.Key(step, record)
		if !key.IsValid() {
			return nil
		}
		record = record.Get(key)
	}
	if u.Args[0].Kind() != value.KindFunction {
		return nil
	}
	for _, name := range u.Args[0].Keys() {
		if name.Kind() == value.KindString && !v.info.Matcher.Field(name, record).IsValid() {
			lacked = append(lacked, name)
		}
	}
	return lacked
}
