package pause

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// sums adds up 1 to n for each n up to 6, and counts the additions.
func sums(j *Journal, additions *int) (all []int) {
	for n := range 7 {
		all = append(all, Recall(j, func() (sum int) {
			i := 1
			for j.Hold(&i, &sum); i <= n; i++ {
				j.Pause()
				sum, *additions = sum+i, *additions+1
			}
			return sum
		}))
	}
	return all
}

func TestWorkGoesOnFromAnySnapshotAndRepeatsNothing(t *testing.T) {
	var snapshots [][]byte
	var additions int
	first := &Journal{}
	first.Offer = func() int { snapshots = append(snapshots, first.Snapshot(&additions)); return 0 }
	want := []int{0, 1, 3, 6, 10, 15, 21}
	if got := sums(first, &additions); !slices.Equal(got, want) || len(snapshots) != 7+21 {
		t.Fatalf("got %v with %d snapshots", got, len(snapshots))
	}
	for i, snapshot := range snapshots {
		again := &Journal{Offer: func() int { return 0 }}
		again.Replay(snapshot, &additions)
		if got := sums(again, &additions); !slices.Equal(got, want) || additions != 21 || again.Replaying() {
			t.Errorf("snapshot %d gives %v after %d additions in all", i, got, additions)
		}
	}
}

func TestVariablesComeBackToTheBit(t *testing.T) {
	type state struct {
		name  string
		rows  [][]float64
		flags [2]bool
		link  *int `pause:"-"`
	}
	odd, link := math.Float64frombits(0xfff8000000000123), new(int)
	before, register := state{"α", [][]float64{{1}, {2, 3}}, [2]bool{false, true}, link}, []float64{odd}
	after, lanes := state{link: link}, make([]float64, 1)
	decode(encode(&before, register), &after, lanes)
	if !reflect.DeepEqual(after, before) || math.Float64bits(lanes[0]) != math.Float64bits(odd) {
		t.Errorf("got %v and %v", after, lanes)
	}
}

func TestWhatCannotBeRestoredIsNeverGuessed(t *testing.T) {
	for want, misuse := range map[string]func(*Journal){
		"cannot hold a *int": func(j *Journal) { j.Snapshot(&struct{ p *int }{}) },
		"holds *int; where the work has *string;": func(j *Journal) {
			j.Hold(new(int))
			j.Replay(j.Snapshot())
			j.Hold(new(string))
		},
	} {
		func() {
			defer func() {
				if got, _ := recover().(string); !strings.Contains(got, want) {
					t.Errorf("got %q, want %q", got, want)
				}
			}()
			misuse(&Journal{})
		}()
	}
}
