package lanes

import (
	"math"

	"instar.example/instar/core/fmath"
)

// PanelNodes is the number of Gauss-Legendre nodes in a panel.
const PanelNodes = 16

// GaussRule holds the nodes in (0, 1) and their weights; each has a mirror image in (-1, 0).
// The null rules measure the two highest Legendre components of the integrand, and so how well it is resolved.
type GaussRule struct {
	node, weight, evenNull, oddNull [PanelNodes / 2]float64
	vectors                         bool
}

var gauss = newGaussRule()

// Gauss returns the rule that integrals use.
func (m *Machine) Gauss() *GaussRule {
	rule := gauss
	rule.vectors = m.HasVectors()
	return &rule
}

// legendre returns the Legendre polynomials of degree 0 to PanelNodes at x.
func legendre(x float64) (p [PanelNodes + 1]float64) {
	p[0], p[1] = 1, x
	for n := 1; n < PanelNodes; n++ {
		p[n+1] = (float64(float64(2*n+1)*x*p[n]) - float64(float64(n)*p[n-1])) / float64(n+1)
	}
	return p
}

func newGaussRule() (rule GaussRule) {
	const n = PanelNodes
	for i := range rule.node {
		x := fmath.Cos(math.Pi * (float64(i) + 0.75) / (n + 0.5))
		var p [n + 1]float64
		var slope float64
		for range 8 {
			p = legendre(x)
			slope = n * math.FMA(-x, p[n], p[n-1]) / math.FMA(-x, x, 1)
			x -= p[n] / slope
		}
		weight := 2 / (math.FMA(-x, x, 1) * slope * slope)
		rule.node[i], rule.weight[i] = x, weight
		rule.evenNull[i] = weight * p[n-2] * math.Sqrt(2*n-3)
		rule.oddNull[i] = weight * p[n-1] * math.Sqrt(2*n-1)
	}
	return rule
}

// Place writes the nodes of [lo, hi] in increasing order.
func (rule *GaussRule) Place(nodes []float64, lo, hi float64) {
	half := float64(0.5 * (hi - lo))
	middle := lo + half
	if rule.vectors {
		placeVectors(rule, (*[PanelNodes]float64)(nodes), middle, half)
		return
	}
	for i, x := range rule.node {
		offset := float64(half * x)
		nodes[i], nodes[PanelNodes-1-i] = middle-offset, middle+offset
	}
}

// Apply returns, for values on [-1, 1], their integral, that of their size, and an estimate of the error.
func (rule *GaussRule) Apply(values []float64) (integral, size, roughness float64) {
	f := (*[PanelNodes]float64)(values)
	var sums [4]float64
	if rule.vectors {
		sumVectors(rule, f, &sums)
		return sums[0], sums[1], math.Abs(sums[2]) + math.Abs(sums[3])
	}
	// The terms are added in the order that suits vectors of four.
	var terms [len(sums)][PanelNodes / 2]float64
	for i, weight := range rule.weight {
		left, right := f[i], f[PanelNodes-1-i]
		terms[0][i], terms[1][i] = float64(weight*(left+right)), float64(weight*(math.Abs(left)+math.Abs(right)))
		terms[2][i], terms[3][i] = float64(rule.evenNull[i]*(left+right)), float64(rule.oddNull[i]*(left-right))
	}
	for k := range sums {
		t := &terms[k]
		sums[k] = ((t[0] + t[4]) + (t[1] + t[5])) + ((t[2] + t[6]) + (t[3] + t[7]))
	}
	return sums[0], sums[1], math.Abs(sums[2]) + math.Abs(sums[3])
}

// Weight returns the weight of node i, counted as Place writes them, on [-1, 1].
func (rule *GaussRule) Weight(i int) float64 { return rule.weight[min(i, PanelNodes-1-i)] }
