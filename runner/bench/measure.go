package main

import (
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"instar.example/instar/runner"
)

// timing is how one program did.
type timing struct {
	cpu, wall float64 // seconds
	memory    int64   // bytes, at the peak
	answers   []float64
}

// oneThread keeps the peers' libraries on one core, and lets OpenBLAS pick its fastest kernels.
func oneThread() []string {
	environment := slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "OPENBLAS_") })
	return append(environment, "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", "NUMBA_NUM_THREADS=1")
}

// run runs a program in the bench's folder, and returns its output and its process's times.
func (b *bench) run(environment []string, args ...string) (string, timing) {
	command := exec.Command(args[0], args[1:]...)
	var errors strings.Builder
	command.Dir, command.Env, command.Stderr = b.dir, append(oneThread(), environment...), &errors
	began := time.Now()
	output, err := command.Output()
	if err != nil {
		log.Fatalf("%s: %v\n%s", command, err, &errors)
	}
	return string(output), timing{cpu: (command.ProcessState.UserTime() + command.ProcessState.SystemTime()).Seconds(), wall: time.Since(began).Seconds(), memory: peakMemory(command.ProcessState)}
}

func numbers(text string) []float64 {
	var values []float64
	for _, word := range strings.Fields(text) {
		values = append(values, must(strconv.ParseFloat(word, 64)))
	}
	return values
}

// peer times a program that prints the CPU time of its work, without start-up or compilation, and then its answers.
func (b *bench) peer(name string, args ...any) *entrant {
	return enterPeer(name, func() timing {
		output, _ := b.run(nil, strings.Fields(fmt.Sprintln(args...))...)
		values := numbers(output)
		return timing{cpu: values[0], answers: values[1:]}
	})
}

// trial is a run of instar.
type trial struct {
	spec, column string
	settings     []string
	kernels      string
	jobs         int
}

func (t trial) with(format string, args ...any) trial {
	t.settings = append(slices.Clip(t.settings), fmt.Sprintf(format, args...))
	return t
}

// once times the whole process, from reading the spec to the finished result folder.
func (b *bench) once(t trial) timing {
	jobs := strconv.Itoa(max(t.jobs, 1))
	args := []string{"./instar", "run", must(filepath.Abs("runner/bench/specs/" + t.spec + ".yaml")), "--out", b.results, "--force", "--strict", "--quiet", "--jobs", jobs}
	for _, setting := range t.settings {
		args = append(args, "--set", setting)
	}
	_, result := b.run([]string{"GOMAXPROCS=" + jobs, "INSTAR_KERNELS=" + t.kernels}, args...)
	if t.column != "" {
		result.answers = must(must(runner.Open(filepath.Join(b.results, t.spec))).Table("last")).Floats(t.column)
	}
	return result
}

func (b *bench) instar(name string, t trial) *entrant {
	return &entrant{name: name, measure: func() timing { return b.once(t) }}
}
