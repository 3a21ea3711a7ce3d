package formula

// Levels says which values of its argument make a switch flip.
type Levels uint8

// The kinds of Levels.
const (
	AtZero Levels = iota
	AtIntegers
	AtKnots
)

// Switch is a place where an expression stops being smooth: where Arg crosses one of some levels.
type Switch struct {
	Arg    *Node
	Levels Levels
	Curve  *Curve // for AtKnots
	Jumps  bool   // the value jumps, not only a derivative
}

// SwitchAt returns the switch that a node's own operation has, if any.
// So that no narrow bell is stepped over, a square counts as one at its root, and exp of a square where it fades.
func (g *Graph) SwitchAt(n *Node) (Switch, bool) {
	switch n.Op {
	case Less, LessEq, Equal, NotEqual:
		return Switch{Arg: g.Sub(n.Args[0], n.Args[1]), Jumps: true}, true
	case Min, Max:
		return Switch{Arg: g.Sub(n.Args[0], n.Args[1])}, true
	case Abs:
		return Switch{Arg: n.Args[0]}, true
	case Mul:
		return Switch{Arg: n.Args[0]}, n.Args[0] == n.Args[1] && !switchesAtRoot(n.Args[0])
	case Exp:
		return Switch{Arg: g.Add(n.Args[0], g.Const(36))}, isBell(n.Args[0])
	case Floor, Ceil:
		return Switch{Arg: n.Args[0], Levels: AtIntegers, Jumps: true}, true
	case Round:
		return Switch{Arg: g.Add(n.Args[0], g.Const(0.5)), Levels: AtIntegers, Jumps: true}, true
	case Mod:
		return Switch{Arg: g.Div(n.Args[0], n.Args[1]), Levels: AtIntegers, Jumps: true}, true
	case Measured:
		return Switch{Arg: n.Args[0], Levels: AtKnots, Curve: n.Curve, Jumps: n.Curve.jumps}, true
	}
	return Switch{}, false
}

// switchesAtRoot reports whether n's own switch is where n reaches zero, so that its square needs none.
func switchesAtRoot(n *Node) bool {
	return n.Op == Abs || n.Op == Mul && n.Args[0] == n.Args[1] || (n.Op == Min || n.Op == Max) && (n.Args[0].Is(0) || n.Args[1].Is(0))
}

func isBell(exponent *Node) (bell bool) {
	if exponent.Reads(ReadsState | ReadsHost) {
		return false
	}
	Walk([]*Node{exponent}, func(n *Node) bool {
		bell = bell || !n.IsFixed() && (n.Op == Abs || n.Op == Pow || n.Op == Mul && n.Args[0] == n.Args[1])
		return n.Op.IsPure()
	})
	return bell
}

// SwitchesIn returns the switches that can be foreseen as v moves through expressions: those whose argument
// is a pure function of v. One inside an integral counts where it meets that integral's ends or other switches.
func (g *Graph) SwitchesIn(v *Node, roots ...*Node) []Switch {
	var switches []Switch
	position := map[Switch]int{}
	owner := func(m *Node) *Node {
		if _, ok := g.SwitchAt(m); ok && (m.Mentions(v) || !m.IsClosed()) {
			return m
		}
		return nil
	}
	for _, m := range g.Corners(roots, owner, g.Places) {
		s, ok := g.SwitchAt(m)
		if !ok || !s.Arg.Mentions(v) || !isPureIn(s.Arg, v) {
			continue
		}
		key := s
		key.Jumps = false
		if i, known := position[key]; known {
			switches[i].Jumps = switches[i].Jumps || s.Jumps
		} else {
			position[key] = len(switches)
			switches = append(switches, s)
		}
	}
	return switches
}

// Places returns the ends of an integral or sum, and the jumps of its body that have a formula.
func (g *Graph) Places(binder *Node) []*Node {
	body, v, from, to := binder.Binding()
	places := []*Node{from, to}
	Walk([]*Node{body}, func(n *Node) bool {
		if !n.Mentions(v) || n.Op.Binds() {
			return false
		}
		if s, ok := g.SwitchAt(n); ok && s.Jumps && s.Levels == AtZero {
			if line, ok := g.Line(s.Arg, v); ok && line.Slope.IsFixed() && line.Offset.IsFixed() {
				places = append(places, g.Root(line))
			}
		}
		return true
	})
	return Distinct(places)
}

func isPureIn(n, v *Node) bool {
	pure := true
	Walk([]*Node{n}, func(m *Node) bool {
		moves := m.Mentions(v) && m != v
		pure = pure && (!moves || m.Op.IsPure() || m.Op == Measured)
		return moves
	})
	return pure
}
