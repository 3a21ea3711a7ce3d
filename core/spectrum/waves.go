package spectrum

import (
	"instar.example/instar/core/formula"
	"instar.example/instar/core/lanes"
)

const waveLanes = 128

// waves computes the two factors of exp(-lambda lag) for many lags at once.
type waves struct {
	fader, turner wave
	// decay is exp(-Re(lambda) lag), and cosine and sine are the parts of exp(-i Im(lambda) lag).
	decay, cosine, sine []float64
}

// wave is some functions of a product.
type wave struct {
	frame   *lanes.Frame
	product []float64
	results [][]float64
}

func newWaves(m *lanes.Machine) waves {
	newWave := func(ops ...formula.Op) wave {
		g := formula.NewGraph()
		product := g.Leaf(formula.Slot)
		var results []*formula.Node
		for _, op := range ops {
			results = append(results, g.Apply(op, product))
		}
		frame := m.NewFrame(lanes.Compile(g, results...), waveLanes)
		return wave{frame, frame.Input(product), frame.Outputs()}
	}
	return waves{fader: newWave(formula.Exp), turner: newWave(formula.Cos, formula.Sin)}
}

// at sets each of dst to its function of factor times each lag.
func (w *wave) at(factor float64, lags []float64, dst ...*[]float64) {
	for first := 0; first == 0 || first < len(lags); first += waveLanes {
		part := lags[first:min(first+waveLanes, len(lags))]
		for i, lag := range part {
			w.product[i] = factor * lag
		}
		w.frame.Run(len(part))
		for k, values := range dst {
			*values = append((*values)[:first], w.results[k][:len(part)]...)
		}
	}
}

func (w *waves) fade(re float64, lags []float64) { w.fader.at(-re, lags, &w.decay) }
func (w *waves) turn(im float64, lags []float64) { w.turner.at(-im, lags, &w.cosine, &w.sine) }
