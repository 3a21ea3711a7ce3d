package store

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"os"

	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/apache/arrow/go/v17/parquet/metadata"
	"github.com/apache/thrift/lib/go/thrift"

	"instar.example/instar/core/table"
)

// Arrow's Parquet reader also allocates whatever a footer or a page claims, and keeps its parser of them to itself.

const (
	// maxPage is far above the megabyte that writers aim for.
	maxPage       = 1 << 26
	maxPageHeader = 1 << 14
)

// member is a path of one or two field numbers in parquet.thrift's PageHeader.
type member [2]int16

var (
	pageSize, pageStoredSize       = member{2}, member{3}
	isCompressed                   = member{8, 7}
	definitionBytes, repeatedBytes = member{8, 5}, member{8, 6}
)

func thriftReader(data *bytes.Buffer) *thrift.TCompactProtocol {
	return thrift.NewTCompactProtocolConf(&thrift.TMemoryBuffer{Buffer: data}, &thrift.TConfiguration{})
}

// checkParquetFooter returns a file's size, or an error if a list or text in its footer runs past the end.
func checkParquetFooter(f *os.File) (size int64, err error) {
	footer, size, err := readFooter(f, "PAR1", "a Parquet file")
	if err == nil && thrift.SkipDefaultDepth(context.Background(), thriftReader(bytes.NewBuffer(footer)), thrift.STRUCT) != nil {
		err = errors.New("its footer is damaged")
	}
	return size, err
}

// readNumbers adds the 32-bit and true-or-false members of a struct, and of the structs in it, to a map.
func readNumbers(p thrift.TProtocol, parent int16, numbers map[member]int64) error {
	ctx := context.Background()
	_, err := p.ReadStructBegin(ctx)
	for err == nil {
		_, kind, id, fieldErr := p.ReadFieldBegin(ctx)
		at := member{id}
		if parent != 0 {
			at = member{parent, id}
		}
		switch {
		case fieldErr != nil:
			return fieldErr
		case kind == thrift.STOP:
			return p.ReadStructEnd(ctx)
		case kind == thrift.I32:
			var n int32
			n, err = p.ReadI32(ctx)
			numbers[at] = int64(n)
		case kind == thrift.BOOL:
			var holds bool
			holds, err = p.ReadBool(ctx)
			numbers[at] = int64(table.Truth(holds))
		case kind == thrift.STRUCT && parent == 0 && id != 0:
			err = readNumbers(p, id, numbers)
		default:
			err = thrift.SkipDefaultDepth(ctx, p, kind)
		}
	}
	return err
}

func checkRowGroup(f *os.File, size int64, group *metadata.RowGroupMetaData, columns int) error {
	for i := range columns {
		chunk, err := group.ColumnChunk(i)
		if err == nil {
			err = checkPages(f, size, chunk)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// checkPages returns an error if a column chunk, or a page in it, claims more than it can hold.
func checkPages(f *os.File, size int64, chunk *metadata.ColumnChunkMetaData) error {
	at := chunk.DataPageOffset()
	if offset := chunk.DictionaryPageOffset(); offset > 0 && offset < at {
		at = offset
	}
	if at < 0 || chunk.TotalCompressedSize() < 0 || chunk.TotalCompressedSize() > size-at {
		return errLengths
	}
	end, head := at+chunk.TotalCompressedSize(), make([]byte, min(chunk.TotalCompressedSize(), maxPageHeader))
	for at < end {
		head = head[:min(int64(len(head)), end-at)]
		if _, err := f.ReadAt(head, at); err != nil {
			return io.ErrUnexpectedEOF
		}
		rest, page := bytes.NewBuffer(head), map[member]int64{isCompressed: 1}
		if readNumbers(thriftReader(rest), 0, page) != nil {
			return errors.New("the header of a page is damaged")
		}
		at += int64(len(head) - rest.Len())
		if page[pageStoredSize] < 0 || page[pageStoredSize] > end-at || page[pageSize] > maxPage {
			return errLengths
		}
		var start [binary.MaxVarintLen32]byte
		_, _ = f.ReadAt(start[:], at+page[definitionBytes]+page[repeatedBytes]) // what cannot be read claims nothing
		if length, _ := binary.Uvarint(start[:]); chunk.Compression() == compress.Codecs.Snappy && page[isCompressed] == 1 && length > maxPage {
			return errLengths
		}
		at += page[pageStoredSize]
	}
	return nil
}
