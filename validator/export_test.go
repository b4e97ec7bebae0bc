package validator

// Plain returns o with every shortcut switched off.
func (o Options) Plain() Options {
	o.plain = true
	return o
}
