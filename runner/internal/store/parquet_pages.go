package store

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/file"

	"instar.example/instar/core/table"
)

// Arrow finds and decompresses a column's pages. Their values are decoded here, since its own column readers
// loop for ever on a page that holds fewer than it claims.

var errPage = errors.New("a page is damaged")

// hybrid reads Parquet's mixture of repeated and bit-packed numbers.
type hybrid struct {
	cursor
	width   int
	left    int64  // in the present run
	packed  []byte // nil in a run of one number
	at, one int
}

func bitsAt(data []byte, at, width int) int {
	var window [8]byte
	copy(window[:], data[at/8:])
	return int(binary.LittleEndian.Uint64(window[:]) >> (at % 8) & (1<<width - 1))
}

// next gives a number of no meaning once the cursor is bad.
func (h *hybrid) next() int {
	for h.left == 0 && !h.bad {
		header := h.number(math.MaxUint32)
		switch count := header / 2; {
		case header%2 == 0:
			h.left, h.packed, h.one = count, nil, bitsAt(h.bytes((h.width+7)/8), 0, h.width)
		case h.width == 0:
			h.left, h.packed, h.one = 8*count, nil, 0
		default:
			// Some writers leave out the last run's padding.
			h.left, h.packed, h.at = 8*count, h.bytes(int(min(count*int64(h.width), int64(len(h.data))))), 0
		}
	}
	if h.left--; h.packed == nil || h.bad {
		return h.one
	}
	if h.at += h.width; h.at > 8*len(h.packed) {
		h.bad = true
		return 0
	}
	return bitsAt(h.packed, h.at-h.width, h.width)
}

// cell is a value as it is stored.
type cell struct {
	number float64
	text   []byte
}

// pageDecoder reads one column of a row group.
type pageDecoder struct {
	pages      file.PageReader
	kind       table.Type
	optional   bool
	dictionary []cell

	left          int32 // in the page
	encoding      parquet.Encoding
	defined, runs hybrid
	plain         cursor
	bit           int // of plain's first byte, for truth values
}

func (c *cursor) prefixed() []byte {
	return c.bytes(int(min(binary.LittleEndian.Uint32(c.bytes(4)), math.MaxInt32)))
}

func (d *pageDecoder) plainCell() cell {
	switch d.kind {
	case table.Text:
		return cell{text: d.plain.prefixed()}
	case table.Bool:
		rest := d.plain
		value := rest.bytes(1)[0] >> d.bit & 1
		if d.bit = (d.bit + 1) % 8; d.bit == 0 || rest.bad {
			d.plain = rest
		}
		return cell{number: float64(value)}
	case table.Int:
		return cell{number: float64(int64(binary.LittleEndian.Uint64(d.plain.bytes(8))))}
	}
	return cell{number: math.Float64frombits(binary.LittleEndian.Uint64(d.plain.bytes(8)))}
}

// turn moves to the next page. After a dictionary there are no values left.
func (d *pageDecoder) turn() error {
	if !d.pages.Next() {
		return errPage
	}
	page := d.pages.Page()
	d.plain, d.bit, d.left, d.encoding = cursor{data: page.Data()}, 0, page.NumValues(), parquet.Encoding(page.Encoding())
	d.defined, d.runs = hybrid{width: 1}, hybrid{width: 1}
	switch page := page.(type) {
	case *file.DictionaryPage:
		d.plain.data = append([]byte{}, d.plain.data...) // the page's memory is used again
		for d.dictionary = nil; d.left > 0 && !d.plain.bad && d.kind != table.Bool; d.left-- {
			d.dictionary = append(d.dictionary, d.plainCell())
		}
		if d.left > 0 || d.plain.bad {
			return errPage
		}
		return nil
	case *file.DataPageV2:
		d.defined.data = d.plain.bytes(int(page.DefinitionLevelByteLen()))
	default:
		if d.optional {
			d.defined.data = d.plain.prefixed()
		}
	}
	switch e := parquet.Encodings; {
	case d.encoding == e.RLE && d.kind == table.Bool:
		d.runs.data = d.plain.prefixed()
	case (d.encoding == e.RLEDict || d.encoding == e.PlainDict) && len(d.plain.data) > 0:
		d.runs.width, d.runs.data = min(int(d.plain.data[0]), 31), d.plain.data[1:]
	case d.encoding != e.Plain && d.encoding != e.RLEDict && d.encoding != e.PlainDict:
		return fmt.Errorf("instar does not write columns encoded as %v", d.encoding)
	}
	return nil
}

func (d *pageDecoder) value(labels *table.Labels) float64 {
	var c cell
	switch {
	case d.optional && d.defined.next() == 0:
		return table.Null
	case d.encoding == parquet.Encodings.Plain:
		c = d.plainCell()
	case d.encoding == parquet.Encodings.RLE:
		c.number = float64(d.runs.next())
	default:
		if i := d.runs.next(); i < len(d.dictionary) {
			c = d.dictionary[i]
		} else {
			d.runs.bad = true
		}
	}
	if d.kind == table.Text {
		return labels.Number(string(c.text))
	}
	return c.number
}

// read appends some rows.
func (d *pageDecoder) read(column []float64, rows int, labels *table.Labels) ([]float64, error) {
	for range rows {
		for d.left == 0 {
			if err := d.turn(); err != nil {
				return nil, err
			}
		}
		if column, d.left = append(column, d.value(labels)), d.left-1; d.plain.bad || d.defined.bad || d.runs.bad {
			return nil, errPage
		}
	}
	return column, nil
}
