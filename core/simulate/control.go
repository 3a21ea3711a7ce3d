package simulate

import (
	"cmp"
	"fmt"
	"math"

	"instar.example/instar/core/fmath"
	"instar.example/instar/core/lanes"
	"instar.example/instar/core/table"
)

const (
	// MaxSteps is the most steps that one run of a flow may try. A run fails early if its pace shows that it needs far more.
	MaxSteps = 200_000_000
	// maxPieces bounds the memory of one run's past, at 48 bytes each.
	maxPieces = 4 << 20

	maxPasses    = 8
	settledShift = 0.2 // tolerances
)

// propose sets the next step to try, so that it ends on the next jump if it would come near it.
func (s *flowSimulator) propose(lane int) {
	c, t := &s.courses[lane], s.courses[lane].track
	if c.pass > 0 {
		t.latest = 0
		return
	}
	length := c.proposal
	if c.shortLag < length && length < 2.5*c.shortLag {
		length = c.shortLag // cheaper than iterating
	}
	jump, until := c.agenda.next(c.t, length), s.courses[lane].Until
	if math.IsNaN(jump) {
		s.end(lane, Outcome{Status: table.Failed, Time: c.t, Message: "a condition on t switches too often to follow"})
		return
	}
	var margin float64
	c.end, c.lands = c.t+length, false
	if near := c.t + float64(1.01*length); near >= jump || near >= until {
		margin = c.agenda.margin(min(jump, until))
		c.end, c.lands = min(jump, until), jump <= until+margin
		if c.lands && jump >= until-margin {
			c.end = until
		}
	}
	for _, f := range s.forecasters {
		f.cover(c, lane, s.runs[lane], s.stride[lane])
	}
	s.now[lane], s.length[lane], s.endTime[lane], t.latest = c.t, c.end-c.t, c.end, 0
	if t.horizon = c.end + c.agenda.margin(c.end); c.lands {
		s.endTime[lane] = max(c.t, c.end-margin-margin)
	}
}

// judge accepts, repeats or rejects the step that a run has tried.
func (s *flowSimulator) judge(lane int) {
	c, t := &s.courses[lane], s.courses[lane].track
	worst, shift, length := s.overall[outWorstError][lane], s.overall[outWorstShift][lane], s.length[lane]
	overlaps := t.latest > c.t && t.latest > math.FMA(1e-9, length, c.t)+c.agenda.margin(c.t)
	if overlaps {
		c.shortLag = max(c.end-t.latest, 0)
	}
	switch {
	case !isFinite(worst):
		s.reject(lane, 0.2)
	case overlaps && (c.pass == 0 || shift > settledShift && worst <= 1+shift):
		if c.pass == maxPasses || c.pass > 1 && shift > 0.7*c.shift {
			s.reject(lane, 0.5)
			break
		}
		// The step read its own span, so it is tried again with what it found there.
		s.store(lane)
		for i := range s.list {
			s.in[inChange][i][lane], s.in[inMidpoint][i][lane] = s.out[outChange][i][lane], s.out[outMidpoint][i][lane]
		}
		c.pass, c.shift = c.pass+1, shift
	case worst > 1:
		s.raiseFloors(lane)
		s.reject(lane, max(0.2, s.overall[outGrowth][lane]))
	default:
		s.accept(lane)
	}
	if c.attempts++; c.attempts-c.paced == s.paceInterval && s.runs[lane] != lanes.Idle {
		s.checkPace(lane)
	}
}

func (s *flowSimulator) store(lane int) {
	pieces := s.draft(lane, s.length[lane])
	for i := range pieces {
		p := &pieces[i]
		p.change, p.bend, p.skew, p.wiggle = s.out[outChange][i][lane], s.out[outBend][i][lane], s.out[outSkew][i][lane], s.out[outWiggle][i][lane]
	}
}

func (s *flowSimulator) accept(lane int) {
	c, t, length := &s.courses[lane], s.courses[lane].track, s.length[lane]
	s.store(lane)
	t.keep(c.end, c.lands)
	if len(t.steps) >= t.tidyAt {
		t.forget(c.t-c.reach-c.agenda.margin(c.t), len(s.list))
	}
	born := unborn * s.overall[outLargest][lane]
	for i, ch := range s.list {
		value := s.out[outValue][i][lane]
		if s.in[inRate][i][lane] = s.out[outRate][i][lane]; !ch.accumulates() {
			s.in[inValue][i][lane] = value
		}
		if math.Abs(value) > born {
			s.in[inUnborn][i][lane] = 0
		}
		if ch.floor > 0 {
			s.in[inFloor][i][lane] = max(s.in[inFloor][i][lane], ch.floor*math.Abs(value))
		} else if c.end >= c.floorEnd {
			s.in[inFloor][i][lane] = 0
		}
	}
	growth := min(s.overall[outGrowth][lane], 5)
	if c.rejected {
		growth = min(growth, 1)
	}
	// A step that was cut short says little against the length that was proposed.
	if next := length * growth; next > c.proposal || length > 0.5*c.proposal || growth < 1 && length > 0.1*c.proposal {
		c.proposal = next
	}
	s.stride[lane], s.error[lane] = max(length, 0.8*s.stride[lane]), max(s.overall[outWorstError][lane], 1e-4)
	c.t, c.fresh, c.pass, c.rejected = c.end, c.lands, 0, false
	if c.lands {
		c.agenda.pass()
	}
	if s.LogScale != nil {
		s.rescale(lane)
	}
	if len(t.pieces) > maxPieces {
		s.end(lane, Outcome{Status: table.Failed, Time: c.t, Message: "the past that the model reads has too many steps to keep; shorten the lag or loosen the tolerance"})
	}
}

func (s *flowSimulator) reject(lane int, factor float64) {
	c := &s.courses[lane]
	c.proposal, c.rejected = s.length[lane]*min(factor, 0.9), true
	if c.pass > 0 {
		c.pass = 0
		s.predict(lane)
	}
	if c.proposal < max(0x1p-50*c.t, 1e-200) {
		outcome := s.diagnose(lane)
		outcome.Time = c.t
		s.end(lane, outcome)
	}
}

// raiseFloors lets channels that are leaving zero be judged against the size that the rejected step says they will
// reach. Against their own size no step would pass, however short. A step that is unstable says nothing.
func (s *flowSimulator) raiseFloors(lane int) {
	leaving := func(i int) bool {
		ch := s.list[i]
		return ch.form != logarithm && s.in[inValue][i][lane] == 0 && (ch.form == plain || s.in[inRate][i][lane] == 0)
	}
	for i := range s.list {
		change, rate := s.out[outChange][i][lane], s.out[outRate][i][lane]
		turning := change > 0 && rate < 0 || change < 0 && rate > 0
		if leaving(i) && turning || !leaving(i) && s.out[outError][i][lane]*s.Tolerance > 0.01 {
			return
		}
	}
	c := &s.courses[lane]
	for i := range s.list {
		if size := math.Abs(s.out[outChange][i][lane]); leaving(i) && size > s.in[inFloor][i][lane] {
			s.in[inFloor][i][lane], c.floorEnd = size, max(c.floorEnd, c.end)
		}
	}
}

// state returns a state's value at t, and its rate of change divided by that value.
func (s *flowSimulator) state(lane, i int) (size, growth float64) {
	value, rate := s.in[inValue][i][lane], s.in[inRate][i][lane]
	if s.list[i].form == logarithm {
		home := s.courses[lane].home
		return math.Abs(s.firsts[i][home]) * fmath.Exp(value-s.firsts[len(s.System.States)+1+i][home]), rate
	}
	return math.Abs(value), rate / value
}

// diagnose says why no step from t is short enough.
func (s *flowSimulator) diagnose(lane int) Outcome {
	c := &s.courses[lane]
	for i, ch := range s.list {
		size, growth := s.state(lane, i)
		if ch.form == record {
			size = math.Abs(s.in[inRate][i][lane])
		}
		if ch.form != running && size > huge || !ch.accumulates() && size > 0 && growth*c.t > 1e10 && isFinite(growth) {
			return Outcome{Status: table.Diverged, Message: s.nameOf(i) + " grows without bound"}
		}
	}
	for other := range s.rater.Runs {
		s.rater.Runs[other] = lanes.Idle
	}
	for _, ahead := range []float64{0, s.length[lane], 64 * s.length[lane]} {
		s.aimRater(lane, ahead+c.agenda.margin(c.t), ahead)
		s.rater.Run(lane + 1)
		for i, rates := range s.raterRates {
			if math.IsNaN(rates[lane]) {
				return Outcome{Status: table.Failed, Message: NotANumber(s.machine, int(s.runs[lane]), "the rate of "+s.nameOf(i))}
			} else if !isFinite(rates[lane]) {
				return Outcome{Status: table.Failed, Message: "the rate of " + s.nameOf(i) + " is infinite"}
			}
		}
	}
	return Outcome{Status: table.Failed, Message: "no step is short enough to follow " + s.nameOf(s.worst(s.out[outError], lane)) + "; its rate may be singular here"}
}

func (s *flowSimulator) nameOf(channel int) string {
	if channel < len(s.System.States) {
		return s.System.States[channel].Name
	}
	return "an integral over the past"
}

func (s *flowSimulator) worst(values [][]float64, lane int) (channel int) {
	for i := range values {
		if values[i][lane] > values[channel][lane] {
			channel = i
		}
	}
	return channel
}

// stepLimit is the most steps that a run may try.
func (s *flowSimulator) stepLimit() int { return cmp.Or(s.job.MaxSteps, MaxSteps) }

// checkPace ends a run that cannot finish within the limit on steps.
func (s *flowSimulator) checkPace(lane int) {
	c := &s.courses[lane]
	needed := (s.courses[lane].Until - c.t) / (c.t - c.checked) * float64(s.paceInterval)
	if c.checked, c.paced = c.t, c.attempts; needed < 2*float64(s.stepLimit()) && c.attempts < s.stepLimit() {
		return
	}
	cause := "a rate may be switching back and forth at a threshold, or the run is too long for the model's time scale"
	for i, ch := range s.list {
		turnover := s.out[outGross][i][lane] * s.stride[lane]
		if ch.form == plain {
			turnover /= math.Abs(s.in[inValue][i][lane])
		}
		if !ch.accumulates() && turnover > 1 {
			cause = "the model looks stiff: " + s.nameOf(i) + " turns over much faster than it changes"
			break
		}
	}
	s.end(lane, Outcome{Status: table.Failed, Time: c.t, Message: fmt.Sprintf("too many steps, each about %.2g long; %s", s.stride[lane], cause)})
}
