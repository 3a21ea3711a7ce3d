package simulate

// rankVectors sets each place to first plus the number of steps that have started by its time.
// It reports false unless the times are all between early and late.
//
//go:noescape
func rankVectors(dst, times *panel, steps []span, first, early, late float64) (ok bool)

// readVectors reads one channel's values or totals. It reports false unless each place is a step.
//
//go:noescape
func readVectors(dst, places, times *panel, steps []span, pieces *piece, channels int, origin *piece) (ok bool)
