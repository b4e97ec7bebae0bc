package ir

// analyze finds the Facts of the Funcs that are new. Recursive ones depend on
// one another, so it goes round until nothing changes.
func (l *Lowerer) analyze() {
	funcs := l.Funcs[l.analyzed:]
	l.analyzed = len(l.Funcs)
	for changed := true; changed; {
		changed = false
		l.round++
		for i := len(funcs) - 1; i >= 0; i-- { // callees mostly come after callers
			f := funcs[i]
			if f.Body == nil { // an error cut its lowering short
				continue
			}
			facts := l.facts(f.Body)
			if f.Domain != nil {
				facts.join(l.facts(f.Domain))
			}
			if facts.close(f.serial); facts.Outermost == Closed {
				facts.Effects &^= UsesParam
			}
			if (len(f.Params) == 0 || f.Domain != nil) && f.Outer == nil && facts.Level == ConstantLevel {
				f.Drawn = f.Domain != nil && facts.Effects&Volatile != 0
				facts.Effects &^= Volatile
			}
			if len(f.Params) > 0 {
				facts.Loops, facts.Keeps = true, 0
			}
			changed = changed || facts != f.Facts
			f.Facts, f.Height = facts, f.Body.height()
		}
	}
}

func (f *Facts) join(g Facts) {
	f.Level, f.Outermost = max(f.Level, g.Level), min(f.Outermost, g.Outermost)
	f.Vars, f.Effects, f.Loops = f.Vars|g.Vars, f.Effects|g.Effects, f.Loops || g.Loops
}

// close accounts for the binding of the slots from serial inwards.
func (f *Facts) close(serial int) {
	if f.Outermost >= serial {
		f.Outermost = Closed
	}
}

func (l *Lowerer) facts(n *Node) Facts {
	if n.pass == l.round {
		return n.Facts
	}
	f := Facts{Outermost: Closed}
	for _, kid := range n.Kids {
		f.join(l.facts(kid))
	}
	switch n.Op {
	case Var:
		f.Level, f.Vars = StateLevel, Bit(n.Index)
	case Bound:
		f.Outermost = n.Slot.Serial
	case Param:
		f.Outermost, f.Effects = n.Slot.Serial, UsesParam
	case Lazy:
		f = l.facts(n.Slot.Def)
	case Let:
		for _, slot := range n.Slots {
			if slot.Def != nil {
				l.facts(slot.Def)
			}
		}
		for _, arg := range n.Args {
			if arg != nil {
				l.facts(arg)
			}
		}
	case Call, Apply:
		f.join(n.Func.Facts)
	case Native:
		if f.join(l.Describe(n)); n.Name == "TLCEval" && f.Level == ConstantLevel && f.Outermost == Closed {
			f.Effects &^= Volatile // which is what it is for
		}
	case Hidden:
		f.Level, f.Effects = max(f.Level, StateLevel), f.Effects|UsesHidden
	case Invalid:
		f.Level = Level(n.Index)
	case Prime, Unchanged, Compose:
		if f.Level > ConstantLevel || f.Effects&UsesParam != 0 || n.Op != Prime {
			f.Level = max(f.Level, ActionLevel)
		}
	case Enabled:
		f.Level, f.Loops = StateLevel, true
	case Always, Eventually, Fair:
		f.Level = TemporalLevel
	case Forall, Exists, Choose, Filter, Function, Map, Lambda:
		f.close(n.Slots[0].Serial)
		f.Loops = true
	case Except:
		f.close(n.Slots[0].Serial)
	}
	f.Keeps = keeps(n)
	n.Facts, n.pass = f, l.round
	return f
}

func keeps(n *Node) (kept uint64) {
	switch n.Op {
	case Unchanged:
		return listedVars(n.Kids[0], 0)
	case Equal:
		left, right := n.Kids[0].Core(), n.Kids[1].Core()
		if left.Op == Prime && right.Op == Var && left.Kids[0].Core().Op == Var {
			return listedVars(left.Kids[0], 0) & listedVars(right, 0)
		}
	case And:
		for _, kid := range n.Kids {
			kept |= kid.Keeps
		}
	case Or:
		kept = ^kept
		for _, kid := range n.Kids {
			kept &= kid.Keeps
		}
	case If:
		return n.Kids[1].Keeps & n.Kids[2].Keeps
	case Exists:
		return n.Kids[1].Keeps
	case Call:
		return n.Func.Keeps
	case Let, Lazy:
		return n.Inner().Keeps
	}
	return kept
}

// listedVars returns the variables in a tuple of variables, at any depth.
func listedVars(n *Node, depth int) (listed uint64) {
	if n = n.Core(); n.Op == Var && n.Index < 63 {
		return Bit(n.Index)
	}
	for _, kid := range n.Kids {
		if n.Op == Tuple && depth < 8 {
			listed |= listedVars(kid, depth+1)
		}
	}
	return listed
}

func (n *Node) height() (height int) {
	if n == nil {
		return 0
	}
	if n.knownHeight > 0 {
		return n.knownHeight
	}
	for _, kid := range n.Kids {
		height = max(height, kid.height())
	}
	for _, slot := range n.Slots {
		height = max(height, slot.Def.height())
	}
	n.knownHeight = height + 1
	return n.knownHeight
}
