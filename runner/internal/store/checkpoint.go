package store

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc64"
	"io"
	"os"
	"path/filepath"
	"sync"
	"time"

	"instar.example/instar/core/table"
)

// A checkpoint file is a series of frames, each a length, a checksum and a payload. The first payload says what
// the file is for. Each of the others holds rows of a span of runs. A frame that is cut short or fails its
// checksum ends the file, and a span counts only if its last frame is there. A frame with an empty span
// holds a warning.

const (
	frameHeader  = 12
	maxFrame     = 1 << 30
	syncInterval = 2 * time.Second
)

var checksums = crc64.MakeTable(crc64.ECMA)

// Span is the runs from First up to End, numbered in grid order.
type Span struct{ First, End int64 }

// Saved is a span whose rows are in a checkpoint file.
type Saved struct {
	Span
	path   string
	frames [][2]int64 // offset and size
}

// Checkpoint records finished spans in any order. Goroutines may share it.
type Checkpoint struct {
	// Saved holds the spans that were in the file when it was opened.
	Saved []Saved
	// Snapshots holds those that were under way.
	Snapshots []*Snapshot
	// Warnings holds those that the saved runs gave.
	Warnings []string
	// Stale reports that the file was for something else, and Damaged that it ended in a bad frame.
	Stale, Damaged bool

	path, identity string
	underway       sync.Map // the first run of each span that has a snapshot
	mutex          sync.Mutex
	file           File
	size           int64
	synced         time.Time
}

// CheckpointPath names the checkpoint file of a table.
func CheckpointPath(dir, name string) string { return filepath.Join(dir, WorkDir, name+".checkpoint") }

// ReadCheckpoint finds the spans that a file holds for an identity. It leaves nothing open, since there may be thousands.
func ReadCheckpoint(path, identity string) (*Checkpoint, error) {
	file, err := openRegular(path)
	if err != nil {
		return nil, err
	}
	c := &Checkpoint{path: path, identity: identity, file: file}
	c.scan()
	c.Damaged = c.Damaged || c.size == 0 && !c.Stale
	return c, file.Close()
}

// OpenCheckpoint opens a file to go on with, or starts it anew if it is for another identity.
func OpenCheckpoint(path, identity string) (*Checkpoint, error) {
	if err := refuseStranger(path); err != nil {
		return nil, err
	}
	file, err := Create(path, 0)
	if err != nil {
		return nil, err
	}
	c := &Checkpoint{path: path, identity: identity, file: file, synced: time.Now()}
	c.loadSnapshots(c.scan())
	if err = os.Truncate(path, c.size); err == nil && c.size == 0 {
		err = c.append(identityFrame(identity))
	}
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return c, nil
}

// scan reads the good frames, and leaves size at their end. It returns the parts of the spans that are not finished.
func (c *Checkpoint) scan() map[Span][][2]int64 {
	reader := bufio.NewReaderSize(io.NewSectionReader(c.file, 0, 1<<62), 1<<16)
	open := map[Span][][2]int64{}
	for {
		payload, err := readFrame(reader)
		if c.Damaged = err != nil && !errors.Is(err, io.EOF); err != nil {
			return open
		}
		frame := [2]int64{c.size, int64(frameHeader + len(payload))}
		if c.size == 0 {
			if c.Stale = string(payload) != c.identity; c.Stale {
				return open
			}
		} else if span, part, last, rest := decodePlace(payload); span.End <= span.First {
			c.Warnings = append(c.Warnings, string(rest))
		} else if part <= len(open[span]) {
			if open[span] = append(open[span][:part], frame); last {
				c.Saved = append(c.Saved, Saved{span, c.path, open[span]})
				delete(open, span)
			}
		}
		c.size += frame[1]
	}
}

func readFrame(r io.Reader) ([]byte, error) {
	var header [frameHeader]byte
	if _, err := io.ReadFull(r, header[:]); err != nil {
		return nil, err
	}
	// A damaged length must not decide how much memory is taken, so the payload grows as it is read.
	size := int64(binary.LittleEndian.Uint32(header[:]))
	payload, err := io.ReadAll(io.LimitReader(r, min(size, maxFrame)))
	if err != nil || size == 0 || int64(len(payload)) != size || crc64.Checksum(payload, checksums) != binary.LittleEndian.Uint64(header[4:]) {
		return nil, errors.New("a checkpoint is damaged")
	}
	return payload, nil
}

// sealed fills in a frame's header.
func sealed(frame []byte) []byte {
	binary.LittleEndian.PutUint32(frame, uint32(len(frame)-frameHeader))
	binary.LittleEndian.PutUint64(frame[4:], crc64.Checksum(frame[frameHeader:], checksums))
	return frame
}

// identityFrame is the first frame of a file.
func identityFrame(identity string) []byte {
	return sealed(append(make([]byte, frameHeader), identity...))
}

func (c *Checkpoint) append(frame []byte) error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if _, err := c.file.WriteAt(frame, c.size); err != nil {
		return err
	}
	if c.size += int64(len(frame)); time.Since(c.synced) < syncInterval {
		return nil
	}
	c.synced = time.Now()
	return c.file.Sync()
}

var frameBuffers = sync.Pool{New: func() any { return new([]byte) }}

// Save records one part of a span's rows. Parts count from 0.
func (c *Checkpoint) Save(span Span, part int, last bool, b *table.Batch) error {
	buffer := frameBuffers.Get().(*[]byte)
	defer frameBuffers.Put(buffer)
	*buffer = encodeBatch(encodePlace(append((*buffer)[:0], make([]byte, frameHeader)...), span, part, last), b)
	if err := c.append(sealed(*buffer)); err != nil || !last {
		return err
	}
	return c.dropSnapshot(span)
}

// SaveWarning records a warning, so that it is given again with the saved rows.
func (c *Checkpoint) SaveWarning(warning string) error {
	return c.append(sealed(append(encodePlace(make([]byte, frameHeader), Span{}, 0, false), warning...)))
}

// Sync writes the file through to the disk.
func (c *Checkpoint) Sync() error { return c.file.Sync() }

// Close closes the file.
func (c *Checkpoint) Close() error { return c.file.Close() }

// Read passes on the span's rows.
func (s Saved) Read(visit func(*table.Batch) error) error {
	file, err := openRegular(s.path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	for _, frame := range s.frames {
		payload, err := readFrame(io.NewSectionReader(file, frame[0], frame[1]))
		span, _, _, rows := decodePlace(payload)
		if err != nil || span != s.Span {
			return fmt.Errorf("%s changed while it was being read; run again", s.path)
		}
		batch, err := decodeBatch(rows)
		if err == nil {
			err = visit(batch)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
