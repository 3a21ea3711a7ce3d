// Package pause lets long work be saved part of the way, and taken up again by another process.
//
// Work is deterministic, so it is taken up by running it again from the top with a journal of the first time.
// A step that had finished returns its result at once, and the loop that was under way gets its variables back.
package pause

import (
	"reflect"
	"slices"
)

// entry is a finished step's result, a step under way (with no variables), or the variables of a loop.
type entry struct {
	finished  bool
	variables []any
}

// record is an entry as a snapshot holds it.
type record struct {
	finished bool
	types    string
	data     []byte
}

// Journal follows one goroutine's work. A nil one runs the work and keeps nothing.
type Journal struct {
	// Offer is called where a Snapshot may be taken. It returns how many of a loop's next offers to leave out.
	Offer func() (skip int)

	entries   []entry
	saved     []record // what is still to be replayed
	replaying bool
	skip      int
}

// Clear readies the journal for new work.
func (j *Journal) Clear() {
	j.truncate(0)
	j.saved, j.replaying, j.skip = nil, false, 0
}

func (j *Journal) truncate(length int) { j.entries = slices.Delete(j.entries, length, len(j.entries)) }

// Replaying reports whether the work has yet to reach the place of its snapshot. What it puts out until then is a repeat.
func (j *Journal) Replaying() bool { return j.replaying }

// Pause marks a place in a loop at which its held variables say all that has been done.
func (j *Journal) Pause() {
	if j != nil {
		if j.skip--; j.skip < 0 {
			j.offer()
		}
	}
}

func (j *Journal) offer() {
	if j.replaying {
		j.replaying, j.skip = len(j.saved) > 0, 0
	} else {
		j.skip = j.Offer()
	}
}

// Hold puts variables into snapshots until Release, or until the step around them ends. Each is a pointer, or a slice
// whose length does not change. If the snapshot being replayed has them, Hold restores them and reports true.
func (j *Journal) Hold(variables ...any) (restored bool) {
	if j == nil {
		return false
	}
	j.entries = append(j.entries, entry{variables: variables})
	return j.restore(variables)
}

// Release undoes the last Hold.
func (j *Journal) Release() {
	if j != nil {
		j.truncate(len(j.entries) - 1)
	}
}

// Recall returns the result of a step, and computes it unless the snapshot being replayed has it.
// The result must be all that later work needs of the step, and must not be changed.
func Recall[T any](j *Journal, compute func() T) T {
	if j == nil {
		return compute()
	}
	result, place := new(T), len(j.entries)
	if len(j.saved) > 0 && j.saved[0].finished {
		j.restore([]any{result})
	} else {
		j.offer()
		j.Hold()
		*result = compute()
		// Whatever is left to replay was within this step, which a cache has cut short.
		j.saved, j.replaying = nil, false
		j.truncate(place)
	}
	j.entries = append(j.entries, entry{true, []any{result}})
	return *result
}

func typesOf(variables []any) (types string) {
	for _, v := range variables {
		types += reflect.TypeOf(v).String() + ";"
	}
	return types
}

func (j *Journal) restore(variables []any) bool {
	if len(j.saved) == 0 {
		return false
	}
	if types := typesOf(variables); types != j.saved[0].types {
		panic("a snapshot holds " + j.saved[0].types + " where the work has " + types)
	}
	decode(j.saved[0].data, variables...)
	j.saved = j.saved[1:]
	return true
}

// Snapshot returns the work so far, with some variables of the caller's. Only the same program can read it.
func (j *Journal) Snapshot(own ...any) []byte {
	records := make([]record, len(j.entries))
	for i, e := range j.entries {
		records[i] = record{e.finished, typesOf(e.variables), encode(e.variables...)}
	}
	return encode(append(own, &records)...)
}

// Replay restores the caller's variables from a snapshot, and readies the journal for the same work to be run again.
func (j *Journal) Replay(snapshot []byte, own ...any) {
	j.Clear()
	decode(snapshot, append(own, &j.saved)...)
	j.replaying = true
}
