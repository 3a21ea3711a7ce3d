package lanes

import (
	"math"

	"instar.example/instar/core/formula"
)

// portable applies a pure or fused operation to each lane. The common ones have loops of their own only for speed.
func portable(op formula.Op, dst, a, b, c []float64) {
	a, b, c = a[:len(dst)], b[:len(dst)], c[:len(dst)]
	if op >= formula.FirstFused {
		inner, outer, swapped := op.Parts()
		if portable(inner, dst, a, b, b); swapped {
			op, a, b = outer, c, dst
		} else {
			op, a, b = outer, dst, c
		}
	}
	switch op {
	case formula.Add:
		for i := range dst {
			dst[i] = a[i] + b[i]
		}
	case formula.Sub:
		for i := range dst {
			dst[i] = a[i] - b[i]
		}
	case formula.Mul:
		for i := range dst {
			dst[i] = a[i] * b[i]
		}
	case formula.Div:
		for i := range dst {
			dst[i] = a[i] / b[i]
		}
	case formula.FMA:
		for i := range dst {
			dst[i] = math.FMA(a[i], b[i], c[i])
		}
	case formula.Neg:
		for i := range dst {
			dst[i] = -a[i]
		}
	case formula.Abs:
		for i := range dst {
			dst[i] = math.Abs(a[i])
		}
	case formula.Exp, formula.Expm1, formula.Log, formula.Log1p, formula.Sin, formula.Cos:
		f := formula.Elementary[op]
		for i := range dst {
			dst[i] = f(a[i])
		}
	default:
		for i := range dst {
			dst[i] = op.Eval(a[i], b[i], c[i])
		}
	}
}
