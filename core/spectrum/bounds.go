package spectrum

import (
	"math"
	"slices"

	"instar.example/instar/core/fmath"
	"instar.example/instar/core/linear"
)

// bound is the greatest size of an entry of D, or of a derivative, wherever the real part of lambda is at least some value.
// A density's part is at most its whole weight, and by integration by parts, at most its variation over |lambda|.
type bound struct{ points, spread, variation float64 }

// beyond returns the bound for any lambda of at least some size.
func (u bound) beyond(size float64) float64 {
	if u.variation < u.spread*size {
		return u.points + u.variation/size
	}
	return u.points + u.spread
}

// bounds describes D to the right of a line.
type bounds struct {
	re float64
	// entries holds the bound of each entry's masses, and those of its first and second derivatives.
	entries [][3]bound
	// losses holds the rate at which each state decays without a lag. That only keeps the diagonal, lambda + loss,
	// further from zero, so it is left out of the masses.
	losses []float64
}

func (b *block) boundsAt(re float64) bounds {
	u := bounds{re, make([][3]bound, b.n*b.n), make([]float64, b.n)}
	b.fade(re)
	for i, m := range b.own {
		if row := m.entry / b.n; m.variation < 0 && b.ownLags[m.lag] == 0 && m.entry%b.n == row && !b.isRecord(row) && m.weight < min(0, re+re) {
			u.losses[row] -= m.weight
			continue
		}
		// The margin covers what happens between the nodes.
		lag, size, variation := b.ownLags[m.lag], math.Abs(b.faded[i]), float64(1.25*m.variation*b.waves.decay[m.lag])
		for order := range u.entries[m.entry] {
			if sum := &u.entries[m.entry][order]; m.variation < 0 {
				sum.points += size
			} else {
				sum.spread, sum.variation = sum.spread+size, sum.variation+variation
			}
			size, variation = float64(size*lag), float64(variation*lag)+size
		}
	}
	for i := range b.n {
		if !b.isRecord(i) {
			u.entries[i*b.n+i][1].points++
		}
	}
	return u
}

// radius returns a size of lambda beyond which D is so close to its diagonal that it has no root, and its
// determinant turns by less than half a circle more than the diagonal's.
func (b *block) radius(u bounds) (float64, error) {
	limit := 0.9
	if b.n > 2 {
		limit = fmath.Sin(3 / float64(b.n))
	}
	matrix, x, y := make([]float64, b.n*b.n), slices.Repeat([]float64{1}, b.n), make([]float64, b.n)
	// spectral bounds the spectral radius by the largest ratio in a step of the power method (Collatz 1942).
	spectral := func(radius float64) (most float64) {
		for i, loss := range u.losses {
			// |lambda + loss|^2 = |lambda|^2 + loss (loss + 2 Re(lambda))
			diagonal := radius
			if b.isRecord(i) {
				diagonal = 1
			} else if loss > 0 {
				diagonal = fmath.Hypot(radius, math.Sqrt(loss)*math.Sqrt(loss+(u.re+u.re)))
			}
			for e := i * b.n; e < (i+1)*b.n; e++ {
				matrix[e] = u.entries[e][0].beyond(radius) / diagonal
			}
		}
		for range 4 {
			most = 0
			for i := range y {
				y[i] = 0
				for j := range x {
					y[i] += float64(matrix[i*b.n+j] * x[j])
				}
				most = max(most, y[i]/x[i])
			}
			for i := range x {
				x[i] = math.Sqrt(x[i]*y[i]/most) + 1e-30
			}
		}
		return most
	}
	radius := 1 / b.longest
	for range 200 {
		most := spectral(radius)
		if most <= limit {
			return radius, nil
		}
		if radius *= min(max(math.Sqrt(most/limit), 1.15), 100); !(radius*b.longest < 1e9) {
			break
		}
	}
	if slices.ContainsFunc(b.members, func(state int) bool { return b.algebraic[state] }) {
		return 0, errUnbounded
	}
	return 0, errTooManyRoots
}

// reach returns how far lambda can move outwards from where D was evaluated, at some distance from 0,
// such that D stays invertible and its determinant turns by less than half a circle.
// That holds while D0^-1 (D - D0) has a small Frobenius norm.
func (b *block) reach(u bounds, distance float64) float64 {
	for e := range u.entries {
		b.steepest[e], b.sharpest[e] = u.entries[e][1].beyond(distance), u.entries[e][2].beyond(distance)
	}
	var exact, first, second float64
	for i := range b.n {
		row := b.row
		for k := range row {
			row[k] = math.Sqrt(b.inverse[i*b.n+k].Square())
		}
		for j := range b.n {
			var product linear.Complex
			var one, two float64
			for k, size := range row {
				product = product.Add(b.inverse[i*b.n+k].Mul(b.slope[k*b.n+j]))
				one, two = one+float64(size*b.steepest[k*b.n+j]), two+float64(size*b.sharpest[k*b.n+j])
			}
			exact, first, second = exact+product.Square(), first+float64(one*one), second+float64(two*two)
		}
	}
	allowed := float64(0.9 * min(1, 2/math.Sqrt(float64(b.n))))
	// Either h |D0^-1| max|D'|, or h |D0^-1 D0'| + h^2/2 |D0^-1| max|D''|, must stay within what is allowed.
	curved := (allowed + allowed) / (math.Sqrt(exact) + math.Sqrt(math.FMA(allowed+allowed, math.Sqrt(second), exact)))
	return max(allowed/math.Sqrt(first), curved)
}
