package formula

// A fused operation is two of + - * / in one instruction, each rounded as usual, which saves storing the first's result.
// It stands only in compiled programs, never in a graph.
const (
	FirstFused Op = Sum + 1
	LastFused     = FirstFused + 4*6 - 1
)

// IsArithmetic reports whether an operation can be fused.
func (op Op) IsArithmetic() bool { return op >= Add && op <= Div }

// Fuse returns the operation outer(inner(a, b), c), or if swapped, outer(c, inner(a, b)).
func Fuse(inner, outer Op, swapped bool) Op {
	form := outer - Add
	if swapped && (outer == Sub || outer == Div) {
		form = 4 + form/2
	}
	return FirstFused + 4*form + inner - Add
}

// Parts undoes Fuse.
func (op Op) Parts() (inner, outer Op, swapped bool) {
	form := (op - FirstFused) / 4
	return Add + (op-FirstFused)%4, [...]Op{Add, Sub, Mul, Div, Sub, Div}[form], form >= 4
}
