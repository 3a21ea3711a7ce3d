package simulate

import "slices"

// beforeStart is the place of a time before t = 0, where the history applies.
const beforeStart = -1

// cutEvery is how many steps make one panel of an integral over the past. Steps are short where the
// past is sharp, so such panels see all of it.
const cutEvery = 24

// piece is one channel over one step. With x the share of the step and w = x(1 - x), it is
//
//	start + x change + w (bend + x skew + w wiggle).
//
// An accumulating channel's start is the total so far, and rest its rounding error.
type piece struct{ start, rest, change, bend, skew, wiggle float64 }

// since is the change from the start of another step to the start of this one.
func (p *piece) since(other *piece) float64 { return (p.start - other.start) + (p.rest - other.rest) }

// gain is the change from the start of the step.
func (p *piece) gain(x float64) float64 {
	w := float64(x * (1 - x))
	return float64(x*p.change) + float64(w*(p.bend+float64(x*p.skew)+float64(w*p.wiggle)))
}

// slope is the derivative by x.
func (p *piece) slope(x float64) float64 {
	w := float64(x * (1 - x))
	return p.change + float64((1-x-x)*(p.bend+float64(x*p.skew)+float64((w+w)*p.wiggle))) + float64(w*p.skew)
}

// span is a step's start, and the inverse of its length.
type span struct{ start, inverse float64 }

func (s span) share(time float64) float64 { return float64((time - s.start) * s.inverse) }

// track is one run's recent steps. The last may be a draft of the step being tried.
type track struct {
	steps  []span
	pieces []piece // by step, then channel
	cuts   []float64
	tidyAt int // the number of steps at which to forget old ones
	drafts bool
	taken  int

	logScale float64 // a perturbation has been divided by exp of this
	horizon  float64 // the latest time that may be read
	latest   float64 // the latest time that has been read, if that is in the last step
}

// past answers the look-ups of a block of runs.
type past struct {
	channels int
	tracks   []track
	vectors  bool // AVX2 may be used
}

func (t *track) reset() {
	*t = track{steps: t.steps[:0], pieces: t.pieces[:0], cuts: t.cuts[:0]}
}

// draft returns the pieces of a new last step, in place of any earlier draft.
func (t *track) draft(start, length float64, channels int) []piece {
	t.discard(channels)
	t.steps, t.drafts = append(t.steps, span{start, 1 / length}), true
	t.pieces = slices.Grow(t.pieces, channels)[:len(t.pieces)+channels]
	return t.pieces[len(t.pieces)-channels:]
}

func (t *track) discard(channels int) {
	if t.drafts {
		t.steps, t.pieces, t.drafts = t.steps[:len(t.steps)-1], t.pieces[:len(t.pieces)-channels], false
	}
}

// keep makes the draft a step, which ends at a time. If it ends at a jump, integrals are cut there.
func (t *track) keep(end float64, jump bool) {
	t.drafts = false
	if t.taken++; jump || t.taken == cutEvery {
		t.cuts, t.taken = append(t.cuts, end), 0
	}
}

// forget drops the steps that end before a time, and says when that is next worth the copying.
func (t *track) forget(before float64, channels int) {
	stale := 0
	for stale+1 < len(t.steps) && t.steps[stale+1].start < before {
		stale++
	}
	t.steps, t.pieces = t.steps[:copy(t.steps, t.steps[stale:])], t.pieces[:copy(t.pieces, t.pieces[stale*channels:])]
	t.tidyAt = len(t.steps) + max(32, len(t.steps)/2)
	stale, _ = slices.BinarySearch(t.cuts, before)
	t.cuts = slices.Delete(t.cuts, 0, stale)
}
