//go:build !amd64

package simulate

func rankVectors(_, _ *panel, _ []span, _, _, _ float64) bool { return false }

func readVectors(_, _, _ *panel, _ []span, _ *piece, _ int, _ *piece) bool { return false }
