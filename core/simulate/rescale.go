package simulate

import (
	"math"
	"slices"

	"instar.example/instar/core/fmath"
	"instar.example/instar/core/formula"
)

func (c *channels) perturbedChannels() []int {
	isPerturbed := func(n *formula.Node) bool { return n.Index >= c.Perturbed && n.Index < len(c.System.States) }
	var perturbed []int
	for i, ch := range c.list {
		reads := slices.Concat(formula.Find(formula.State, ch.rate), formula.Find(formula.Past, ch.rate))
		if c.Perturbed > 0 && i >= c.Perturbed && (i < len(c.System.States) || slices.ContainsFunc(reads, isPerturbed)) {
			perturbed = append(perturbed, i)
		}
	}
	return perturbed
}

// rescale brings a run's perturbation, with its past, back to its first size once it has strayed far from it.
// The equations are linear in it, and the factor is a power of two, so nothing else changes.
func (s *flowSimulator) rescale(lane int) {
	c, t, size := &s.courses[lane], s.courses[lane].track, 0.0
	for _, i := range s.perturbed {
		switch value, _ := s.state(lane, i); s.list[i].form {
		case plain:
			size = max(size, value, math.Abs(s.out[outChange][i][lane]))
		case logarithm:
			size = max(size, value)
		case record:
			size = max(size, math.Abs(s.in[inRate][i][lane]))
		case running:
		}
	}
	_, exponent := math.Frexp(size / c.firstSize)
	if size == 0 || max(exponent, -exponent) < 20 {
		return
	}
	factor, shift := math.Ldexp(1, -exponent), float64(float64(exponent)*(fmath.Ln2Hi+fmath.Ln2Lo))
	t.logScale += shift
	for _, f := range s.forecasters {
		f.drop(lane)
	}
	for _, i := range s.perturbed {
		isLog := s.list[i].form == logarithm
		for at := i; at < len(t.pieces); at += len(s.list) {
			if p := &t.pieces[at]; isLog {
				p.start -= shift
			} else {
				*p = piece{p.start * factor, p.rest * factor, p.change * factor, p.bend * factor, p.skew * factor, p.wiggle * factor}
			}
		}
		if isLog {
			s.in[inValue][i][lane] -= shift
			continue
		}
		for _, input := range [...]int{inValue, inRate, inFloor} {
			s.in[input][i][lane] *= factor
		}
	}
}
