package spectrum

import (
	"errors"
	"math"
	"slices"

	"instar.example/instar/core/linear"
)

// maxEvaluations bounds the work on one block, counted in masses and matrix operations.
const maxEvaluations = 400_000_000

var (
	errTooManyRoots = errors.New("the lags are so long beside the fastest rate that there are too many roots to search")
	errUnbounded    = errors.New("a stage's births repeat its own past births too strongly for the roots to be bounded")
)

// block is the characteristic matrix of some states that all act on one another:
//
//	D(lambda) = lambda I - sum of weight exp(-lambda lag),
//
// with 1 in place of lambda in the row of a record. Its states are rescaled to take their units out.
type block struct {
	*Solver
	members  []int
	n        int
	scale    []float64
	longest  float64
	work     int
	fadedFor float64

	matrix, slope, inverse []linear.Complex
	// For reach: the bounds of the first and second derivatives, and the sizes in one row of the inverse.
	steepest, sharpest, row []float64
}

// stretch is the masses from first up to end, which are on one entry and at consecutive lags.
type stretch struct{ entry, lag, first, end int }

func (s stretch) goesOnWith(entry, lag int) bool {
	return entry == s.entry && lag == s.lag+s.end-s.first
}

// gather takes the block's masses from the solver's list.
func (b *block) gather() {
	b.own, b.ownLags, b.stretches, b.longest, b.fadedFor = b.own[:0], b.ownLags[:0], b.stretches[:0], 0, math.NaN()
	index := slices.Repeat([]int{-1}, len(b.lags))
	entry, i, j := -1, 0, 0
	for _, m := range b.list {
		if m.entry != entry {
			entry, i, j = m.entry, slices.Index(b.members, m.entry/b.size), slices.Index(b.members, m.entry%b.size)
		}
		if i < 0 || j < 0 {
			continue
		}
		if index[m.lag] < 0 {
			index[m.lag], b.ownLags, b.longest = len(b.ownLags), append(b.ownLags, b.lags[m.lag]), max(b.longest, b.lags[m.lag])
		}
		if last := len(b.stretches) - 1; last < 0 || !b.stretches[last].goesOnWith(i*b.n+j, index[m.lag]) {
			b.stretches = append(b.stretches, stretch{i*b.n + j, index[m.lag], len(b.own), len(b.own)})
		}
		b.stretches[len(b.stretches)-1].end++
		factor := b.scale[j] / b.scale[i]
		b.own = append(b.own, mass{i*b.n + j, index[m.lag], m.weight * factor, m.variation * factor})
	}
}

func (b *block) isRecord(i int) bool { return b.algebraic[b.members[i]] }

// fade weighs the masses for a real part of lambda, which stays the same all along a line.
func (b *block) fade(re float64) {
	if re == b.fadedFor {
		return
	}
	b.waves.fade(re, b.ownLags)
	b.faded, b.fadedFor = b.faded[:0], re
	for _, m := range b.own {
		b.faded = append(b.faded, m.weight*b.waves.decay[m.lag])
	}
}

// waveSums returns the sum of weight (cosine + i sine), and that of the same times the lag.
func waveSums(weights, lags, cosine, sine []float64) (sum, moment linear.Complex) {
	lags, cosine, sine = lags[:len(weights)], cosine[:len(weights)], sine[:len(weights)]
	for i, weight := range weights {
		term := linear.Complex{Re: cosine[i], Im: sine[i]}.Scale(weight)
		sum, moment = sum.Add(term), moment.Add(term.Scale(lags[i]))
	}
	return sum, moment
}

// evaluate computes the matrix, its derivative and its inverse. It returns the determinant's phase, or 0 at a root.
func (b *block) evaluate(lambda linear.Complex) linear.Complex {
	b.work += 20*len(b.ownLags) + len(b.own) + 4*b.n*b.n*b.n + 200
	clear(b.matrix)
	clear(b.slope)
	b.fade(lambda.Re)
	b.waves.turn(lambda.Im, b.ownLags)
	for _, s := range b.stretches {
		sum, moment := waveSums(b.faded[s.first:s.end], b.ownLags[s.lag:], b.waves.cosine[s.lag:], b.waves.sine[s.lag:])
		b.matrix[s.entry], b.slope[s.entry] = b.matrix[s.entry].Sub(sum), b.slope[s.entry].Add(moment)
	}
	for i := range b.n {
		if diagonal := i*b.n + i; b.isRecord(i) {
			b.matrix[diagonal].Re++
		} else {
			b.matrix[diagonal] = b.matrix[diagonal].Add(lambda)
			b.slope[diagonal].Re++
		}
	}
	return linear.Invert(b.inverse, b.matrix, b.n)
}

// newtonStep returns det D over its derivative, after evaluate.
func (b *block) newtonStep() linear.Complex {
	var trace linear.Complex
	for i := range b.n {
		for k := range b.n {
			trace = trace.Add(b.inverse[i*b.n+k].Mul(b.slope[k*b.n+i]))
		}
	}
	return trace.Inverse()
}
