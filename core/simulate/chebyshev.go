package simulate

import (
	"math"

	"instar.example/instar/core/fmath"
)

// fitNodes is the number of values that a fit takes, and of terms in its polynomial.
const fitNodes = 16

// chebyshev interpolates on [-1, 1] at the extremes of the Chebyshev polynomial of degree 15, which include both ends.
var chebyshev = newChebyshev()

type chebyshevRule struct {
	nodes [fitNodes]float64
	// analyse turns values into the coefficient of each Chebyshev polynomial. powers holds those polynomials.
	analyse, powers [fitNodes][fitNodes]float64
}

func newChebyshev() (rule chebyshevRule) {
	const degree = fitNodes - 1
	halfAtEnds := func(i int) float64 {
		if i == 0 || i == degree {
			return 0.5
		}
		return 1
	}
	rule.powers[0][0], rule.powers[1][1] = 1, 1
	for k := range fitNodes {
		rule.nodes[k] = fmath.Cos(math.Pi * float64(degree-k) / degree)
		for i := range fitNodes {
			rule.analyse[k][i] = 2 * halfAtEnds(k) * halfAtEnds(i) * fmath.Cos(math.Pi*float64(k*(degree-i)%(2*degree))/degree) / degree
			// T[k] = 2 x T[k-1] - T[k-2]
			if k >= 2 {
				if rule.powers[k][i] = -rule.powers[k-2][i]; i > 0 {
					rule.powers[k][i] += rule.powers[k-1][i-1] + rule.powers[k-1][i-1]
				}
			}
		}
	}
	return rule
}

// fit returns the coefficient of each power in the polynomial through some values, and the size of its last three
// Chebyshev terms, which shows how far it may miss between them.
func (rule *chebyshevRule) fit(values *[fitNodes]float64) (powers [fitNodes]float64, miss float64) {
	for k := fitNodes - 1; k >= 0; k-- {
		coefficient := 0.0
		for i, weight := range rule.analyse[k] {
			coefficient += float64(weight * values[i])
		}
		for i := k % 2; i <= k; i += 2 {
			powers[i] += float64(coefficient * rule.powers[k][i])
		}
		if k >= fitNodes-3 {
			miss += math.Abs(coefficient)
		}
	}
	return powers, miss
}
