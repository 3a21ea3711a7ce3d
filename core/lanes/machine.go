package lanes

import (
	"fmt"
	"strings"

	"instar.example/instar/core/formula"
	"instar.example/instar/core/pause"
)

// Kernels is one implementation of the instructions.
type Kernels struct {
	Name string

	lanes int
	// run executes instructions over the lanes from byte offset start (of the first instruction only) to end.
	// It returns how many it finished, and the offset at which the next must go on in Go.
	run func(code *instruction, count int, memory *float64, start, end int) (done, offset int)
}

// lastVectorOp ends the operations that the vector kernels implement.
const lastVectorOp = formula.Cos

// Available returns the kernel sets that this processor can run, the fastest last.
func Available() []Kernels { return append([]Kernels{{Name: "portable"}}, vectorKernels()...) }

// Choose returns the named kernel set, or the fastest if the name is empty.
func Choose(name string) (Kernels, error) {
	available := Available()
	var names []string
	for _, kernels := range available {
		if kernels.Name == name {
			return kernels, nil
		}
		names = append(names, kernels.Name)
	}
	if name != "" {
		return Kernels{}, fmt.Errorf("this processor has no %q kernels; it can run %s", name, strings.Join(names, ", "))
	}
	return available[len(available)-1], nil
}

// preciseTolerance bounds an estimate that, for a smooth body, is about the square root of the true error.
const preciseTolerance = 1e-11

// Locate is the host function whose argument is a time in the past. Integrals cut their range where that past is rough.
const Locate = 0

// Past answers a program's Host nodes.
type Past interface {
	// Read computes a host function in each lane that is not Idle.
	// The memory is a number for each lane that lasts from one evaluation of this node to the next.
	// In panels, no lane is Idle, and each PanelNodes of them in turn are of one run.
	Read(function int, dst []float64, args [][]float64, runs, memory []int32, inPanels bool)
	// Cuts appends times between from and to that divide a run's past into smooth pieces.
	Cuts(cuts []float64, run int32, from, to float64) []float64
}

// Machine is what the frames of one goroutine share: a block of runs and the means to compute.
type Machine struct {
	Fixed     [][]float64 // the value of each Fixed leaf in each run
	Past      Past
	Tolerance float64        // of integrals, relative to the integral of the body's size
	Journal   *pause.Journal // of the work that the machine is part of, or nil

	kernels  Kernels
	troubles []trouble
	// nesting counts the integrals and sums under way, and panels what each run has evaluated within the outermost.
	nesting int
	panels  []int
}

// trouble is the latest reason for a NaN in a run. It is no error yet, since a branch not taken may be NaN.
type trouble struct {
	text, curve string
	at, lo, hi  float64 // where the curve was read, and its range
}

// NewMachine returns a machine with room for some runs and Fixed leaves.
func NewMachine(kernels Kernels, runs, leaves int) *Machine {
	return &Machine{Fixed: Matrix(leaves, runs), Tolerance: preciseTolerance, kernels: kernels, troubles: make([]trouble, runs), panels: make([]int, runs)}
}

// Matrix returns rows of zeros.
func Matrix(rows, columns int) [][]float64 {
	matrix, memory := make([][]float64, rows), make([]float64, rows*columns)
	for i := range matrix {
		matrix[i] = memory[i*columns : (i+1)*columns : (i+1)*columns]
	}
	return matrix
}

// Width is the number of runs that the machine has room for.
func (m *Machine) Width() int { return len(m.troubles) }

// HasVectors reports whether its kernels may use AVX2.
func (m *Machine) HasVectors() bool { return m.kernels.run != nil }

// Sibling returns a new machine with the same kernels, leaves and journal, and room for some runs.
func (m *Machine) Sibling(runs int) *Machine {
	sibling := NewMachine(m.kernels, runs, len(m.Fixed))
	sibling.Journal = m.Journal
	return sibling
}

// HoldTroubles puts the runs' troubles into the journal's snapshots.
func (m *Machine) HoldTroubles() { m.Journal.Hold(m.troubles) }

// Forget clears the troubles of all runs.
func (m *Machine) Forget() { clear(m.troubles) }

// Trouble says why a table, integral or sum last gave a run NaN. It is empty if none did.
func (m *Machine) Trouble(run int) string {
	t := m.troubles[run]
	if t.curve == "" {
		return t.text
	}
	return fmt.Sprintf("%s was read at %.9g, outside its data's range of %v to %v", t.curve, t.at, t.lo, t.hi)
}

// Precise returns a machine with the same runs, no past, and integrals as accurate as rounding allows.
func (m *Machine) Precise() *Machine {
	return &Machine{Fixed: m.Fixed, Tolerance: preciseTolerance, kernels: m.kernels, troubles: m.troubles, panels: make([]int, m.Width())}
}

// Spread gives every run the fixed values of one run of another machine.
func (m *Machine) Spread(other *Machine, run int) {
	for leaf, values := range m.Fixed {
		Fill(values, other.Fixed[leaf][run])
	}
	m.Forget()
}
