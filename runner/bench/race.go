package main

import (
	"cmp"
	"fmt"
	"log"
	"math"
)

// enough is the CPU time, in seconds, after which a slow program is not timed again.
const enough = 15

// entrant is a program in a race, with its least times so far.
type entrant struct {
	timing
	name    string
	measure func() timing
	// reference, if set, is that of a problem of its own.
	reference []float64
	// limit, if set, is the most by which it may miss the reference, in place of the work's own limit.
	limit float64
	runs  int
	spent float64
}

// enterPeer allows any error short of one that shows that the peer cannot be solving the same problem.
func enterPeer(name string, measure func() timing) *entrant {
	return &entrant{name: name, measure: measure, limit: 0.2}
}

// run times the program once more.
func (e *entrant) run() *entrant {
	t := e.measure()
	if e.spent += t.cpu; e.runs > 0 {
		t.cpu, t.wall = min(t.cpu, e.cpu), min(t.wall, e.wall)
	}
	e.timing, e.runs = t, e.runs+1
	return e
}

// race times some programs by turns, so that a busy spell of the machine does not fall on one alone.
func (b *bench) race(entrants ...*entrant) {
	for round := range b.repeats {
		for _, e := range entrants {
			if e.runs == round && e.spent < enough {
				e.run()
			}
		}
	}
}

// miss is the largest error of some answers: relative, or absolute for those below 1.
func miss(answers, reference []float64) float64 {
	if len(answers) < len(reference) || len(reference) == 0 {
		return math.NaN()
	}
	worst := 0.0
	for i, want := range reference {
		worst = max(worst, math.Abs(answers[i]-want)/max(1, math.Abs(want)))
	}
	return worst
}

// matched returns instar at the loosest power of ten of tolerance at which it is as accurate as a peer,
// which missed by some error.
func (b *bench) matched(t trial, reference []float64, peer string, missed float64) *entrant {
	for exponent := 4; ; exponent++ {
		loose := t.with("accuracy=1e-%d", exponent)
		if miss(b.once(loose).answers, reference) <= missed || exponent == 10 {
			e := b.instar(fmt.Sprintf("instar at 1e-%d, as accurate as %s", exponent, peer), loose)
			e.limit = missed
			return e
		}
	}
}

// compare races some programs, and prints them beside the first. It fails if one misses the reference by more than its limit.
func (b *bench) compare(title, unit string, units float64, reference []float64, limit float64, entrants ...*entrant) {
	b.race(entrants...)
	fmt.Fprintf(b.table, "%s\tCPU per %s\tbeside the first\tworst error\n", title, unit)
	for _, e := range entrants {
		each, missed := fmt.Sprintf("%.3g ms", e.cpu/units*1e3), miss(e.answers, reference)
		if seconds := e.cpu / units; seconds < 1e-6 {
			each = fmt.Sprintf("%.3g ns", seconds*1e9)
		}
		if e.reference != nil {
			missed = miss(e.answers, e.reference)
		}
		if b.tiny {
			fmt.Fprintf(b.table, "  %s\t\t\t%.1e\n", e.name, missed)
		} else {
			fmt.Fprintf(b.table, "  %s\t%s\t%.2f\t%.1e\n", e.name, each, e.cpu/entrants[0].cpu, missed)
		}
		if limit := cmp.Or(e.limit, limit); !(missed <= limit) {
			check(b.table.Flush())
			log.Fatalf("%s misses the reference by more than %v", e.name, limit)
		}
	}
}
