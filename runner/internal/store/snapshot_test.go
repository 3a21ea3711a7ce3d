package store

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

var errFull = errors.New("the disk is full")

// failingFile fails at one operation.
type failingFile struct {
	File
	at string
}

func (f failingFile) result(operation string) error {
	if f.at == operation {
		return errFull
	}
	return nil
}

func (f failingFile) Write(p []byte) (int, error) {
	if err := f.result("write"); err != nil {
		return 0, err
	}
	return f.File.Write(p)
}

func (f failingFile) Sync() error  { return f.result("sync") }
func (f failingFile) Close() error { return errors.Join(f.File.Close(), f.result("close")) }

// withCheckpoint opens a checkpoint for one use, and returns the snapshots that it had.
func withCheckpoint(t *testing.T, path, identity string, use func(*Checkpoint) error) []*Snapshot {
	t.Helper()
	c, err := OpenCheckpoint(path, identity)
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(use(c), c.Close()); err != nil {
		t.Fatal(err)
	}
	return c.Snapshots
}

func idle(*Checkpoint) error { return nil }

func TestAFailedSnapshotLeavesTheOneBefore(t *testing.T) {
	path, work := filepath.Join(t.TempDir(), "table.checkpoint"), bytes.Repeat([]byte("several frames"), snapshotFrame/8)
	withCheckpoint(t, path, "this", func(c *Checkpoint) error { return c.SaveSnapshot(Span{3, 5}, 0, work) })
	create := Create
	defer func() { Create = create }()
	for _, operation := range []string{"create", "write", "sync", "close"} {
		Create = func(path string, flags int) (File, error) {
			if !strings.HasSuffix(path, ".draft") {
				return create(path, flags)
			}
			file, err := create(path, flags)
			if operation == "create" {
				return nil, errors.Join(errFull, err, file.Close())
			}
			return failingFile{file, operation}, err
		}
		withCheckpoint(t, path, "this", func(c *Checkpoint) error {
			if err := c.SaveSnapshot(Span{3, 5}, 0, []byte("later")); !errors.Is(err, errFull) {
				t.Errorf("a failure to %s gave %v", operation, err)
			}
			return nil
		})
		if found := withCheckpoint(t, path, "this", idle); len(found) != 1 || found[0].Span != (Span{3, 5}) || !bytes.Equal(found[0].Work, work) {
			t.Errorf("a failure to %s left %d snapshots, or not the earlier one", operation, len(found))
		}
	}
}

func TestASnapshotForSomethingElseIsRemoved(t *testing.T) {
	own := program
	defer func() { program = own }()
	for _, other := range []struct{ identity, program string }{{"that", own()}, {"this", "another build"}} {
		path := filepath.Join(t.TempDir(), "table.checkpoint")
		program = own
		withCheckpoint(t, path, "this", func(c *Checkpoint) error { return c.SaveSnapshot(Span{0, 1}, 0, []byte("work")) })
		program = func() string { return other.program }
		found := withCheckpoint(t, path, other.identity, idle)
		if files, err := os.ReadDir(filepath.Dir(path)); len(found) > 0 || len(files) != 1 {
			t.Errorf("%v found %d snapshots and left %v: %v", other, len(found), files, err)
		}
	}
}
