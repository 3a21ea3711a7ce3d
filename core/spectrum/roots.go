package spectrum

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"instar.example/instar/core/linear"
)

// Roots returns the rightmost roots of a run's equilibrium, with Im >= 0, from right to left. There are fewer than
// wanted only if the model has no more, or if the others lie too far left to be found.
// It also returns how many roots in all have a positive real part, a pair counting two.
func (s *Solver) Roots(run, wanted int) (roots []linear.Complex, unstable int, err error) {
	if err := s.load(run); err != nil {
		return nil, 0, err
	}
	sizes := make([]float64, s.size*s.size)
	for _, m := range s.list {
		sizes[m.entry] += math.Abs(m.weight)
	}
	known := math.Inf(-1) // every root to the right of this is in the list, or beyond those wanted
	for _, members := range linear.Blocks(sizes, s.size) {
		n, own := len(members), linear.Submatrix(sizes, s.size, members)
		if math.IsInf(linear.Largest(own), 0) {
			return nil, 0, errNotFinite
		}
		matrix := func() []linear.Complex { return make([]linear.Complex, n*n) }
		b := &block{Solver: s, members: members, n: n, scale: linear.Balance(own, n), matrix: matrix(), slope: matrix(), inverse: matrix()}
		b.steepest, b.sharpest, b.row = make([]float64, n*n), make([]float64, n*n), make([]float64, n)
		h := &hunt{block: b, rate: linear.Largest(own), wanted: wanted}
		if b.gather(); b.longest == 0 {
			err = h.eigenvalues()
		} else {
			err = h.run()
		}
		if err != nil {
			return nil, 0, err
		}
		roots, unstable, known = append(roots, h.roots...), unstable+h.unstable, max(known, h.certain)
	}
	roots = slices.DeleteFunc(roots, func(root linear.Complex) bool { return root.Re < known })
	if len(roots) == 0 {
		return nil, 0, errors.New("the linearised equations have no root within reach")
	}
	slices.SortFunc(roots, rightFirst)
	return roots[:min(wanted, len(roots))], unstable, nil
}

func rightFirst(a, b linear.Complex) int {
	return cmp.Or(cmp.Compare(b.Re, a.Re), cmp.Compare(a.Im, b.Im))
}

// Multiplicity is how many roots a root with Im >= 0 stands for.
func Multiplicity(root linear.Complex) int {
	if root.Im == 0 {
		return 1
	}
	return 2
}

// line is a vertical line, and how many roots lie to its right.
type line struct {
	re    float64
	count int
}

// hunt finds a block's rightmost roots. Newton's method finds roots, and the argument principle counts those to the
// right of vertical lines. Lines are added until the two agree, so no root can have been missed.
type hunt struct {
	*block
	rate   float64 // the block's fastest
	wanted int

	lines    []line           // from right to left
	roots    []linear.Complex // likewise; a multiple root is repeated
	unstable int
	certain  float64 // all roots to the right of this have been found
}

// rounded puts a root that is on an axis but for rounding exactly on it.
func (h *hunt) rounded(root linear.Complex) linear.Complex {
	if math.Abs(root.Re) <= math.FMA(1e-13, root.Abs(), float64(4e-16*h.rate)) {
		root.Re = 0
	}
	return root
}

func (h *hunt) eigenvalues() error {
	h.certain = math.Inf(-1)
	if h.isRecord(0) {
		return nil // a record that does not depend on itself adds no root
	}
	matrix := make([]float64, h.n*h.n)
	for _, m := range h.own {
		matrix[m.entry] += m.weight
	}
	values, ok := linear.Eigenvalues(matrix, h.n)
	if !ok {
		return errors.New("the eigenvalues do not converge")
	}
	for _, value := range values {
		if value = h.rounded(value); value.Re > 0 {
			h.unstable += Multiplicity(value)
		}
		h.roots = append(h.roots, value)
	}
	return nil
}

// between counts the roots found with a real part in (left, right], a pair as two or as one.
func (h *hunt) between(left, right float64) (count, distinct int) {
	for _, root := range h.roots {
		if root.Re > left && root.Re <= right {
			count, distinct = count+Multiplicity(root), distinct+1
		}
	}
	return count, distinct
}

func (h *hunt) run() error {
	radius, err := h.radius(h.boundsAt(0))
	if err != nil {
		return err
	}
	h.lines = []line{{radius, 0}}
	if err := h.addLine(0, -1e-7/h.longest); err != nil {
		return err
	}
	axis := h.lines[1]
	for round := 0; err == nil; round++ {
		strip := h.firstUnexplained()
		h.certain = h.lines[strip-1].re
		if _, found := h.between(h.certain, math.Inf(1)); found >= h.wanted {
			break
		}
		if err = h.narrow(strip); round > 200+20*h.wanted {
			err = errTooManyRoots
		}
	}
	if _, found := h.between(h.certain, math.Inf(1)); found == 0 {
		return err
	}
	onAxis, _ := h.between(axis.re, 0)
	h.unstable = axis.count - onAxis
	return nil
}

// firstUnexplained returns the index of the first line with roots to its right that have not been found.
func (h *hunt) firstUnexplained() int {
	for i, l := range h.lines {
		if count, _ := h.between(l.re, math.Inf(1)); count != l.count {
			return i
		}
	}
	return len(h.lines)
}

// narrow adds a line within the strip to the right of a line, or to the left of all lines.
func (h *hunt) narrow(strip int) error {
	right, unit := h.lines[strip-1].re, 1/h.longest
	// Each such step to the left can multiply the number of roots by e^2.
	left := right - (unit + unit)
	next := left
	if strip < len(h.lines) {
		left = h.lines[strip].re
		next = math.FMA(0.5, right-left, left)
		if right-left < 1e-5*min(unit, h.rate) {
			return h.repeat(left, right, h.lines[strip].count)
		}
	}
	if len(h.roots) >= h.wanted {
		// Best is a line just beyond the last root that is wanted.
		last, gap := h.roots[h.wanted-1].Re, float64(0.1*min(unit, h.rate))
		if beyond := slices.IndexFunc(h.roots, func(root linear.Complex) bool { return root.Re < last }); beyond >= 0 {
			gap = min(gap, float64(0.5*(last-h.roots[beyond].Re)))
		}
		if guess := last - gap; guess > left+gap && guess < right-float64(0.5*gap) {
			next = guess
		}
	}
	return h.addLine(next, float64(1e-3*(right-next)))
}

// repeat explains a thin strip's count by a multiple root.
func (h *hunt) repeat(left, right float64, count int) error {
	i := slices.IndexFunc(h.roots, func(root linear.Complex) bool { return root.Re > left && root.Re <= right })
	if found, _ := h.between(left, math.Inf(1)); i < 0 || found > count {
		return errors.New("the roots that were found do not match their count")
	}
	h.roots = slices.Insert(h.roots, i, h.roots[i])
	return nil
}

var errOnLine = errors.New("the roots lie too close together to count")

// addLine counts the roots to the right of a line, which is moved aside if it meets one, and looks for those near it.
func (h *hunt) addLine(re, aside float64) (err error) {
	for try := 0; try == 0 || errors.Is(err, errOnLine) && try < 4; try++ {
		var count int
		var seeds []linear.Complex
		if count, seeds, err = h.count(re); err == nil {
			at, _ := slices.BinarySearchFunc(h.lines, re, func(l line, re float64) int { return cmp.Compare(re, l.re) })
			h.lines = slices.Insert(h.lines, at, line{re, count})
			slices.SortFunc(seeds, rightFirst)
			for i, seed := range seeds[:min(len(seeds), h.wanted+6)] {
				if found, _ := h.between(re, math.Inf(1)); found < count || len(h.roots) < h.wanted || count == 0 && i < 2 {
					h.polish(seed)
				}
			}
		}
		re, aside = re+aside, float64(aside*7)
	}
	return err
}

// count follows the determinant up a line in steps too short for it to turn half a circle. Beyond the radius its
// phase is that of the diagonal, which closes the contour. It also returns Newton's estimates where roots are near.
func (h *hunt) count(re float64) (count int, seeds []linear.Complex, err error) {
	u := h.boundsAt(re)
	radius, err := h.radius(u)
	if size := (linear.Complex{Re: re, Im: radius}).Abs(); err == nil && size > h.validTo {
		err = h.resolve(1.2 * size)
		h.gather()
		u = h.boundsAt(re)
	}
	if err != nil {
		return 0, nil, err
	}
	lambda := linear.Complex{Re: re}
	phase, turned := h.evaluate(lambda), 0.0
	var estimate linear.Complex
	distance, closing := math.Inf(1), true
	for {
		step, newton := h.reach(u, lambda.Im), h.newtonStep()
		if phase == (linear.Complex{}) || !(step > 1e-11*max(lambda.Abs(), 1/h.longest)) {
			return 0, nil, errOnLine
		}
		if h.work > maxEvaluations {
			return 0, nil, errTooManyRoots
		}
		if closing && newton.Square() > distance {
			seeds = append(seeds, estimate)
		}
		estimate, distance, closing = lambda.Sub(newton), newton.Square(), newton.Square() <= distance
		if lambda.Im >= radius {
			break
		}
		lambda.Im = min(lambda.Im+step, radius)
		next := h.evaluate(lambda)
		phase, turned = next, turned+next.Mul(phase.Conj()).Arg()
	}
	outer := 0.0
	for i, loss := range u.losses {
		if diagonal := lambda.Add(linear.Complex{Re: loss}); !h.isRecord(i) {
			outer, phase = outer+diagonal.Arg(), phase.Mul(diagonal.Conj().Scale(1/diagonal.Abs()))
		}
	}
	return int(math.Round((outer + phase.Arg() - turned) / math.Pi)), seeds, nil
}

// polish runs Newton's method from a seed, and adds the root that it finds unless that is known.
func (h *hunt) polish(lambda linear.Complex) {
	last := math.Inf(1)
	for range 80 {
		size := max(lambda.Abs(), min(1/h.longest, h.rate))
		if lambda.Im = math.Abs(lambda.Im); lambda.Im < 1e-7*size {
			lambda.Im = 0
		}
		isKnown := func(root linear.Complex) bool { return root.Sub(lambda).Abs() < 1e-6*size }
		if !(lambda.Abs() <= h.validTo) || !(lambda.Re*h.longest > -300) || slices.ContainsFunc(h.roots, isKnown) {
			return
		}
		var step linear.Complex
		if h.evaluate(lambda) != (linear.Complex{}) {
			step = h.newtonStep()
		}
		// At a multiple root the steps stop shrinking at about the square root of the rounding error.
		if lambda = lambda.Sub(step); step.Abs() < 1e-13*size || step.Abs() < 1e-7*size && step.Abs() >= last {
			root := h.rounded(lambda)
			at, _ := slices.BinarySearchFunc(h.roots, root, rightFirst)
			h.roots = slices.Insert(h.roots, at, root)
			return
		}
		last = step.Abs()
	}
}
